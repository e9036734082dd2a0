// The failed runs of one agent that no answer has disproved, and what they add up to. Pure.
import { isLasting, isOfModel, type RunCause } from '../causes.ts';
import { isAnswer, mostTelling, timeOf, type Run, type RunError } from '../record/run.ts';

export interface Failure extends RunError {
  agent: string | null;
  /** `agent`: nothing has been answered since. `conversation`: others have. `once`: it may be a passing error. */
  extent: 'agent' | 'conversation' | 'once';
  /** What Dismiss is about. */
  subject: string;
  /** The oldest first. */
  runs: Run[];
}

interface Open {
  run: Run;
  cause: RunCause;
  /** The agent has answered somebody else since. */
  isPassed: boolean;
  /** That answer came from the model that had failed. It is kept in case this conversation fails again. */
  isDisproved: boolean;
  /** Its conversation had failed in this way before, and others were answered in between. */
  isStubborn: boolean;
}

const STUBBORN_MS = 24 * 3600_000;
/** Whoever met one of these, it was not their conversation's doing. */
const OF_ALL: RunCause[] = ['install', 'database'];
const OF_CREDENTIAL: RunCause[] = ['key', 'billing'];

/** Each call of a webhook has a new conversation, so they are judged together. */
export const conversationIn = ({ trigger, session, agent, from, isCheck }: Run): string | undefined => {
  if (isCheck) return undefined;
  if (trigger === 'webhook') return `webhooks:${agent}`;
  return trigger === 'message' ? (session ?? from) : undefined;
};

/** A job's, a webhook's or a helper's own error is not the agent's. The provider's is, whoever met it. */
const isAgents = ({ run, cause }: Pick<Open, 'run' | 'cause'>): boolean =>
  !run.hasOwnModel &&
  (run.trigger === 'message' || run.isCheck || isOfModel(cause) || isLasting(cause) || false);

function afterAnswer(open: Open[], answer: Run): Open[] {
  const own = conversationIn(answer);
  const shared = open
    .filter(({ run, isPassed }) => !isPassed && own && conversationIn(run) === own)
    .map(({ cause }) => cause);
  return open.flatMap((one) => {
    const { run, cause, isPassed } = one;
    const theirs = conversationIn(run);
    const isSameModel = answer.model === run.error!.model || (!answer.hasOwnModel && !run.hasOwnModel);
    const isDisproved = isOfModel(cause) && isSameModel;
    if (own && own === theirs) return [];
    if (!theirs) return isDisproved || (!isOfModel(cause) && (run.isCheck || !answer.isCheck)) ? [] : one;
    // A check, a job or a heartbeat shows that the model answers, and not that a message would get that far.
    if (!own) return isDisproved && !one.isStubborn ? [] : one;
    // What failed in several conversations at once, and is over in one of them, was none of theirs.
    const wasShared =
      !isPassed && !one.isStubborn && !run.hasOwnModel && cause !== 'context' && shared.includes(cause);
    if (wasShared || OF_ALL.includes(cause) || (isDisproved && OF_CREDENTIAL.includes(cause))) return [];
    return { ...one, isPassed: true, isDisproved: one.isDisproved || isDisproved };
  });
}

function afterFailure(open: Open[], run: Run): Open[] {
  const { cause } = run.error!;
  const conversation = conversationIn(run);
  if (!conversation && !isAgents({ run, cause })) return open;
  const isRepeated = (other: Open): boolean =>
    other.isPassed &&
    other.cause === cause &&
    conversationIn(other.run) === conversation &&
    (!other.isDisproved || timeOf(run) - timeOf(other.run) < STUBBORN_MS);
  return [
    ...open.map((other) => (isRepeated(other) ? { ...other, isStubborn: true } : other)),
    { run, cause, isPassed: false, isDisproved: false, isStubborn: open.some(isRepeated) },
  ];
}

const isOutage = (open: Open[]): boolean =>
  open.length > 1 || open.some(({ run, cause }) => isLasting(cause) || run.error!.isPersistent);

function failureOf(open: Open[], extent: Failure['extent'], subject: string): Failure {
  const runs = open.map(({ run }) => run);
  const error = mostTelling(runs.map((run) => run.error!))!;
  return { ...error, agent: runs[0]!.agent ?? null, extent, subject, runs };
}

/** `runs` are in the order of their ends. `counts` leaves out the failures that are over for other reasons. */
export function failuresOf(runs: Run[], counts: (run: Run, subjects: string[]) => boolean): Failure[] {
  const ofAgent = `agent:${runs[0]?.agent}`;
  let open: Open[] = [];
  for (const run of runs) {
    if (isAnswer(run)) open = open.length ? afterAnswer(open, run) : open;
    else if (run.error && counts(run, [ofAgent, `conversation:${conversationIn(run)}`]))
      open = afterFailure(open, run);
  }
  // A cause that is new to a conversation, or one that does not pass, may be the whole agent's.
  const isConversations = (one: Open): boolean =>
    one.isPassed
      ? one.isStubborn || !one.isDisproved
      : !isAgents(one) || (one.isStubborn && !isLasting(one.cause));
  const own = open.filter(isConversations);
  const apart = [...new Set(own.flatMap(({ run }) => conversationIn(run) ?? []))].flatMap((conversation) => {
    const theirs = own.filter(({ run }) => conversationIn(run) === conversation);
    const isAgentsToo = open.some(
      (one) =>
        conversationIn(one.run) === conversation &&
        !one.isPassed &&
        !own.includes(one) &&
        one.cause === theirs[0]!.cause,
    );
    return isOutage(theirs) && !isAgentsToo
      ? { theirs, failure: failureOf(theirs, 'conversation', `conversation:${conversation}`) }
      : [];
  });
  const rest = open.filter((one) => !one.isPassed && !apart.some(({ theirs }) => theirs.includes(one)));
  const agents = rest.filter(isAgents);
  const whole = isOutage(agents)
    ? [failureOf(agents, 'agent', ofAgent)]
    : rest.length
      ? [failureOf(rest, 'once', ofAgent)]
      : [];
  return [...whole, ...apart.map(({ failure }) => failure)];
}
