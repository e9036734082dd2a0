// The patterns under which OpenClaw stores an answer of “Always allow”.
import { posix } from 'node:path';
import { sha256 } from '../base/files.ts';

const counted = (word: string): string => `${Buffer.byteLength(word)}\0${word}\0`;

/** For a program's arguments, in that folder. */
export function argumentsPattern(args: string[], cwd: string): string {
  const folder = posix.normalize(cwd.replaceAll('\\', '/'));
  return `sha256:cwd-argv:v1:${sha256(`${counted(folder)}${args.length}\0${args.map(counted).join('')}`)}`;
}

/** For one exact command. */
export const exactCommandPattern = (command: string): string =>
  `=command:${sha256(command.trim()).slice(0, 16)}`;
