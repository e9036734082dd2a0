// While a process of our own runs or ends. Only these two phases hold a pid, and only this file sends a signal.
import { t } from '../../../common/i18n.ts';
import type { Probe } from '../../base/probes.ts';
import type { Cause } from '../service.ts';
import { describeExit, fail } from './failures.ts';
import { freshHealth, hangOf, observe, resetHangTimers } from './hangs.ts';
import { IDLE, show, showHalted, step, waitFor } from './steps.ts';
import type { Effect, Look, Moment, PhaseNamed, State, Step } from './types.ts';

type Own = PhaseNamed<'own'>;
type Ending = PhaseNamed<'ending'>;
type Sight = NonNullable<Look['child']>;

/** Between looks while it is on its way up, and on its way down. */
const STARTING_MS = 250;
const ENDING_MS = 50;

export const own = (pid: number, adopted: boolean, now: number): Own => ({
  name: 'own',
  pid,
  adopted,
  health: freshHealth(now),
});

const stopSignalTo = ({ policy }: State, pid: number): Effect => ({
  type: 'signal',
  pid,
  signal: policy.stopSignal,
  group: policy.stopGroup,
});

/**
 * Asks it to stop, and gives it time to finish its work. For a restart, or where a signal would kill, it
 * is asked in its own protocol.
 */
export function beginStop(state: State, { pid, adopted, health }: Own, { now, wall }: Moment): Step {
  const { drainMs, canDrain } = state.policy;
  const asked = state.canAsk && health.upSince !== undefined && (state.wanted || !canDrain);
  const phase: Ending = { name: 'ending', pid, adopted, killAt: now + drainMs, asked };
  const draining = show({ ...state, phase }, 'degraded', {
    owner: 'tray',
    pid,
    reason: canDrain || asked ? t('It is finishing its current work first.') : null,
    drainUntil: wall + drainMs,
  });
  if (asked) return step(draining, { type: 'askToEnd' });
  return step(draining, stopSignalTo(state, pid), waitFor(ENDING_MS));
}

/** Sends the stop signal to a process that has only been asked so far. */
export function insist(state: State, when = true): Step {
  const { phase } = state;
  if (!when || phase.name !== 'ending' || !phase.asked) return step(state);
  return step(
    { ...state, phase: { ...phase, asked: false } },
    stopSignalTo(state, phase.pid),
    waitFor(ENDING_MS),
  );
}

/** It has ended or hung, so whatever is left of it is killed at the next look. */
const endForFault = (state: State, { pid, adopted }: Own, failure: Cause, byItself: boolean): Step =>
  step({ ...state, phase: { name: 'ending', pid, adopted, killAt: 0, failure, byItself } }, waitFor(0));

export function lookedAtOwn(state: State, phase: Own, probe: Probe, child: Sight, moment: Moment): Step {
  const { now } = moment;
  if (child.liveness === 'gone' || child.liveness === 'remnants') {
    // Finding out why can take seconds, in which it must not be shown as running.
    const ended = state.status.state === 'running' ? show(state, 'starting') : state;
    return endForFault(ended, phase, { reason: describeExit(child.exit) }, true);
  }
  if (!state.wanted) return beginStop(state, phase, moment);
  const paused = child.liveness === 'paused';
  const before = now < state.graceUntil ? resetHangTimers(phase.health, now) : phase.health;
  const sighting = { probe: paused ? 'silent' : probe, paused, logActivity: child.logActivity };
  const health = observe(before, sighting, now);
  const seen = { ...phase, health };
  const hang = hangOf(health, state.policy, now);
  return hang
    ? endForFault(state, seen, { reason: hang, trouble: 'hang' }, false)
    : showHealth({ ...state, phase: seen }, seen, now);
}

function showHealth(state: State, { pid, health: { upSince, silentSince } }: Own, now: number): Step {
  const { probeEveryMs, stableMs } = state.policy;
  const ours = { owner: 'tray', pid } as const;
  const soon = waitFor(Math.min(STARTING_MS, probeEveryMs));
  if (silentSince !== undefined)
    return step(show(state, 'degraded', { ...ours, reason: t('It is not responding.') }), soon);
  if (upSince === undefined) return step(show(state, 'starting', ours), soon);
  // With no probe, being alive for a moment says little; a crash loop must stay one outage.
  const unproven = !state.hasProbe && state.failures > 0 && now - upSince < probeEveryMs;
  if (unproven) return step(show(state, 'starting', ours), soon);
  const failures = now - upSince >= stableMs ? 0 : state.failures;
  return step(show({ ...state, failures, handoffs: 0 }, 'running', ours), waitFor(probeEveryMs));
}

export function lookedAtEnding(state: State, phase: Ending, child: Sight, moment: Moment): Step {
  const { pid, killAt } = phase;
  if (child.liveness !== 'gone') {
    // Helpers that were never asked to stop are not waited for.
    const abandoned = child.liveness === 'remnants' && !state.policy.stopGroup;
    const send = (signal: NodeJS.Signals): Step =>
      step(state, { type: 'signal', pid, signal, group: true }, waitFor(ENDING_MS));
    if (abandoned || moment.now >= killAt) return send('SIGKILL');
    // A paused process would not see the request to stop.
    return child.liveness === 'paused' ? send('SIGCONT') : step(state, waitFor(ENDING_MS));
  }
  const next = afterEnd({ ...state, phase: IDLE }, phase, child, moment);
  return step(next.state, { type: 'forgetChild' }, ...next.effects);
}

function afterEnd(idle: State, { adopted, failure, byItself }: Ending, child: Sight, moment: Moment): Step {
  if (!idle.wanted) return step(show(idle, 'stopped'), waitFor(0));
  if (!failure) return step(show(idle, 'starting'), waitFor(0));
  const intent = byItself ? child.intent : 'crash';
  if (intent === 'stop' && !moment.restartAfterStop) {
    const reason = t('It was stopped from outside Clawtray, and stays stopped until you start it.');
    const phase = { name: 'halted', state: 'stopped', reason, trouble: 'stopped-outside' } as const;
    return step(showHalted({ ...idle, phase }, phase), waitFor(0));
  }
  // One that asks to be restarted again and again, and never comes up, is failing.
  if ((intent === 'restart' || intent === 'stop') && idle.handoffs < idle.policy.maxFailures)
    return step(show({ ...idle, handoffs: idle.handoffs + 1 }, 'starting'), waitFor(0));
  return fail(idle, { cause: failure, exit: child.exit, noticedLate: adopted }, moment);
}
