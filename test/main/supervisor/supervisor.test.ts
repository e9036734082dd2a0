// Timing, on a fake clock and a fake system. Real processes are in the integration tests.
import * as fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { GATEWAY_POLICY } from '../../../main/features/gateway/service.ts';
import { DEFAULT_POLICY, retryDelay } from '../../../main/supervisor/policy.ts';
import { supervise } from '../../../main/supervisor/supervisor.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const MINUTE = 60_000;

function system() {
  const world = {
    started: [],
    signals: [],
    outsider: undefined,
    activity: 0,
    answer: 'up',
    stubborn: false,
    recorded: undefined,
    lag: 0,
  };
  const slow = (value) =>
    new Promise((resolve) => (world.lag ? setTimeout(resolve, world.lag, value) : resolve(value)));
  world.alive = () => world.started.filter(({ state }) => state !== 'gone');
  const handle = (process, parent) => ({
    pid: process.pid,
    liveness: () => process.state,
    exit: () => (parent ? process.exit : undefined),
    forget: () => (world.recorded = undefined),
    async signal(signal) {
      world.signals.push({ signal, pid: process.pid });
      if (signal === 'SIGKILL' || (signal === 'SIGTERM' && !world.stubborn))
        process.end({ code: null, signal });
    },
  });
  const children = {
    listener: async () => ({ pid: 77, program: 'python3' }),
    adopt: () =>
      slow(world.recorded && world.recorded.state !== 'gone' ? handle(world.recorded, false) : undefined),
    start(_launch, onExit) {
      const process = {
        pid: 1000 + world.started.length,
        state: 'running',
        at: performance.now(),
        rivals: world.alive().length,
      };
      process.end = (exit) => (Object.assign(process, { state: 'gone', exit }), onExit());
      world.started.push((world.recorded = process));
      return slow(handle(process, true));
    },
  };
  const service = {
    id: 's',
    label: 'S',
    policy: { ...DEFAULT_POLICY, fatalCodes: [78] },
    prepare: () => slow({ command: 's', args: [], env: {} }),
    probe: () => slow(world.outsider ?? (world.alive().length ? world.answer : 'down')),
    port: () => 5,
    explain: async ({ fatal }) => (fatal ? { reason: 'bad.key' } : undefined),
  };
  world.launch = (fields) =>
    supervise({ ...service, ...fields }, children, {
      activity: () => world.activity,
      read: () => ['last words'],
      readSinceMark: () => ['last words'],
      mark() {},
    });
  world.crash = (code = 1) => world.alive()[0]?.end({ code, signal: null });
  return world;
}

async function running(setUp = {}) {
  const world = Object.assign(system(), setUp);
  const supervisor = world.launch();
  await pass(1000);
  return { world, supervisor, status: supervisor.status.get };
}

test('the first respawn is within a second, and delays double with jitter', () => {
  expect(retryDelay(DEFAULT_POLICY, 1, 1)).toBeLessThan(500);
  expect([1, 2, 3, 20].map((failures) => retryDelay(DEFAULT_POLICY, failures, 0.5))).toEqual([
    400, 800, 1600, 30_000,
  ]);
  expect(retryDelay(DEFAULT_POLICY, 2, 0)).toBe(640);
});

test('a crash loop is one outage that ends in the cause, and Retry starts afresh', async () => {
  const { world, supervisor, status } = await running({ answer: 'down' });
  world.crash();
  await pass(1000);
  expect(world.started).toHaveLength(2);
  for (let crashes = 1; crashes < 5; crashes++) await (world.crash(), pass(5000));
  await pass(60 * MINUTE);
  expect(world.started).toHaveLength(5);
  expect(status()).toMatchObject({
    state: 'failed',
    outage: 1,
    lastLines: ['last words'],
    reason: expect.stringMatching(/code 1.*5 times/),
  });
  world.answer = 'up';
  await supervisor.start();
  await pass(1000);
  expect(status()).toMatchObject({ state: 'running', outage: null });
});

test.each([0, 250, 500, 750])(
  'an adopted process that crashes %i ms on is back within a second too',
  async (ms) => {
    const { world, supervisor } = await running();
    await supervisor.release();
    const adopter = world.launch();
    world.started[0].end = () => (world.started[0].state = 'gone');
    await pass(MINUTE + ms);
    world.crash();
    await pass(1000);
    expect(adopter.status.get()).toMatchObject({ pid: 1001, owner: 'tray' });
  },
);

test('crashes with stable running between them never add up', async () => {
  const { world, status } = await running();
  for (let crashes = 0; crashes < 8; crashes++) await (world.crash(), pass(3 * MINUTE));
  expect(status().state).toBe('running');
});

