// Tells which requests come too fast for a notification each.

const BURST_SIZE = 5;
const BURST_GAP_MS = 2000;

/** The function that it gives takes each arrival, and gives the burst that it is in, with those that now join it. */
export function trackBursts<T>(
  isWaiting: (one: T) => boolean,
): (arrived: T, now: number) => { id: number; joining: T[] } | undefined {
  let recent: { one: T; at: number }[] = [];
  let burst: { id: number; lastAt: number } | undefined;
  return (arrived, now) => {
    recent = recent.filter(({ one, at }) => now - at < BURST_GAP_MS && isWaiting(one));
    recent.push({ one: arrived, at: now });
    if (burst && now - burst.lastAt >= BURST_GAP_MS) burst = undefined;
    if (!burst && recent.length < BURST_SIZE) return undefined;
    burst = { id: burst?.id ?? now, lastAt: now };
    return { id: burst.id, joining: recent.splice(0).map(({ one }) => one) };
  };
}
