import { expect, onTestFinished, test, vi } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { watchRuns } from '../../../../main/features/assistant/runs.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { scratchHome } from '../../../support/scratch.ts';

// The events are as OpenClaw 2026.9.6 sends them for a message from Telegram.
test('a chat channel’s run, whose end is announced before it is stored, does not wait for the next resync', async () => {
  const { data } = await scratchHome();
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  const key = 'agent:main:main';
  let stored = { key, status: 'failed', endedAt: 1, lastRunError: 'HTTP 401' };
  const link = fakeLink({ 'sessions.list': () => ({ sessions: [stored] }) });
  const runs = watchRuns({ profileHome: data, alerts: {}, redactor: createRedactor(), gateway: { link } });
  await runs.reader.refresh();
  expect(runs.state.get().failures).toMatchObject([{ cause: 'key', outage: true }]);

  const session = { key, status: 'running', endedAt: 2, hasActiveRun: true };
  link.emit('sessions.changed', { phase: 'end', runId: 'r', session });
  stored = { key, status: 'done', endedAt: 2 };
  await vi.advanceTimersByTimeAsync(3000);
  expect(runs.state.get()).toEqual({ answeredAt: 2, working: [], failures: [] });

  stored = {
    key,
    status: 'failed',
    endedAt: 3,
    lastRunError: 'aborted | agent run aborted | OPENCLAW_DIRECT_ABORT',
  };
  await runs.reader.refresh();
  expect(runs.state.get().failures).toEqual([]);
});
