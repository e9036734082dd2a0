// The pure machine alone. Findings come late, fail, and are overtaken by orders, which its runner never allows.
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { initialState, transition } from '../../../main/supervisor/machine/transition.ts';
import { DEFAULT_POLICY } from '../../../main/supervisor/policy.ts';

const ORDERS = ['start', 'stop', 'stopOwn', 'restart', 'kill', 'needsChanged', 'insist', 'detach'];
const HAPPENINGS = [
  'crash',
  'fatal',
  'freeze',
  'hang',
  'outsider',
  'stranger',
  'leaves',
  'block',
  'manage',
  'stubborn',
  'handsOff',
  'stoppedOutside',
  'mended',
];
const OUTSIDER_PID = 77;
const LAUNCH = { command: 's', args: [], env: {} };

function deepFreeze(value) {
  if (value instanceof Object && !Object.isFrozen(value))
    Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

/** A small system that the effects act on. It fails the test at the first that breaks a promise. */
function simulate({ adoptable, maxFailures }, moves, edges) {
  const policy = { ...DEFAULT_POLICY, fatalCodes: [78], maxFailures };
  let state = initialState({ id: 's', label: 'S', policy, probe() {}, askToEnd() {} });
  const world = { child: adoptable ? { pid: 999, liveness: 'running' } : undefined, lastPid: 999, spawns: 0 };
  const pending = [];
  let now = 0;
  let stopRequested = false;
  const isAlive = () => world.child !== undefined && world.child.liveness !== 'gone';
  const end = (exit) => isAlive() && Object.assign(world.child, { liveness: 'gone', exit });

  function send(event) {
    const moment = { now, wall: now, random: 0.5 };
    const next = transition(deepFreeze(state), deepFreeze(event), moment);
    expect(transition(state, event, moment)).toEqual(next);
    if (next.state.phase.name !== state.phase.name)
      edges.add(`${state.phase.name} --> ${next.state.phase.name}`);
    state = next.state;
    for (const effect of next.effects) {
      if (effect.type === 'spawn') {
        expect([isAlive(), pending.some(({ type }) => type === 'spawn')], 'two children').toEqual([
          false,
          false,
        ]);
        expect(stopRequested, 'a start after a requested stop').toBe(false);
      }
      if (effect.type === 'signal') signal(effect);
      else if (effect.type === 'forgetChild') {
        expect(isAlive(), 'a live child forgotten').toBe(false);
        world.child = undefined;
      } else if (effect.type !== 'wait' && effect.type !== 'refuse') pending.push(effect);
    }
  }

  function signal({ pid, signal: name }) {
    expect(pid, 'a signal to a process that is not ours').toBe(world.child?.pid);
    if (name === 'SIGCONT' && isAlive()) world.child.liveness = 'running';
    const obeys = !world.stubborn && world.child.liveness === 'running';
    if (name === 'SIGKILL' || (name === 'SIGTERM' && obeys)) end({ code: null, signal: name });
  }

  function findingFor(effect) {
    const { child } = world;
    switch (effect.type) {
      case 'adopt':
        return { type: 'adopted', pid: child?.pid };
      case 'look': {
        const probe = world.other ?? (isAlive() ? (child.answer ?? 'up') : 'down');
        return {
          type: 'looked',
          probe,
          mended: world.mended,
          child: child && {
            liveness: child.liveness,
            intent: child.intent,
            exit: child.exit && { ...child.exit },
            logActivity: 0,
          },
        };
      }
      case 'findOwner':
        return { type: 'ownerFound', pid: OUTSIDER_PID, managed: Boolean(world.managed) };
      case 'findStranger':
        return { type: 'strangerFound', port: 5, holder: { pid: OUTSIDER_PID, program: 'python3' } };
      case 'prepare':
        return {
          type: 'prepared',
          launch: world.blocked ? { state: 'absent', reason: 'missing' } : LAUNCH,
          managed: Boolean(world.managed),
        };
      case 'spawn':
        world.spawns++;
        world.child = { pid: ++world.lastPid, liveness: 'running' };
        return { type: 'spawned', pid: world.child.pid };
      case 'askManager':
        world.other = effect.verb === 'stop' ? undefined : 'up';
        return { type: 'managerAgreed', verb: effect.verb };
      case 'askToEnd':
        if (!world.stubborn) end({ code: 0, signal: null });
        return { type: 'askedToEnd', agreed: !world.stubborn };
      case 'findCause':
        return { type: 'causeFound', lastLines: [] };
    }
  }

  function advance(fails) {
    const effect = pending.shift();
    if (!effect) return send({ type: 'tick' });
    const canFail = ['look', 'prepare', 'spawn'].includes(effect.type) || state.phase.name === 'launching';
    send(fails && canFail ? { type: 'error', message: 'failed' } : findingFor(effect));
  }

  function order(type) {
    // A manager's own start or stop is one turn of the runner, and cannot be overtaken.
    if (pending.some((effect) => effect.type === 'askManager')) return;
    const isTheirs = state.phase.name === 'attached';
    if (type === 'start' || type === 'restart' || (type === 'detach' && isTheirs)) stopRequested = false;
    if (type === 'stopOwn' || (type === 'stop' && !isTheirs)) stopRequested = true;
    send({ type });
  }

  const happenings = {
    crash: () => end({ code: 1, signal: null }),
    fatal: () => end({ code: 78, signal: null }),
    freeze: () => isAlive() && (world.child.liveness = 'paused'),
    hang: () => isAlive() && (world.child.answer = 'silent'),
    outsider: () => isAlive() || (world.other = 'up'),
    stranger: () => isAlive() || (world.other = 'stranger'),
    leaves: () => (world.other = undefined),
    handsOff: () => end({ code: 0, signal: null }) && (world.child.intent = 'restart'),
    stoppedOutside: () => end({ code: 0, signal: null }) && (world.child.intent = 'stop'),
    mended: () => (world.mended = !world.mended),
    block: () => (world.blocked = !world.blocked),
    manage: () => (world.managed = !world.managed),
    stubborn: () => (world.stubborn = !world.stubborn),
  };

  for (const [move, steps, ms] of moves) {
    if (ORDERS.includes(move)) order(move);
    else if (move === 'clockJumped') send({ type: move });
    else happenings[move]?.();
    for (let n = 0; n < steps; n++, now += ms) advance(move === 'error' && n === steps - 1);
  }

  // Whatever came before, a stop ends what is ours, and nothing follows it.
  while (pending.length) advance(false);
  order('stopOwn');
  const { spawns } = world;
  for (let n = 0; n < 30; n++, now += 20_000) advance(false);
  expect([isAlive(), world.spawns]).toEqual([false, spawns]);
}

const edges = new Set();

test('never two children, never a signal to a process that is not ours, and a requested stop never restarts', async () => {
  const move = fc.tuple(
    fc.constantFrom(...ORDERS, ...HAPPENINGS, 'clockJumped', 'error', 'error', 'nothing'),
    fc.integer({ min: 0, max: 7 }),
    fc.constantFrom(0, 300, 20_000),
  );
  const setting = fc.record({ adoptable: fc.boolean(), maxFailures: fc.constantFrom(1, 2, 5) });
  await fc.assert(
    fc.property(setting, fc.array(move, { minLength: 10, maxLength: 40 }), (chosen, moves) =>
      simulate(chosen, moves, edges),
    ),
    { seed: 12, numRuns: 1200 },
  );
});

test('the diagram in the docs has exactly the changes of phase that those sequences made', () => {
  const page = readFileSync(new URL('../../../docs/reference/architecture.md', import.meta.url), 'utf8');
  const drawn = [...page.matchAll(/^ +(\w+ --> \w+)/gm)].map(([, edge]) => edge);
  expect(drawn.toSorted()).toEqual([...edges].toSorted());
});
