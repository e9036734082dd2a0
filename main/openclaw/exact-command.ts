import { sha256 } from '../base/files.ts';

/** The allowlist pattern under which OpenClaw stores one exact command. */
export const exactCommandPattern = (command: string): string =>
  `=command:${sha256(command.trim()).slice(0, 16)}`;
