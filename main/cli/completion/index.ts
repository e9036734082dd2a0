// Each shell's script holds the same table of states, and walks it in the same way: see `states.ts`.
import type { CliCommand } from '../command.ts';
import { bash } from './bash.ts';
import { fish } from './fish.ts';
import { powershell } from './powershell.ts';
import { statesOf } from './states.ts';
import { zsh } from './zsh.ts';

const WRITERS = { bash, zsh, fish, powershell };
export type Shell = keyof typeof WRITERS;

export const scriptFor = async (shell: Shell, root: CliCommand): Promise<string> =>
  WRITERS[shell](await statesOf(root));
