// Starts a program that neither Ctrl-C nor Clawtray's death reaches.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { withoutDescriptors } from './descriptors.ts';
import type { Launch } from './types.ts';
import { startKept } from './windows-keeper.ts';

export interface Detached {
  pid: number;
  /** It ends when the program does, and ends the program when it is killed. It may have ended already. */
  handle: ChildProcess;
}

export async function startDetached(launch: Launch, output: number | 'ignore'): Promise<Detached> {
  const kept = process.platform === 'win32' && (await startKept(launch, output));
  if (kept) return kept;
  const { command, args, env, cwd } = withoutDescriptors(launch);
  const handle = spawn(command, args, {
    env,
    cwd,
    detached: true,
    windowsHide: true,
    stdio: ['ignore', output, output],
  });
  handle.unref();
  if (handle.pid) return { pid: handle.pid, handle };
  throw (await once(handle, 'error'))[0];
}
