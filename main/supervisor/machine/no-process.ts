// While nothing runs as the service: join one that appears, name a stranger on its port, or start it.
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import type { Launch } from '../../../native/processes/types.ts';
import type { Blocked } from '../service.ts';
import { watchManager } from './other-process.ts';
import { IDLE, show, showHalted, showOutage, step, waitFor } from './steps.ts';
import type { Finding, Look, Moment, Phase, PhaseNamed, State, Step } from './types.ts';

type Vacant = PhaseNamed<'idle' | 'halted' | 'stranger'>;

export const isVacant = (phase: Phase): phase is Vacant =>
  ['idle', 'halted', 'stranger'].includes(phase.name);

const later = (state: State): Step => step(state, waitFor(state.policy.probeEveryMs));

const showStranger = (state: State, reason: string): State =>
  (state.wanted ? showOutage : show)(state, 'failed', { reason });

/** One that somebody has stopped waits for Start, whatever else changes. */
export const retried = (state: State, { trouble }: PhaseNamed<'halted'>): State =>
  trouble === 'stopped-outside' ? state : { ...state, phase: IDLE, failures: 0 };

export function lookedAtVacant(state: State, phase: Vacant, { probe, mended }: Look, { now }: Moment): Step {
  if (probe === 'up' || probe === 'booting') return step(state, { type: 'findOwner' });
  if (probe !== 'down')
    return phase.name === 'stranger'
      ? later(showStranger(state, phase.reason))
      : step(state, { type: 'findStranger' });
  if (phase.name === 'stranger') return step({ ...state, phase: IDLE }, waitFor(0));
  if (phase.name === 'halted' && mended && phase.state !== 'stopped')
    return step(retried(state, phase), waitFor(0));
  if (phase.name === 'halted') return later(showHalted(state, phase));
  if (!state.wanted) return later(show(state, 'stopped'));
  if (now < phase.notBefore) return step(state, waitFor(phase.notBefore - now));
  return step({ ...state, phase: { name: 'preparing' } }, { type: 'prepare' });
}

export function strangerFound(
  state: State,
  { port, holder }: Extract<Finding, { type: 'strangerFound' }>,
): Step {
  const program = holder ? `${nameOf(holder.program)} (pid ${holder.pid})` : t('another program');
  const reason = t(
    '{label} cannot use port {port}, because {program} is using it. Stop that program, or change the port.',
    {
      port: port ?? '',
      program,
      label: state.status.label,
    },
  );
  return later(showStranger({ ...state, phase: { name: 'stranger', reason } }, reason));
}

/** The only way to a spawn. It leaves `preparing`, so no second one can follow. */
export function prepared(state: State, launch: Launch | Blocked, managed: boolean): Step {
  if (!state.wanted || state.released) return step({ ...state, phase: IDLE }, waitFor(0));
  if (!('command' in launch)) {
    // Its manager is watched, and asked for nothing until the person does.
    if (managed) return watchManager(state);
    const phase = { name: 'halted', ...launch, blocked: true } as const;
    return later(showHalted({ ...state, phase }, phase));
  }
  const launching: State = { ...state, phase: { name: 'launching' } };
  if (!managed) return step(launching, { type: 'spawn', launch });
  return step(show(launching, 'starting', { owner: 'service' }), { type: 'askManager', verb: 'start' });
}
