// After a failure: try again later, or give up. It is shown once its cause has been looked up.
import { t } from '../../../common/i18n.ts';
import { retryDelay } from '../policy.ts';
import { showOutage, step, waitFor } from './steps.ts';
import type { Exit, Moment, Phase, State, Step } from './types.ts';

interface Failure {
  reason: string;
  exit?: Exit;
  /** It took a while to notice, which stands in for the delay. */
  noticedLate?: boolean;
}

export function fail(state: State, { reason, exit, noticedLate }: Failure, { now, random }: Moment): Step {
  const { policy } = state;
  const failures = state.failures + 1;
  const fatal = policy.fatalCodes.includes(exit?.code ?? -1);
  const next = (phase: Phase): Step => step({ ...state, failures, phase }, { type: 'findCause', fatal });
  if (fatal) return next({ name: 'halted', state: 'failed', reason, fatal });
  if (failures >= policy.maxFailures) {
    const gaveUp = t('{reason} It failed {count} times in a row, so Clawtray stopped trying.', {
      reason,
      count: failures,
    });
    return next({ name: 'halted', state: 'failed', reason: gaveUp });
  }
  return next({
    name: 'idle',
    notBefore: noticedLate ? 0 : now + retryDelay(policy, failures, random),
    failure: reason,
  });
}

export function causeFound(state: State, lastLines: string[], explanation: string | undefined): Step {
  const { phase } = state;
  if (phase.name === 'halted') {
    const reason = explanation ?? phase.reason;
    const halted = { ...state, phase: { ...phase, reason } };
    return step(showOutage(halted, 'failed', { reason, fatal: phase.fatal ?? false, lastLines }), waitFor(0));
  }
  if (phase.name !== 'idle' || !phase.failure) return step(state, waitFor(0));
  return step(showOutage(state, 'backoff', { reason: phase.failure, lastLines }), waitFor(0));
}

export function describeExit(exit: Exit | undefined): string {
  if (exit?.signal) return t('It was ended by {signal}.', { signal: exit.signal });
  return exit
    ? t('It ended with exit code {code}.', { code: exit.code ?? '?' })
    : t('It ended unexpectedly.');
}
