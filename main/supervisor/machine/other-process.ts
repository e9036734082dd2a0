// While the service is run by its manager or by the person. It is watched, and never signalled.
import { t } from '../../../common/i18n.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { Managed, ManagerVerb } from '../service.ts';
import { PAUSED_MS } from './hangs.ts';
import { show, showOutage, step, waitFor } from './steps.ts';
import type { Look, Moment, PhaseNamed, State, Step } from './types.ts';

type Attached = PhaseNamed<'attached'>;

/** Between looks while it is not up. */
const UNWELL_MS = 1000;
/** How long a manager that was asked to start it may take to say that it has. */
const ASKED_MS = 30_000;

const lookSoon = (state: State): Step => step(state, waitFor(Math.min(UNWELL_MS, state.policy.probeEveryMs)));

export const attach = (state: State, pid: number | null, managed: boolean): Step =>
  step(
    { ...state, phase: { name: 'attached', managed, pid, seen: true }, failures: 0, wanted: true },
    waitFor(0),
  );

const UNSEEN: Attached = { name: 'attached', managed: true, pid: null, seen: false };

export const watchManager = (state: State): Step => step({ ...state, phase: UNSEEN }, waitFor(0));

export function managerAgreed(state: State, verb: ManagerVerb, { now }: Moment): Step {
  if (verb === 'stop') return watchManager({ ...state, wanted: false });
  return step(
    show({ ...state, phase: { ...UNSEEN, askedAt: now } }, 'starting', { owner: 'service' }),
    waitFor(0),
  );
}

/** Notes how it fails to answer, and gives how long it has done so. Sleep is not held against it. */
function timed(state: State, phase: Attached, how: string, now: number): [State, number] {
  const since = phase.unwell?.how === how && now >= state.graceUntil ? phase.unwell.since : now;
  return [{ ...state, phase: { ...phase, unwell: { how, since } } }, now - since];
}

function hung(state: State, fields: Partial<ServiceStatus>, mayReplace: boolean, moment: Moment): Step {
  const shown = showOutage(state, 'degraded', { ...fields, trouble: 'hang' });
  const isWished = fields.owner === 'service' && moment.restartHungService && state.wanted;
  // A manager that refuses is not asked for ever.
  if (!mayReplace || !isWished || state.failures >= state.policy.maxFailures) return lookSoon(shown);
  return step({ ...shown, failures: state.failures + 1 }, { type: 'askManager', verb: 'replace' });
}

function lookedAtSilent(before: State, phase: Attached, managed: Managed | undefined, moment: Moment): Step {
  const paused = managed?.state === 'paused';
  const [state, silentFor] = timed(before, phase, `silent ${phase.pid}`, moment.now);
  const theirs = { owner: phase.managed ? 'service' : 'external', pid: phase.pid } as const;
  const limit = paused ? PAUSED_MS : state.policy.frozenMs;
  // Saying so costs nothing if it was only busy, so that comes sooner than a restart would.
  if (silentFor < (paused ? limit : limit / 2))
    return lookSoon(show(state, 'degraded', { ...theirs, reason: t('It is not responding.') }));
  return hung(
    state,
    { ...theirs, reason: t('The process froze and stopped responding.') },
    silentFor >= limit,
    moment,
  );
}

/** Its manager has a process for it, which has not opened its port. */
function lookedAtBooting(before: State, phase: Attached, { pid, state: now }: Managed, moment: Moment): Step {
  const [state, quietFor] = timed({ ...before, wanted: true }, phase, `booting ${pid}`, moment.now);
  const theirs = { owner: 'service', pid: pid ?? null } as const;
  if (quietFor < (now === 'paused' ? PAUSED_MS : state.policy.quietBootMs))
    return lookSoon(show(state, 'starting', theirs));
  const reason = t('The process started, but never answered on its port.');
  const mayReplace = now === 'paused' || quietFor >= state.policy.longestBootMs;
  return hung(state, { ...theirs, reason }, mayReplace, moment);
}

function showGone(
  state: State,
  { managed, askedAt }: Attached,
  report: Managed | undefined,
  now: number,
): State {
  const owner = managed ? 'service' : null;
  if (report?.cause && state.wanted) {
    const { reason, trouble = null } = report.cause;
    const shown = report.state === 'waiting' ? 'backoff' : 'failed';
    return showOutage(state, shown, { owner, reason, trouble, lastLines: report.lastLines ?? [] });
  }
  const justAsked = askedAt !== undefined && now - askedAt < (report ? ASKED_MS : state.policy.quietBootMs);
  if (justAsked || report?.state === 'waiting') return show(state, 'starting', { owner });
  if (!state.wanted) return show(state, 'stopped', { owner });
  if (report?.state === 'stopped')
    return showOutage(state, 'stopped', {
      owner,
      reason: t('Its system service is stopped.'),
      trouble: 'stopped-outside',
    });
  if (managed) return showOutage(state, 'failed', { owner, reason: t('Its system service is not running.') });
  // Whoever ran it may be about to run it again, and a second copy would be in their way.
  return showOutage(state, 'stopped', { reason: t('It was started outside Clawtray, and has exited.') });
}

export function lookedAtAttached(
  state: State,
  phase: Attached,
  { probe, managed }: Look,
  moment: Moment,
): Step {
  if (managed?.state === 'stopping') {
    const stopping = { owner: 'service', pid: managed.pid ?? null, trouble: 'stopping' } as const;
    return lookSoon(
      show(state, 'degraded', { ...stopping, reason: t('It is finishing its current work first.') }),
    );
  }
  if (probe === 'down' || probe === 'stranger') {
    const isManaged = phase.managed && managed?.state !== 'removed';
    const unseen = { ...phase, pid: null, seen: false, managed: isManaged };
    if (managed?.state === 'running' || managed?.state === 'paused')
      return lookedAtBooting(state, { ...unseen, askedAt: undefined }, managed, moment);
    return lookSoon(
      showGone({ ...state, phase: { ...unseen, unwell: undefined } }, unseen, managed, moment.now),
    );
  }
  if (!phase.seen) return step(state, { type: 'findOwner' });
  if (probe === 'silent') return lookedAtSilent(state, phase, managed, moment);
  const well = { ...state, phase: { ...phase, unwell: undefined } };
  const theirs = { owner: phase.managed ? 'service' : 'external', pid: phase.pid } as const;
  return probe === 'up'
    ? step(show(well, 'running', theirs), waitFor(state.policy.probeEveryMs))
    : lookSoon(show(well, 'starting', theirs));
}
