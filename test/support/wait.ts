import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/**
 * The first truthy result. The limit only keeps a broken test from hanging; it measures nothing. Unless told
 * how often to look, it looks less often as time passes, and leaves the cores to what it is waiting for.
 */
export async function waitFor(check, ms = 120_000, every) {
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
