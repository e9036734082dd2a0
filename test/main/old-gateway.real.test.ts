// The real OpenClaw 2026.5.7: too old for more than being kept running and told to update.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { connectOperator } from '../support/clients.ts';
import { startCore } from '../support/core.ts';
import { startBus, startNotifications } from '../support/desktop.ts';
import { makeHome } from '../support/home.ts';

let home, notes, core;

beforeAll(async () => {
  home = await makeHome({ openclaw: process.env.TEST_OLD_OPENCLAW });
  home.edit((config) => {
    config.models = { pricing: { enabled: false } };
    delete config.gateway.nodes;
  });
  await startBus(home);
  notes = await startNotifications(home);
  core = startCore(home);
  await core.service('gateway', 'running');
});

afterAll(async () => {
  await core.quit();
  notes.stop();
  home.remove();
});

test('it is told to update, and that is its only problem', async () => {
  await notes.next(/2026.5.7 is too old/);
  await core.until(({ problems }) => !problems.some(({ passing }) => passing));
  const { problems, ok } = await core.snapshot();
  expect([ok, problems.filter(({ severity }) => severity !== 'advice')]).toMatchObject([
    false,
    [{ id: 'openclaw-too-old' }],
  ]);
  expect((await core.call('readAccess')).problems).toEqual([expect.stringContaining('too old')]);
});

test('what it offers by the same methods is still answered', async () => {
  const agent = await connectOperator(home);
  const { id } = await agent.request('exec.approval.request', { command: 'uptime', twoPhase: true });
  const decision = agent.request('exec.approval.waitDecision', { id });
  notes.press(await notes.next(/uptime/), 'approve');
  expect((await decision).decision).toBe('allow-once');
  agent.stop();
});
