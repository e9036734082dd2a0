// While a process of our own runs or ends. Only these two phases hold a pid, and only this file sends a signal.
import { t } from '../../../common/i18n.ts';
import type { Probe } from '../../base/probes.ts';
import { describeExit, fail } from './failures.ts';
import { forgiven, freshHealth, hangOf, observe } from './hangs.ts';
import { IDLE, show, step, waitFor } from './steps.ts';
import type { Look, Moment, PhaseNamed, State, Step } from './types.ts';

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

/** Asks it to stop, and gives it time to finish its work. */
export function beginStop(state: State, { pid, adopted }: Own, { now, wall }: Moment): Step {
  const { drainMs, stopSignal, stopGroup } = state.policy;
  const phase: Ending = { name: 'ending', pid, adopted, killAt: now + drainMs };
  const reason = state.policy.canDrain ? t('It is finishing its work first.') : null;
  const draining = show({ ...state, phase }, 'degraded', {
    owner: 'tray',
    pid,
    reason,
    drainUntil: wall + drainMs,
  });
  return step(draining, { type: 'signal', pid, signal: stopSignal, group: stopGroup }, waitFor(ENDING_MS));
}

/** It has crashed or hung, so whatever is left of it is killed at the next look. */
const endForFault = (state: State, { pid, adopted }: Own, failure: string): Step =>
  step({ ...state, phase: { name: 'ending', pid, adopted, killAt: 0, failure } }, waitFor(0));

export function lookedAtOwn(state: State, phase: Own, probe: Probe, child: Sight, moment: Moment): Step {
  const { now } = moment;
  if (child.liveness === 'gone' || child.liveness === 'remnants')
    return endForFault(state, phase, describeExit(child.exit));
  const paused = child.liveness === 'paused';
  const before = now < state.graceUntil ? forgiven(phase.health, now) : phase.health;
  const health = observe(
    before,
    { probe: paused ? 'silent' : probe, paused, logActivity: child.logActivity },
    now,
  );
  const seen = { ...phase, health };
  if (!state.wanted) return beginStop(state, seen, moment);
  const hang = hangOf(health, state.policy, now);
  return hang ? endForFault(state, seen, hang) : showHealth({ ...state, phase: seen }, seen, now);
}

function showHealth(state: State, { pid, health: { upSince, silentSince } }: Own, now: number): Step {
  const { probeEveryMs, stableMs } = state.policy;
  const ours = { owner: 'tray', pid } as const;
  const soon = waitFor(Math.min(STARTING_MS, probeEveryMs));
  if (silentSince !== undefined)
    return step(show(state, 'degraded', { ...ours, reason: t('It is not answering.') }), soon);
  if (upSince === undefined) return step(show(state, 'starting', ours), soon);
  // With no probe, being alive for a moment says little; a crash loop must stay one outage.
  const unproven = !state.hasProbe && state.failures > 0 && now - upSince < probeEveryMs;
  if (unproven) return step(show(state, 'starting', ours), soon);
  const failures = now - upSince >= stableMs ? 0 : state.failures;
  return step(show({ ...state, failures }, 'running', ours), waitFor(probeEveryMs));
}

export function lookedAtEnding(
  state: State,
  { pid, adopted, killAt, failure }: Ending,
  child: Sight,
  moment: Moment,
): Step {
  if (child.liveness !== 'gone') {
    // Helpers that were never asked to stop are not waited for.
    const abandoned = child.liveness === 'remnants' && !state.policy.stopGroup;
    const send = (signal: NodeJS.Signals): Step =>
      step(state, { type: 'signal', pid, signal, group: true }, waitFor(ENDING_MS));
    if (abandoned || moment.now >= killAt) return send('SIGKILL');
    // A paused process would not see the request to stop.
    return child.liveness === 'paused' ? send('SIGCONT') : step(state, waitFor(ENDING_MS));
  }
  const idle = { ...state, phase: IDLE };
  const next =
    failure && state.wanted
      ? fail(idle, { reason: failure, exit: child.exit, noticedLate: adopted }, moment)
      : step(show(idle, state.wanted ? 'starting' : 'stopped'), waitFor(0));
  return step(next.state, { type: 'forgetChild' }, ...next.effects);
}
