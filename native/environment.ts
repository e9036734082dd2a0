// Environment variables, and the home folder that they name.
import { homedir } from 'node:os';

export type Env = Record<string, string | undefined>;

export const homeOf = (env: Env): string =>
  (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir();
