// After a failure: try again later, or give up. It is shown once its cause has been looked up.
import { t } from '../../../common/i18n.ts';
import { retryDelay } from '../policy.ts';
import type { Cause, Exit } from '../service.ts';
import { showHalted, showOutage, step, waitFor } from './steps.ts';
import type { Moment, Phase, State, Step } from './types.ts';

interface Failure {
  cause: Cause;
  exit?: Exit;
  /** It took a while to notice, which stands in for the delay. */
  noticedLate?: boolean;
}

export function fail(state: State, { cause, exit, noticedLate }: Failure, { now, random }: Moment): Step {
  const { policy } = state;
  const failures = state.failures + 1;
  const fatal = policy.fatalCodes.includes(exit?.code ?? -1);
  const next = (phase: Phase): Step => step({ ...state, failures, phase }, { type: 'findCause', fatal });
  if (fatal || failures >= policy.maxFailures)
    return next({ name: 'halted', state: 'failed', ...cause, fatal, gaveUp: !fatal });
  return next({
    name: 'idle',
    notBefore: noticedLate ? 0 : now + retryDelay(policy, failures, random),
    failure: cause,
  });
}

const gaveUpAfter = (count: number, reason: string): string =>
  t('{reason} It failed {count} times in a row, so Clawtray stopped restarting it.', { reason, count });

export function causeFound(state: State, lastLines: string[], found: Cause | undefined): Step {
  const { phase } = state;
  if (phase.name === 'halted') {
    const { reason: words, trouble } = found ?? phase;
    const reason = phase.gaveUp ? gaveUpAfter(state.failures, words) : words;
    const halted = { ...phase, reason, trouble, gaveUp: false };
    return step(showHalted({ ...state, phase: halted }, halted, { lastLines }), waitFor(0));
  }
  if (phase.name !== 'idle' || !phase.failure) return step(state, waitFor(0));
  const { reason, trouble = null } = found ?? phase.failure;
  return step(showOutage(state, 'backoff', { reason, trouble, lastLines }), waitFor(0));
}

export function describeExit(exit: Exit | undefined): string {
  if (exit?.signal) return t('The process was ended by the signal {signal}.', { signal: exit.signal });
  return exit
    ? t('The program exited with code {code}.', { code: exit.code ?? '?' })
    : t('The process exited unexpectedly.');
}
