// Sends a signal, and says whether there was anyone to get it.
import { attempt } from '../../common/errors.ts';

/** Whether the signal found a process of ours. Signal 0 only asks. */
export const kill = (pid: number, signal: NodeJS.Signals | 0): boolean =>
  attempt(() => process.kill(pid, signal)) ?? false;
