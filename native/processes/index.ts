import { linuxProcesses } from './linux.ts';
import { macProcesses } from './macos.ts';
import type { Processes, RunCommand } from './types.ts';
import { windowsProcesses } from './windows.ts';

/** This system's way to identify, watch and signal processes. */
export function systemProcesses(run: RunCommand): Processes {
  if (process.platform === 'win32') return windowsProcesses(run);
  return process.platform === 'darwin' ? macProcesses(run) : linuxProcesses;
}
