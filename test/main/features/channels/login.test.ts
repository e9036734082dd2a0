import { expect, onTestFinished, test, vi } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { judgeAccount } from '../../../../main/features/channels/account.ts';
import { createLogin } from '../../../../main/features/channels/login.ts';

async function started() {
  let flow;
  const login = createLogin((given) => new Promise(() => (flow = given)), createRedactor());
  await login.start('chat', undefined, true);
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  return { flow, state: login.state.get };
}

test('a code that nothing replaces is taken down when its time is up', async () => {
  const { flow, state } = await started();
  flow.show('first', 20_000);
  vi.advanceTimersByTime(19_000);
  expect(state().qr).toHaveLength(21);
  vi.advanceTimersByTime(1000);
  expect(state()).toMatchObject({ phase: 'refreshing', qr: null });
  vi.advanceTimersByTime(30_000);
  expect([state().phase, flow.signal.aborted]).toEqual(['expired', true]);
});

test('refreshes are capped', async () => {
  const { flow, state } = await started();
  for (let n = 0; n < 12; n++) flow.show(`code ${n}`, 20_000);
  expect([state().phase, state().qr, flow.signal.aborted]).toEqual(['expired', null, true]);
});

test.each([
  [{ linked: true, running: true, connected: false }, 'down'],
  [{ linked: true, running: false }, 'down'],
  [{ linked: false, lastError: 'logged out' }, 'down'],
  [{ linked: false }, 'unlinked'],
  [{ enabled: false, lastError: 'old' }, 'stopped'],
  [{ running: true }, 'connected'],
  [{ running: true, connected: true, mode: 'polling', lastTransportActivityAt: 1 }, 'down'],
  [{ running: true, connected: true, mode: 'webhook', lastTransportActivityAt: 1 }, 'connected'],
])('an account with %j is %s', (report, state) =>
  expect(judgeAccount(report, false, 100_000, 0).state).toBe(state),
);