test('a requested stop stays stopped, and a drain ends in a kill', async () => {
  const { world, supervisor, status } = await running({ stubborn: true });
  void supervisor.stop();
  await pass(30_000);
  expect(status()).toMatchObject({ drainUntil: expect.any(Number), outage: null });
  await pass(10 * MINUTE);
  expect(world.signals.map(({ signal }) => signal)).toEqual(['SIGTERM', 'SIGKILL']);
  expect([status().state, world.started.length]).toEqual(['stopped', 1]);
});

test('a fatal exit waits for a change', async () => {
  const { world, supervisor, status } = await running();
  world.crash(78);
  await pass(10 * MINUTE);
  expect([status(), world.started.length]).toMatchObject([
    { state: 'failed', fatal: true, reason: 'bad.key' },
    1,
  ]);
  await supervisor.recheck(true);
  await pass(1000);
  expect(status().state).toBe('running');
});

test('a slow boot is left alone, whether it says so or only keeps logging', async () => {
  const { world } = await running({ answer: 'down' });
  for (let minutes = 0; minutes < 12; minutes++) await (world.activity++, pass(MINUTE));
  world.answer = 'booting';
  await pass(30 * MINUTE);
  expect(world.signals).toEqual([]);
});

test('one that migrates in silence is left alone, and has its usual time afterwards', async () => {
  const world = Object.assign(system(), { answer: 'down', isMigrating: true });
  world.launch({ isMigrating: () => world.isMigrating });
  await pass(31 * MINUTE);
  world.isMigrating = false;
  await pass(4.9 * MINUTE);
  expect(world.signals).toEqual([]);
  await pass(0.2 * MINUTE);
  expect(world.started).toHaveLength(2);
});

test('one that never listens is restarted', async () => {
  const { world } = await running({ answer: 'down' });
  await pass(4.9 * MINUTE);
  expect(world.started).toHaveLength(1);
  await pass(0.2 * MINUTE);
  expect(world.started).toHaveLength(2);
});

test('a frozen one is restarted, but not within a minute of sleep or a clock jump', async () => {
  const { world, status } = await running();
  world.answer = 'silent';
  await pass(40_000);
  expect(status().state).toBe('degraded');
  vi.setSystemTime(Date.now() + 60 * MINUTE);
  await pass(2 * MINUTE);
  expect(world.signals).toEqual([]);
  await pass(20_000);
  expect(world.signals).toEqual([{ signal: 'SIGKILL', pid: 1000 }]);
});

test('a gateway that is silent for two minutes is only busy, and one that stays so is restarted', async () => {
  const world = system();
  const { status } = world.launch({ policy: GATEWAY_POLICY });
  await pass(1000);
  world.answer = 'silent';
  await pass(2 * MINUTE);
  expect([status.get().state, world.signals]).toEqual(['degraded', []]);
  world.answer = 'up';
  await pass(10_000);
  expect(status.get()).toMatchObject({ state: 'running', outage: null });
  world.answer = 'silent';
  await pass(3.2 * MINUTE);
  expect(world.signals).toEqual([{ signal: 'SIGKILL', pid: 1000 }]);
});

test('one started elsewhere is watched, never signalled and not replaced unasked', async () => {
  const { world, supervisor, status } = await running({ outsider: 'up' });
  expect(status()).toMatchObject({ state: 'running', owner: 'external', pid: 77 });
  await expect(supervisor.stop()).rejects.toThrow(/outside Clawtray/);
  world.outsider = undefined;
  await pass(10 * MINUTE);
  expect([status(), world.started]).toMatchObject([{ state: 'stopped', outage: 1 }, []]);
  await supervisor.start();
  await pass(1000);
  expect(status()).toMatchObject({ state: 'running', owner: 'tray' });
});

test('quitting while it is still finding out who runs it stops nothing', async () => {
  const control = vi.fn();
  const manager = () => new Promise((resolve) => setTimeout(resolve, 3000, { control }));
  const supervisor = Object.assign(system(), { outsider: 'up' }).launch({ manager });
  await pass(1000);
  await Promise.all([supervisor.stopOwn(), pass(5000)]);
  expect(control).not.toHaveBeenCalled();
});

test.each([
  ['stop', {}, 'stopped', 1],
  ['stop', { restartAfterStop: true }, 'running', null],
  ['restart', {}, 'running', null],
])('an end that means %s, with the settings %j, leaves it %s', async (intent, wishes, state, outage) => {
  const world = system();
  const supervisor = world.launch({
    intent: async () => intent,
    wishes: () => wishes,
    mayBeMended: () => true,
  });
  const outages = new Set();
  supervisor.status.watch((status) => outages.add(status.outage));
  await pass(1000);
  world.crash(0);
  await pass(MINUTE);
  await supervisor.recheck(true);
  await pass(MINUTE);
  expect([supervisor.status.get().state, [...outages].at(-1)]).toEqual([state, outage]);
});

