import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/**
 * How long any one step may take. It only keeps a broken test from hanging, so it is far above the longest:
 * a gateway's restart costs about 50 s of CPU, and a busy host gives a test less than half a core.
 */
export const HANG_MS = 420_000;

/**
 * The first truthy result. Unless told how often to look, it looks less often as time passes, and leaves the
 * cores to what it is waiting for.
 */
export async function waitFor(check, ms = HANG_MS, every) {
  const began = Date.now();
  const pause = () => every ?? Math.min(25 + (Date.now() - began) / 20, 500);
  for (let last; ; await sleep(pause())) {
    try {
      if ((last = await check())) return last;
    } catch (error) {
      last = error;
    }
    if (Date.now() - began > ms) throw new Error(`Gave up waiting for ${check}\nLast result: ${last}`);
  }
}
