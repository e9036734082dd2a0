// The replies are those of OpenClaw 2026.9.6, which gives most of them only in a race with its own reload.
import { rmSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { channelsCommands } from '../../../../main/features/channels/commands.ts';
import { watchChannels } from '../../../../main/features/channels/health.ts';
import { gatewayNow } from '../../../../main/openclaw/api/clock.ts';
import { createLock } from '../../../../main/runtime/lock.ts';
import { createAlerts } from '../../../../main/base/alerts.ts';
import { newFolder } from '../../../support/home.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const outcome = (status, reason, started = false) => ({ started, outcome: { status, reason } });
const STARTED = outcome('handed-off', undefined, true);

function folder() {
  const made = newFolder();
  onTestFinished(() => rmSync(made, { recursive: true }));
  return made;
}

/** Each start takes the next of `starts`, and the last of them for ever. */
async function watched(starts, account = { running: false }, { profileHome = folder(), section } = {}) {
  vi.useFakeTimers();
  const methods = {
    'channels.status': () => ({ channelAccounts: { chat: [{ accountId: 'a', ...account }] } }),
    'channels.stop': () => (
      Object.assign(account, { running: false, lastStopAt: Date.now() }),
      { stopped: true }
    ),
    'channels.start'() {
      const reply = starts.length > 1 ? starts.shift() : starts[0];
      if (reply instanceof Error) throw reply;
      account.running = reply.started;
      Object.assign(account, reply.leaves);
      return reply;
    },
  };
  const link = fakeLink(methods);
  const config = { value: () => ({ channels: section && { chat: section } }), watch: () => () => {} };
  const alerts = createAlerts();
  const health = watchChannels({
    profileHome,
    alerts,
    gateway: { link },
    profile: { stateDir: '/nowhere' },
    config,
    redactor: createRedactor(),
  });
  onTestFinished(() => (health.stop(), vi.useRealTimers()));
  await health.refresh();
  return {
    health,
    link,
    methods,
    account,
    told: () => alerts.state.get().map(({ title }) => title),
    state: health.state.get,
    shown: () => health.state.get().channels[0].accounts[0],
    async control(verb) {
      const done = health.control(verb, 'chat', 'a').catch((error) => error.message);
      await vi.advanceTimersByTimeAsync(100_000);
      return done;
    },
  };
}

test.each([
  ['a stop of its own', outcome('retry', 'stop-in-flight')],
  ['a stop that has only begun', outcome('retry', 'stop-in-flight', true)],
  ['a task that is ending', outcome('retry', 'task-owned')],
  ['a start that it cut short', outcome('skipped', 'manual-stop')],
  ['a plugin reload', new Error('Channel plugins are reloading; retry the start after reload completes.')],
])('a start that meets %s in the gateway is asked for again', async (_name, refusal) => {
  const starts = [refusal, refusal, STARTED];
  const { control, shown } = await watched(starts);
  expect(await control('start')).toBeUndefined();
  expect([starts, shown().state]).toEqual([[STARTED], 'connected']);
});

test.each([
  ['the reload got there first', outcome('retry', 'task-owned', true)],
  ['an older gateway gives no outcome', { started: true }],
])('a start is done when %s', async (_name, reply) => {
  const { control, shown } = await watched([reply]);
  expect([await control('start'), shown().state]).toEqual([undefined, 'connected']);
});

test.each([
  [outcome('retry', 'stop-in-flight'), /too busy.*stop-in-flight/],
  [outcome('skipped', 'secret-unavailable'), /did not start.*secret-unavailable/],
  [new Error('no such account'), /no such account/],
])('an account that does not start is a drop, until it is stopped: %o', async (reply, reason) => {
  const { control, shown } = await watched([reply]);
  await control('stop');
  expect(await control('start')).toMatch(reason);
  await vi.advanceTimersByTimeAsync(45_000);
  expect(shown()).toMatchObject({ state: 'down', lasting: true, reason: expect.stringMatching(reason) });
  await control('stop');
  expect(shown().state).toBe('stopped');
});

test('a stop is not undone by a start that was still waiting', async () => {
  const { health, shown } = await watched([outcome('retry', 'stop-in-flight'), STARTED]);
  const { channel } = channelsCommands({ gateway: {} }, { health });
  const lock = createLock();
  const args = ['start', 'stop'].map((verb) => ({ verb, channel: 'chat', accountId: 'a' }));
  const both = Promise.all(args.map((one) => lock.during(channel.writes(one), () => channel.run(one))));
  await vi.advanceTimersByTimeAsync(100_000);
  await both;
  expect(shown().state).toBe('stopped');
});

test('starting an account that is switched off says so, and is no drop', async () => {
  const { control, shown } = await watched([outcome('skipped', 'disabled')], { enabled: false });
  expect(await control('start')).toContain('turned off');
  expect(shown().state).toBe('stopped');
});

test('a stop or a logout that did not take is an error', async () => {
  const { control, methods } = await watched([], { running: true });
  methods['channels.stop'] = () => ({ stopped: false });
  methods['channels.logout'] = () => ({ cleared: false, envToken: true, loggedOut: false });
  expect(await control('stop')).toContain('has not stopped');
  expect(await control('logout')).toContain('login is also set');
});

test('a poll that fails neither ends a drop nor makes a new one of it', async () => {
  const { methods, shown, state } = await watched([], { running: true, connected: false });
  await vi.advanceTimersByTimeAsync(45_000);
  const [drop, status] = [shown(), methods['channels.status']];
  expect(drop.lasting).toBe(true);
  methods['channels.status'] = () => Promise.reject(new Error('timed out'));
  await vi.advanceTimersByTimeAsync(15_000);
  expect([shown(), state().problem]).toEqual([drop, 'channels.status failed: timed out']);
  methods['channels.status'] = status;
  await vi.advanceTimersByTimeAsync(15_000);
  expect([shown(), state().problem]).toEqual([drop, null]);
});

test('an account that has just been started is connecting, and Start ends only when it has connected', async () => {
  const { health, account, shown } = await watched([{ ...STARTED, leaves: { connected: false } }]);
  account.lastStartAt = Date.now();
  const done = vi.fn();
  void health.control('start', 'chat', 'a').then(done);
  await vi.advanceTimersByTimeAsync(5000);
  expect([shown(), done.mock.calls]).toMatchObject([{ state: 'unknown', isConnecting: true }, []]);
  account.connected = true;
  await vi.advanceTimersByTimeAsync(1000);
  expect([shown().state, done.mock.calls.length]).toEqual(['connected', 1]);
});

test('a start that never connects is an error, and the gateway’s own retries do not end the drop', async () => {
  const { control, account, shown } = await watched([{ ...STARTED, leaves: { connected: false } }]);
  account.lastStartAt = Date.now();
  expect(await control('start')).toContain('has not connected');
  const drop = shown();
  account.lastStartAt = Date.now();
  await vi.advanceTimersByTimeAsync(15_000);
  expect([drop.lasting, shown()]).toEqual([true, drop]);
});

test.each([
  'An API error occurred: invalid_auth',
  'Unauthorized | worker exited with code 1',
  'M_UNKNOWN_TOKEN',
])('any channel’s refusal of its token is named at once: %s', async (lastError) => {
  const section = { accounts: { a: { botToken: 'planted' } } };
  const { shown } = await watched([], { running: false, lastError }, { section });
  expect(shown()).toMatchObject({
    isRefused: true,
    lasting: true,
    fix: 'token',
    reason: expect.stringContaining(lastError),
  });
});

test('an account that was logged out on request is no drop, also after a relaunch', async () => {
  const { shown } = await watched([], { running: false, linked: false, lastError: 'logged out' });
  expect(shown()).toMatchObject({ state: 'unlinked', reason: null });
});

test('a stop outlasts a restart of both Clawtray and the gateway', async () => {
  const profileHome = folder();
  await (await watched([], { running: true }, { profileHome })).control('stop');
  const { shown, account, told } = await watched([], { running: true }, { profileHome });
  expect([shown().state, account.running, told()]).toEqual([
    'stopped',
    false,
    ['chat (a) was stopped again'],
  ]);
});

test('a stopped account that somebody else starts is left running, and announced once', async () => {
  const { control, account, shown, told } = await watched([], { running: true });
  await control('stop');
  account.running = true;
  await vi.advanceTimersByTimeAsync(45_000);
  expect([shown().state, told()]).toEqual(['connected', ['chat (a) is running again']]);
});

test('an account that is started over and over, and never connects, is a drop', async () => {
  const { methods, shown } = await watched([]);
  const account = { accountId: 'a', running: true, connected: false };
  methods['channels.status'] = () => ({
    channelAccounts: { chat: [{ ...account, lastStartAt: Date.now() }] },
  });
  await vi.advanceTimersByTimeAsync(90_000);
  expect(shown()).toMatchObject({ state: 'down', lasting: true });
});

test.each([-200_000, 200_000, -3 * 3_600_000])(
  'with the gateway’s clock %i ms ahead, a silence is noticed, and nothing else',
  async (aheadMs) => {
    let isPolled = true;
    const account = { running: true, connected: true, mode: 'polling' };
    const { link, shown } = await watched([STARTED], account);
    const pass = async (seconds) => {
      const states = new Set();
      for (let left = seconds; left > 0; left -= 5) {
        // A long poll returns twice a minute.
        if (isPolled && left % 30 === 5) account.lastTransportActivityAt = gatewayNow(link);
        await vi.advanceTimersByTimeAsync(5000);
        states.add(shown().state);
      }
      return [...states];
    };
    expect(await pass(90)).toEqual(['connected']);
    link.state.patch({ clockAheadMs: aheadMs });
    expect(await pass(300)).toEqual(['connected']);

    isPolled = false;
    const lastHeard = Date.now() - 5000;
    await pass(120);
    expect(shown()).toMatchObject({ state: 'down', lasting: true, since: lastHeard });
    link.state.patch({ clockAheadMs: aheadMs - 3_600_000 });
    await pass(120);
    expect(shown()).toMatchObject({ state: 'down', lasting: true });
  },
);

test('an account counts as stopped by another only once a reload cannot explain it', async () => {
  const { health, shown } = await watched([STARTED], { running: false });
  expect(shown()).toMatchObject({ state: 'stopped', stoppedBy: undefined });
  await vi.advanceTimersByTimeAsync(20_000);
  expect(shown().stoppedBy).toBe('other');
  await health.control('stop', 'chat', 'a');
  expect(shown().stoppedBy).toBe('person');
});

test('the gateway’s own verdict of silence counts after a jump of its clock only if it stays', async () => {
  const { health, link, account, shown } = await watched([STARTED], { running: true, connected: true });
  account.healthState = 'stale-socket';
  link.state.patch({ clockAheadMs: 3_600_000 });
  await health.refresh();
  expect(shown().state).toBe('connected');
  await vi.advanceTimersByTimeAsync(150_000);
  expect(shown()).toMatchObject({ state: 'down', lasting: true });
});
