// Measures how far the gateway's clock is from ours, from the times that it stamps on what it sends anyway.
import { get, textAt, type Json } from '../../base/json.ts';

export interface ClockOffset {
  /** Negative while it is behind. It outlasts a connection. */
  aheadMs(): number;
  /** Call it as a request leaves, and its result with the reply. */
  asking(method: string): (reply: unknown) => void;
  heard(event: string, payload: unknown): void;
}

/** A smaller difference is taken for none, so that a time which is shown stays as it is. */
const TOLERANCE_MS = 2000;

/** Only these are stamped as they are sent. Others, such as `health`, come from a cache. */
function stampOf(method: string, reply: Json): unknown {
  if (method === 'channels.status') return get(reply, 'ts');
  const present = method === 'connect' && get(reply, 'snapshot.presence');
  const own = Array.isArray(present) ? present.find((one) => textAt(one, 'reason') === 'self') : undefined;
  return get(own, 'ts');
}

const isTime = (stamp: unknown): stamp is number => Number.isSafeInteger(stamp) && (stamp as number) > 0;

export function trackClockOffset(): ClockOffset {
  let aheadMs = 0;
  let atLastTick = NaN;

  /** A stamp was made at some moment of its journey, so it only bounds the offset. */
  function liesBetween(least: number, most: number): void {
    const fits = (ms: number): boolean => ms >= least - TOLERANCE_MS && ms <= most + TOLERANCE_MS;
    if (!fits(aheadMs)) aheadMs = fits(0) ? 0 : least;
  }

  return {
    aheadMs: () => aheadMs,
    asking(method) {
      const [wall, steady] = [Date.now(), performance.now()];
      return (reply) => {
        const stamp = stampOf(method, reply as Json);
        if (!isTime(stamp)) return;
        // One of our clocks may stand still in a sleep, and the other may be set.
        const journey = Math.max(Date.now() - wall, Math.ceil(performance.now() - steady));
        liesBetween(stamp - Date.now(), stamp - Date.now() + journey);
      };
    },
    heard(event, payload) {
      const stamp = event === 'tick' && get(payload as Json, 'ts');
      if (!isTime(stamp)) return;
      const least = stamp - Date.now();
      // A tick may have waited for us to wake. Two that agree have not.
      liesBetween(least, Math.abs(least - atLastTick) <= TOLERANCE_MS ? least : Infinity);
      atLastTick = least;
    },
  };
}
