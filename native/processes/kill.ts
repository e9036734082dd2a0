// Sends a signal, and says whether there was anyone to get it.

/** Whether the signal found a process of ours. Signal 0 only asks. */
export function kill(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}
