import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { observable } from '../../../common/observable.ts';
import { merge, problemsOf } from '../../../main/features/gather.ts';
import { withHealth } from '../../../main/present/health.ts';
import { showNotices } from '../../../main/present/notice-board.ts';
import { trayModel } from '../../../main/present/tray.ts';

const STATE = {
  about: { desktop: true },
  quitting: false,
  runs: { working: [], answeredAt: null },
  alerts: [],
  settings: { pausedUntil: null },
  services: [],
  otherGateways: [],
  gateway: { connection: { phase: 'connected' } },
  inbox: { items: [], problems: [] },
};
const problem = (id, severity, fields) => ({
  id,
  severity,
  title: id,
  cause: 'why',
  route: { page: 'status' },
  ...fields,
});
const shown = (problems, state) =>
  withHealth({ ...STATE, ...state }, problems, (text) => text.replace('planted', '••••'));

afterEach(() => vi.useRealTimers());

test('“All is well” and ok follow from the list, in whatever order it was reported', async () => {
  const kinds = {
    down: problem('down', 'down'),
    attention: problem('attention', 'attention'),
    review: problem('review', 'attention', { forReview: true }),
    starting: problem('starting', 'down', { passing: 'service' }),
    unread: problem('unread', 'attention', { passing: 'first-look' }),
    advice: problem('advice', 'advice'),
  };
  await fc.assert(
    fc.property(fc.shuffledSubarray(Object.keys(kinds)), (names) => {
      const has = (...some) => some.some((name) => names.includes(name));
      const snapshot = shown(names.map((name) => kinds[name]));
      const { mood, summary } = trayModel(snapshot);
      expect(snapshot.ok).toBe(!has('down', 'attention', 'starting', 'unread'));
      expect(summary === 'All is well').toBe(names.every((name) => name === 'advice'));
      expect(mood).toBe(
        has('down')
          ? 'down'
          : has('attention', 'review')
            ? 'attention'
            : has('starting', 'unread')
              ? 'starting'
              : 'fine',
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a warning is listed until it is dismissed, without its secret', () => {
  const { problems, mood, ok } = shown([], {
    alerts: [{ id: 4, body: 'cannot save planted', lasting: true }],
  });
  expect([ok, mood, problems]).toMatchObject([
    true,
    'attention',
    [{ cause: 'cannot save ••••', fix: { command: { name: 'dismissAlert', args: { id: 4 } } } }],
  ]);
});

test('a feature that cannot say how it is, is a problem', () => {
  const broken = { problems: () => JSON.parse('{') };
  expect(shown(problemsOf(broken))).toMatchObject({ ok: false, problems: [{ id: 'check-failed' }] });
});

test('two features cannot declare one name', () => {
  expect(() => merge({ pause: 1 }, { quit: 2 }, { pause: 3 })).toThrow(/declare “pause”/);
});

test('a problem that passes within its patience is never announced, and one that lasts is, once, as it reads then', () => {
  vi.useFakeTimers();
  const toasts = [];
  const snapshot = observable(shown([]));
  const failing = (cause) =>
    shown([problem('list', 'attention', { cause, notice: { key: 'list', afterMs: 30_000 } })]);
  showNotices(
    snapshot,
    { show: ({ body }) => (toasts.push(body), () => toasts.push('withdrawn')) },
    () => {},
  );
  for (const next of [
    failing('blip'),
    shown([]),
    failing('first'),
    failing('second'),
    failing('third'),
    shown([]),
  ]) {
    snapshot.set(next);
    vi.advanceTimersByTime(20_000);
  }
  expect(toasts).toEqual(['second', 'withdrawn']);
});
