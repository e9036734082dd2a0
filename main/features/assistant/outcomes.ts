// What the ends of runs add up to: the failures that no good answer has followed. Pure.
import { RESTING, isLasting, type RunCause } from './causes.ts';

/** The end of one run, or a retry within it. Times are the gateway's. */
export interface Outcome {
  /** Several events tell of one run. */
  run: string;
  agent: string;
  provider?: string;
  at: number;
  /** It had no conversation behind it. */
  isCheck?: boolean;
  /** Absent for a good answer. `persistent`: it has been tried more than once, or was asked for as a check. */
  error?: { cause: RunCause; words: string; persistent: boolean };
}

export interface RunFailure {
  cause: RunCause;
  words: string;
  agent: string;
  provider: string | null;
  /** The latest of them. */
  run: string;
  at: number;
  /** It is more than one passing error. */
  outage: boolean;
}

const MOST = 20;

/** Another agent's answer from another provider says nothing of this failure. */
const isAbout = (failure: RunFailure, { agent, provider, isCheck }: Outcome): boolean =>
  failure.cause === 'context'
    ? failure.agent === agent && !isCheck
    : failure.agent === agent || (failure.provider !== null && failure.provider === provider);

export function withOutcome(failures: RunFailure[], outcome: Outcome): RunFailure[] {
  const { run, agent, provider = null, at, error } = outcome;
  if (!error) return failures.filter((failure) => failure.at > at || !isAbout(failure, outcome));
  const before = failures.find((failure) => failure.agent === agent);
  const isSameRun = before?.run === run;
  // A later event of the same run, or a key that is being rested, tells less than what is known already.
  const keepsCause =
    before &&
    ((isSameRun && error.cause === 'other') || (RESTING.test(error.words) && before.cause !== 'other'));
  // Nor does one odd error replace a cause that has not gone away.
  const told =
    keepsCause || (before?.outage && error.cause === 'other' && before.cause !== 'other') ? before : error;
  const outage =
    isLasting(told.cause) || error.persistent || (before !== undefined && (before.outage || !isSameRun));
  const failure = {
    cause: told.cause,
    words: told.words,
    agent,
    provider: provider ?? (told === before ? before.provider : null),
    run,
    at,
    outage,
  };
  return [...failures.filter((other) => other !== before), failure].slice(-MOST);
}
