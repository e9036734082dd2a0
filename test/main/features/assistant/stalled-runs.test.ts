import { expect, onTestFinished, test, vi } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { watchStalledRuns } from '../../../../main/features/assistant/stalled-runs.ts';
import { fakeLink } from '../../../support/fake-link.ts';

test('automatic Continue waits 90 s between runs, and a message that quotes the error is ignored', () => {
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  const run = vi.fn(async () => ({}));
  const link = fakeLink({ agent: run });
  const { emit } = link;
  const stalled = watchStalledRuns({ settings: observable({ autoContinue: true }), gateway: { link } });
  const fail = () =>
    emit('agent', {
      runId: 'r',
      sessionKey: 's',
      stream: 'lifecycle',
      data: { phase: 'error', error: 'Unhandled stop reason: error' },
    });
  emit('chat', { sessionKey: 's', message: 'Unhandled stop reason: error' });
  expect(run).not.toHaveBeenCalled();
  fail();
  vi.advanceTimersByTime(89_000);
  fail();
  expect([run.mock.calls.length, stalled.state.get().length]).toEqual([1, 1]);
  vi.advanceTimersByTime(6000);
  fail();
  expect(run.mock.calls).toMatchObject(
    Array(2).fill([{ message: 'continue', deliver: true, sessionKey: 's' }]),
  );
});