test('one that hands off again and again without coming up is given up on', async () => {
  const world = Object.assign(system(), { answer: 'down' });
  const { status } = world.launch({ intent: async () => 'restart' });
  for (let ends = 0; ends < 20; ends++) await (world.crash(0), pass(10_000));
  expect([status.get().state, world.started.length]).toEqual(['failed', 10]);
});

test.each([
  ['restart', true, true, []],
  ['restart', true, false, ['SIGTERM']],
  ['stop', true, true, ['SIGTERM']],
  ['stop', false, true, []],
])(
  'a %s, where a signal drains: %s, and it agrees to end: %s, sends %j',
  async (verb, canDrain, agrees, signals) => {
    const world = system();
    const askToEnd = async () => (agrees && setTimeout(world.crash, 5000, 0), agrees);
    const supervisor = world.launch({ askToEnd, policy: { ...DEFAULT_POLICY, canDrain } });
    await pass(1000);
    await Promise.all([supervisor[verb](), pass(MINUTE)]);
    expect(world.signals.map(({ signal }) => signal)).toEqual(signals);
    expect(supervisor.status.get()).toMatchObject({
      state: verb === 'stop' ? 'stopped' : 'running',
      outage: null,
    });
  },
);

test('a service that is silent is reported before it is replaced, and sleep counts for neither', async () => {
  const world = Object.assign(system(), { outsider: 'up' });
  const control = vi.fn(async () => void (world.outsider = 'up'));
  const manager = async () => ({ control, look: async () => ({ state: 'running', pid: 77 }) });
  const { status } = world.launch({
    manager,
    policy: GATEWAY_POLICY,
    wishes: () => ({ restartHungService: true }),
  });
  await pass(1000);
  world.outsider = 'silent';
  await pass(MINUTE);
  vi.setSystemTime(Date.now() + 60 * MINUTE);
  await pass(2.5 * MINUTE);
  expect(status.get()).toMatchObject({ state: 'degraded', outage: null });
  await pass(MINUTE);
  expect([status.get().trouble, control.mock.calls]).toEqual(['hang', []]);
  await pass(2 * MINUTE);
  expect([status.get().state, control.mock.calls, world.signals]).toEqual(['running', [['replace']], []]);
});

test('a stranger on the port is named, and the service starts when it leaves', async () => {
  const { world, status } = await running({ outsider: 'stranger' });
  expect(status()).toMatchObject({ state: 'failed', reason: expect.stringContaining('python3 (pid 77)') });
  world.outsider = undefined;
  await pass(6000);
  expect([status().state, world.signals]).toEqual(['running', []]);
});

test('over any order of events there is one copy at most, and only our own is signalled', async () => {
  const events = [
    'start',
    'stop',
    'restart',
    'kill',
    'recheck',
    'crash',
    'fatal',
    'freeze',
    'outsider',
    'leaves',
    'relaunch',
    'stubborn',
    'sleep',
  ];
  const step = fc.tuple(fc.constantFrom(...events), fc.constantFrom(0, 1, 30, 600, 7000, 50_000));
  await fc.assert(
    fc.property(
      fc.array(step, { minLength: 5, maxLength: 25 }),
      fc.constantFrom(0, 20),
      async (steps, lag) => {
        const world = Object.assign(system(), { lag });
        let supervisor = world.launch();
        const release = () => Promise.all([supervisor.release(), pass(500)]);
        for (const [event, wait] of steps) {
          const before = world.started.length;
          const outsiderSettled = world.outsider && performance.now() - world.outsiderAt > 200;
          if (event in supervisor) supervisor[event](true).catch(() => {});
          if (event === 'crash' || event === 'fatal') world.crash(event === 'fatal' ? 78 : 1);
          if (event === 'freeze' && world.alive()[0]) world.alive()[0].state = 'paused';
          if (event === 'outsider' && !world.alive().length)
            Object.assign(world, { outsider: 'up', outsiderAt: performance.now() });
          if (event === 'leaves') world.outsider = undefined;
          if (event === 'stubborn') world.stubborn = !world.stubborn;
          if (event === 'sleep') vi.setSystemTime(Date.now() + 60 * MINUTE);
          if (event === 'relaunch') supervisor = await release().then(world.launch);
          await pass(wait);
          if (outsiderSettled && world.outsider) expect(world.started).toHaveLength(before);
        }
        expect(world.started.filter(({ rivals }) => rivals)).toEqual([]);
        expect(world.signals.filter(({ pid }) => pid < 1000)).toEqual([]);
        supervisor.stop().catch(() => {});
        await pass(2 * MINUTE);
        expect(world.alive()).toEqual([]);
        await release();
      },
    ),
    { seed: 3, numRuns: 150 },
  );
});
