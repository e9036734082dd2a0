// While the service is run by its manager or by the person. It is watched, and never signalled.
import { t } from '../../../common/i18n.ts';
import type { Probe } from '../../base/probes.ts';
import { show, showOutage, step, waitFor } from './steps.ts';
import type { ManagerVerb, Moment, PhaseNamed, State, Step } from './types.ts';

type Attached = PhaseNamed<'attached'>;

/** Between looks while it is not up. */
const UNWELL_MS = 1000;

export const attach = (state: State, pid: number | null, managed: boolean): Step =>
  step(
    { ...state, phase: { name: 'attached', managed, pid, seen: true }, failures: 0, wanted: true },
    waitFor(0),
  );

function showGone(state: State, { managed, askedAt }: Attached, now: number): State {
  const owner = managed ? 'service' : null;
  if (askedAt !== undefined && now - askedAt < state.policy.quietBootMs)
    return show(state, 'starting', { owner });
  if (!state.wanted) return show(state, 'stopped', { owner });
  if (managed) return showOutage(state, 'failed', { owner, reason: t('Its service is not running.') });
  // Whoever ran it may be about to run it again, and a second copy would be in their way.
  return showOutage(state, 'stopped', { reason: t('It was started outside Clawtray and has ended.') });
}

export function lookedAtAttached(state: State, phase: Attached, probe: Probe, { now }: Moment): Step {
  const { probeEveryMs } = state.policy;
  const soon = waitFor(Math.min(UNWELL_MS, probeEveryMs));
  if (probe === 'down' || probe === 'stranger')
    return step(showGone({ ...state, phase: { ...phase, pid: null, seen: false } }, phase, now), soon);
  if (!phase.seen) return step(state, { type: 'findOwner' });
  const theirs = { owner: phase.managed ? 'service' : 'external', pid: phase.pid } as const;
  if (probe === 'up') return step(show(state, 'running', theirs), waitFor(probeEveryMs));
  if (probe === 'booting') return step(show(state, 'starting', theirs), soon);
  return step(show(state, 'degraded', { ...theirs, reason: t('It is not answering.') }), soon);
}

export function managerAgreed(state: State, verb: ManagerVerb, { now }: Moment): Step {
  const stopping = verb === 'stop';
  const phase: Attached = {
    name: 'attached',
    managed: true,
    pid: null,
    seen: false,
    askedAt: stopping ? undefined : now,
  };
  return step({ ...state, phase, wanted: state.wanted && !stopping }, waitFor(0));
}
