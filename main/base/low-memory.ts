// V8 settings for a program that mostly waits.
import { setFlagsFromString } from 'node:v8';

/**
 * Clawtray waits far more than it computes. V8's optimising compilers and a growing young generation
 * would cost a fifth of its memory and speed up nothing that anyone notices. Call it before the core loads.
 */
export function preferLowMemory(): void {
  for (const flag of ['--no-turbofan', '--no-maglev', '--optimize-for-size', '--semi-space-growth-factor=1'])
    setFlagsFromString(flag);
}

/** Machine code for what runs often is 3 MB more, which counts only where there is no Electron beside it. */
export function preferLeastMemory(): void {
  preferLowMemory();
  setFlagsFromString('--no-sparkplug');
}
