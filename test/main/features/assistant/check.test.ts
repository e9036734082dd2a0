// A check's result stands only until the state contradicts it.
import { expect, test } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { createAlerts, once } from '../../../../main/base/alerts.ts';
import { createCheck } from '../../../../main/features/assistant/check.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const PROBLEMS = {
  down: { id: 'service:gateway', severity: 'down' },
  job: { id: 'job:tidy', severity: 'attention' },
  channel: { id: 'channel:telegram', severity: 'attention' },
  change: { id: 'drift', severity: 'attention', forReview: true },
  advice: { id: 'news', severity: 'advice' },
};

/** Whether the result still stands after each of those lists of problems. */
function standsThrough(ok, lists, answeredAt = null) {
  const check = createCheck({ gateway: { link: fakeLink({}) } }, { state: observable({ answeredAt }) });
  check.state.patch({ last: { at: 5, steps: [{ id: 'model', ok, detail: '' }] } });
  for (const names of lists) check.review(names.map((name) => PROBLEMS[name]));
  return check.state.get().last !== null;
}

test.each([
  [true, [[], ['change', 'advice']], true],
  [true, [['job'], ['job'], []], true],
  [true, [[], ['down'], []], false],
  [true, [['job'], ['job', 'channel']], false],
  [true, [['down']], false],
  [false, [['down'], ['down', 'job']], true],
  [false, [[], []], true],
  [false, [[], ['channel'], []], false],
])('a result of %s, through %j, stands: %s', (ok, lists, stands) =>
  expect(standsThrough(ok, lists)).toBe(stands),
);

test('a later answer withdraws a failure, and an earlier one does not', () =>
  expect([4, 6].map((at) => standsThrough(false, [['job']], at))).toEqual([true, false]));

test('an alert is withdrawn once it is no longer so, and the others stay', () => {
  const [alerts, isStopped] = [createAlerts(), observable(true)];
  alerts.raise(
    'Stopped',
    '',
    'status',
    true,
    once(isStopped, (now) => !now),
  );
  alerts.raise('Other', '', 'status');
  isStopped.set(false);
  alerts.stop();
  expect(alerts.state.get().map(({ title }) => title)).toEqual(['Other']);
});
