// launchd and Task Scheduler cannot run here, so a script answers for OpenClaw's commands.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { reportOf } from '../../../../main/features/gateway/manager/systemd.ts';
import { openClawBackend } from '../../../../main/features/gateway/manager/through-openclaw.ts';
import { watchManaged } from '../../../../main/features/gateway/manager/watch.ts';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('a start is not waited for, and a manager that has nothing new is not asked on a timer', async () => {
  const { env, folder, config } = await scratchHome();
  for (const file of [
    '.config/systemd/user/openclaw-gateway.service',
    'Library/LaunchAgents/ai.openclaw.gateway.plist',
    '.openclaw/gateway.cmd',
  ])
    writeFile(join(folder, file), '');
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  const json = vi.fn(async () => ({ service: { loaded: true, runtime: { status: 'stopped' } } }));
  const run = () =>
    new Promise((resolve) =>
      setTimeout(resolve, 60_000, { code: 1, stdout: '', stderr: 'It never came up.' }),
    );
  const given = {
    env,
    profile: profileOf(env),
    openclaw: { json, run },
    config: { value: () => config },
    redactor: createRedactor(),
  };
  const manager = watchManaged(given, openClawBackend(given));
  const lookFor = async (seconds) => {
    for (let n = 0; n < seconds; n++)
      await manager.look('down').then(() => vi.advanceTimersByTimeAsync(1000));
    return manager.look('down');
  };
  expect(await lookFor(600)).toMatchObject({ state: 'stopped' });
  expect(json).toHaveBeenCalledTimes(2);
  await Promise.all([manager.control('start'), vi.advanceTimersByTimeAsync(5000)]);
  expect(await lookFor(10)).toMatchObject({ state: 'waiting' });
  expect(await lookFor(60)).toMatchObject({ state: 'failed', cause: { reason: 'It never came up.' } });
});

test.each([
  [
    { ActiveState: 'activating', SubState: 'auto-restart', Result: 'success' },
    { state: 'waiting', failure: undefined },
  ],
  [
    {
      ActiveState: 'activating',
      SubState: 'auto-restart',
      Result: 'signal',
      ExecMainCode: '2',
      ExecMainStatus: '9',
    },
    { failure: { exit: { signal: 'SIGKILL' } } },
  ],
  [
    { ActiveState: 'failed', Result: 'exit-code', ExecMainCode: '1', ExecMainStatus: '203' },
    { failure: { words: expect.stringContaining('no longer exists') } },
  ],
  [{ ActiveState: 'inactive', LoadState: 'not-found' }, { state: 'removed' }],
])('systemd’s %j', (facts, report) => expect(reportOf(facts)).toMatchObject(report));
