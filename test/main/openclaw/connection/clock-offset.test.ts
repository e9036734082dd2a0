import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { trackClockOffset } from '../../../../main/openclaw/connection/clock-offset.ts';

const HOUR = 3_600_000;
let clock;
beforeEach(() => void (vi.useFakeTimers(), (clock = trackClockOffset())));
afterEach(() => vi.useRealTimers());

/** It is stamped at once, and arrives after `lateMs`. */
function reply(aheadMs, lateMs = 0, method = 'channels.status') {
  const [answered, ts] = [clock.asking(method), Date.now() + aheadMs];
  vi.advanceTimersByTime(lateMs);
  answered({ ts });
  return clock.aheadMs();
}
const tick = (ts) => (clock.heard('tick', { ts }), clock.aheadMs());

test('the hello tells it by the gateway’s own presence, not another’s', () => {
  const presence = [{ reason: 'connect', ts: 5 }, null, { reason: 'self', ts: Date.now() - 200_000 }];
  clock.asking('connect')({ snapshot: { presence } });
  expect(clock.aheadMs()).toBe(-200_000);
});

test('it follows a clock that is set, and not a slow reply, a cached one or jitter', () => {
  expect([reply(900), reply(0, 14_000), reply(-HOUR, 0, 'health')]).toEqual([0, 0, 0]);
  expect([reply(HOUR), reply(HOUR + 900), reply(HOUR, 14_000)]).toEqual([HOUR, HOUR, HOUR]);
  expect([reply(-HOUR), reply(300)]).toEqual([-HOUR, 0]);
});

test('ticks that waited while we slept are no sign of a slow clock, and two that agree are', () => {
  const sent = [0, 30_000, 60_000].map((ms) => Date.now() + ms);
  vi.advanceTimersByTime(HOUR);
  expect(sent.map(tick)).toEqual([0, 0, 0]);
  expect(tick(Date.now() - 2 * HOUR)).toBe(0);
  vi.advanceTimersByTime(30_000);
  expect(tick(Date.now() - 2 * HOUR)).toBe(-2 * HOUR);
});

test.each([null, 'soon', 0, -1, 1e300])('%j is no time', (ts) => {
  clock.asking('channels.status')({ ts });
  expect([tick(ts), tick(ts)]).toEqual([0, 0]);
});
