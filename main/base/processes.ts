// This system's process adapter, ready to use.
import { systemProcesses } from '../../native/processes/index.ts';
import type { Processes } from '../../native/processes/types.ts';
import { run } from './run.ts';

export const processes: Processes = systemProcesses(run);
