// The lifecycle of one service, as a pure function: a state and an event in, a state and effects out.
import { initialStatus, type Service } from '../service.ts';
import { causeFound, fail } from './failures.ts';
import { isVacant, lookedAtVacant, prepared, strangerFound } from './no-process.ts';
import { obey } from './orders.ts';
import { attach, lookedAtAttached, managerAgreed } from './other-process.ts';
import { insist, lookedAtEnding, lookedAtOwn, own } from './own-process.ts';
import { IDLE, show, step, waitFor } from './steps.ts';
import type { Event, Look, Moment, State, Step } from './types.ts';

export const initialState = ({ id, label, policy, probe, askToEnd }: Service): State => ({
  phase: { name: 'adopting' },
  policy,
  hasProbe: probe !== undefined,
  canAsk: askToEnd !== undefined,
  wanted: true,
  released: false,
  failures: 0,
  outages: 0,
  handoffs: 0,
  graceUntil: 0,
  status: initialStatus(id, label),
});

function tick(state: State): Step {
  const { phase } = state;
  const { name } = phase;
  if (state.released || name === 'preparing' || name === 'launching') return step(state);
  if (name === 'adopting') return step(state, { type: 'adopt' });
  const isLeaving = name === 'ending' || (name === 'own' && !state.wanted);
  const ending = phase.name !== 'ending' ? undefined : phase.byItself ? 'byItself' : 'byUs';
  return step(state, { type: 'look', withProbe: !isLeaving, halted: name === 'halted', ending });
}

function looked(state: State, look: Look, moment: Moment): Step {
  const { probe, child } = look;
  const { phase } = state;
  if (phase.name === 'own' && child) return lookedAtOwn(state, phase, probe, child, moment);
  if (phase.name === 'ending' && child) return lookedAtEnding(state, phase, child, moment);
  if (phase.name === 'attached') return lookedAtAttached(state, phase, look, moment);
  return isVacant(phase) ? lookedAtVacant(state, phase, look, moment) : step(state);
}

function effectFailed(state: State, reason: string, moment: Moment): Step {
  if (['idle', 'preparing', 'launching'].includes(state.phase.name))
    return fail(state, { cause: { reason } }, moment);
  // While a process may be alive, its phase is kept: forgetting it would allow a second copy.
  return step({ ...state, status: { ...state.status, reason } }, waitFor(state.policy.probeEveryMs));
}

/** A finding that the phase was not waiting for changes nothing. */
export function transition(state: State, event: Event, moment: Moment): Step {
  const { phase } = state;
  const unchanged = step(state);
  switch (event.type) {
    case 'tick':
      return tick(state);
    case 'clockJumped':
      return step({ ...state, graceUntil: moment.now + state.policy.wakeGraceMs });
    case 'adopted':
      if (phase.name !== 'adopting') return unchanged;
      return tick({ ...state, phase: event.pid === undefined ? IDLE : own(event.pid, true, moment.now) });
    case 'looked':
      return looked(state, event, moment);
    case 'ownerFound':
      return isVacant(phase) || phase.name === 'attached'
        ? attach(state, event.pid, event.managed)
        : unchanged;
    case 'strangerFound':
      return isVacant(phase) ? strangerFound(state, event) : unchanged;
    case 'prepared':
      return phase.name === 'preparing' ? prepared(state, event.launch, event.managed) : unchanged;
    case 'spawned': {
      if (phase.name !== 'launching') return unchanged;
      const started = { ...state, phase: own(event.pid, false, moment.now) };
      return step(show(started, 'starting', { owner: 'tray', pid: event.pid }), waitFor(0));
    }
    case 'managerAgreed':
      return phase.name === 'launching' || phase.name === 'attached'
        ? managerAgreed(state, event.verb, moment)
        : unchanged;
    case 'askedToEnd':
      return event.agreed ? step(state, waitFor(0)) : insist(state);
    case 'causeFound':
      return causeFound(state, event.lastLines, event.cause);
    case 'error':
      return effectFailed(state, event.message, moment);
    default:
      return obey(state, event, moment);
  }
}
