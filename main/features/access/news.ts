// Sorts new grants into those that get a notification each, and bursts that get one between them.
import { markOf, type TrackedGrant } from './tracker.ts';

export interface News {
  held: TrackedGrant;
  mark: string;
  /** Shared by grants that came too fast, or on top of too many others. */
  burst?: number;
}

/** How long a notification waits for more to come. With the time to notice a grant, it stays within 2 s. */
export const HOLD_MS = 800;
const BURST_SIZE = 4;
const BURST_GAP_MS = 5000;
const MOST_APART = 5;

/** The function that it gives takes every grant that is to be announced now, each time that may have changed. */
export function sortNews(): (fresh: TrackedGrant[]) => News[] {
  let known = new Map<string, News & { at: number }>();
  let burst = { id: 0, lastAt: -Infinity };
  return (fresh) => {
    const now = performance.now();
    known = new Map(
      fresh.map((held) => {
        const [mark, before] = [markOf(held), known.get(held.entry.id)];
        return [held.entry.id, before?.mark === mark ? { ...before, held } : { held, mark, at: now }];
      }),
    );
    const all = [...known.values()];
    const apart = all.filter((one) => one.burst === undefined);
    const unshown = apart.filter(({ at }) => now - at < HOLD_MS);
    if (!unshown.some(({ at }) => at === now)) return all;
    const isOngoing = now - burst.lastAt < BURST_GAP_MS && all.some((one) => one.burst === burst.id);
    if (isOngoing || unshown.length >= BURST_SIZE || apart.length > MOST_APART) {
      burst = { id: isOngoing ? burst.id : burst.id + 1, lastAt: now };
      for (const one of unshown) one.burst = burst.id;
    }
    return all;
  };
}
