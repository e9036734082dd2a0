// Start at login on Linux, with Clawtray's own way of reading and writing files.
import type { Autostart } from '../../native/autostart/types.ts';
import { xdgAutostart } from '../../native/autostart/xdg.ts';
import type { Env } from '../../native/environment.ts';
import { readText, writeAtomic } from './files.ts';

export const linuxAutostart = (env: Env, command: string[]): Autostart =>
  xdgAutostart(env, command, { readText, writeAtomic });
