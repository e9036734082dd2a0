// The small moves that every part of the machine is written in.
import type { ServiceState, ServiceStatus } from '../../../common/wording/services.ts';
import { initialStatus } from '../service.ts';
import type { Effect, Phase, PhaseNamed, State, Step } from './types.ts';

export const IDLE: Phase = { name: 'idle', notBefore: 0 };

export const step = (state: State, ...effects: Effect[]): Step => ({ state, effects });

export const waitFor = (ms: number): Effect => ({ type: 'wait', ms });

/** Replaces what is shown. An outage and its last lines carry over until it runs again or is stopped on request. */
export function show(state: State, shown: ServiceState, fields: Partial<ServiceStatus> = {}): State {
  const { id, label, outage, lastLines } = state.status;
  const isOver = shown === 'running' || shown === 'absent' || !state.wanted;
  const carried = isOver ? {} : { outage, lastLines };
  return { ...state, status: { ...initialStatus(id, label), ...carried, state: shown, ...fields } };
}

/** Like `show`, and begins an outage unless one is under way. */
export function showOutage(state: State, shown: ServiceState, fields: Partial<ServiceStatus>): State {
  const outages = state.status.outage === null ? state.outages + 1 : state.outages;
  return show({ ...state, outages }, shown, { ...fields, outage: outages });
}

export function showHalted(
  state: State,
  phase: PhaseNamed<'halted'>,
  more: Partial<ServiceStatus> = {},
): State {
  const { state: shown, reason, trouble = null, fatal = false, blocked = false } = phase;
  if (!state.wanted && shown !== 'absent') return show(state, 'stopped');
  // One that ran until its install went away is still down.
  const isOutage =
    shown === 'failed' ||
    trouble === 'stopped-outside' ||
    (shown === 'absent' && trouble === 'install' && state.wanted);
  return (isOutage ? showOutage : show)(state, shown, { reason, trouble, fatal, blocked, ...more });
}
