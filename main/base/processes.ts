// This system's way to identify, watch and signal processes.
import { linuxProcesses } from '../../native/processes/linux.ts';
import { macProcesses } from '../../native/processes/macos.ts';
import type { Processes, RunCommand } from '../../native/processes/types.ts';
import { windowsProcesses } from '../../native/processes/windows.ts';
import { run } from './run.ts';

const ADAPTERS: Record<string, (run: RunCommand) => Processes> = {
  win32: windowsProcesses,
  darwin: macProcesses,
};

export const processes: Processes = ADAPTERS[process.platform]?.(run) ?? linuxProcesses;
