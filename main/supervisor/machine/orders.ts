// What each order does, in whatever phase it finds. The runner follows every order with a look.
import { t } from '../../../common/i18n.ts';
import { isVacant, retried } from './no-process.ts';
import { beginStop, insist } from './own-process.ts';
import { IDLE, step } from './steps.ts';
import type { Moment, Order, State, Step } from './types.ts';

const isManaged = ({ phase }: State): boolean => phase.name === 'attached' && phase.managed;
const isExternal = ({ phase }: State): boolean => phase.name === 'attached' && !phase.managed && phase.seen;

const isBooting = (state: State): boolean =>
  isManaged(state) && state.status.state === 'starting' && state.status.pid !== null;

function refuseExternal(state: State): Step {
  const reason = t('{label} was started outside Clawtray. Stop it where it was started.', {
    label: state.status.label,
  });
  return step(state, { type: 'refuse', reason });
}

function start(state: State): Step {
  const { phase } = state;
  const isGone = isVacant(phase) || (phase.name === 'attached' && !phase.seen);
  if (!isGone || isBooting(state)) return step({ ...state, wanted: true });
  // The stop has been dealt with, so a start that fails is news.
  const status =
    state.status.trouble === 'stopped-outside' ? { ...state.status, outage: null } : state.status;
  const afresh = { ...state, status, wanted: true, failures: 0 };
  return isManaged(state)
    ? step(afresh, { type: 'askManager', verb: 'start' })
    : step({ ...afresh, phase: IDLE });
}

function stop(state: State): Step {
  if (isExternal(state)) return refuseExternal(state);
  return isManaged(state)
    ? step(state, { type: 'askManager', verb: 'stop' })
    : insist({ ...state, wanted: false }, state.policy.canDrain);
}

function restart(state: State, moment: Moment): Step {
  if (isExternal(state)) return refuseExternal(state);
  const afresh = { ...state, wanted: true, failures: 0 };
  if (state.phase.name === 'own') return beginStop(afresh, state.phase, moment);
  if (!isManaged(state)) return start(afresh);
  return step(afresh, { type: 'askManager', verb: state.status.trouble === 'hang' ? 'replace' : 'restart' });
}

export function obey(state: State, { type }: Order, moment: Moment): Step {
  const { phase } = state;
  switch (type) {
    case 'start':
      return start(state);
    case 'stop':
      return stop(state);
    case 'restart':
      return restart(state, moment);
    case 'stopOwn':
      return insist({ ...state, wanted: false }, state.policy.canDrain);
    case 'insist':
      return insist(state);
    case 'detach':
      return step(isManaged(state) ? { ...state, phase: IDLE, wanted: true, failures: 0 } : state);
    case 'holdBack':
      // One that is not ours may turn out to refuse the stop.
      return step(phase.name === 'attached' ? state : { ...state, wanted: false });
    case 'kill':
      return step(phase.name === 'ending' ? { ...state, phase: { ...phase, killAt: 0 } } : state);
    case 'needsChanged':
      return step(phase.name === 'halted' ? retried(state, phase) : state);
    case 'release':
      return step({ ...state, released: true });
  }
}
