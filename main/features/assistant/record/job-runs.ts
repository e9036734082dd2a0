// Joins each run of a job to its agent's run, or makes it an entry of its own where it had none. Pure.
import { nameOf } from '../../../../common/text.ts';
import type { JobOutcome, JobRun } from '../../../openclaw/api/jobs.ts';
import { INTERRUPTED, STOPPED } from '../causes.ts';
import { isHeartbeat, jobName } from './describe.ts';
import { errorOf } from './ending.ts';
import type { Facts } from './facts.ts';
import { conversationOf, jobOf } from './keys.ts';
import type { Run, RunError } from './run.ts';

/** With its start by our clock. */
export type TimedJobRun = JobRun & { at: number };

export interface Beat {
  at: number;
  status: string;
  reason?: string | null;
  message?: string | null;
  hasSpoken: boolean;
}

const SLACK_MS = 1000;
const BEAT_MS = 10_000;

export const idOfJobRun = ({ jobId, runAtMs }: JobRun): string => `job:${jobId}:${runAtMs}`;

export const isDuring = ({ at: began, durationMs }: TimedJobRun, at: number): boolean =>
  at >= began - SLACK_MS && at <= began + (durationMs ?? 0) + SLACK_MS;

/** A job for the main conversation wakes the agent there, as a heartbeat does. */
export const wasWoken = ({ prompt, key }: Facts): boolean =>
  !jobOf(key) && ['heartbeat', 'cron'].includes(prompt?.source ?? '');

export function isRunOf(ran: TimedJobRun, job: JobOutcome | undefined, facts: Facts): boolean {
  if (!isDuring(ran, facts.at) || (facts.job && idOfJobRun(facts.job) !== idOfJobRun(ran))) return false;
  if (jobOf(facts.key) || ran.sessionKey)
    return jobOf(facts.key) === ran.jobId || conversationOf(ran.sessionKey ?? '') === facts.key;
  const wakes = ran.status !== 'skipped' && job?.payload?.kind !== 'command';
  return wakes && wasWoken(facts) && (job?.agentId ?? facts.agent) === facts.agent;
}

export function deliveryOfJob({
  status,
  delivered,
  deliveryError,
}: JobRun): Pick<Run, 'delivered' | 'deliveryError'> {
  if (status !== 'ok') return {};
  // An answer that is silence is not delivered either, and has no error.
  return deliveryError ? { delivered: false, deliveryError } : delivered ? { delivered } : {};
}

/** Of a run that a heartbeat or a job for the main conversation began. Only a job has asked for its words to arrive. */
export function deliveryOfWaking(
  run: Run,
  beats: Beat[],
): Pick<Run, 'delivered' | 'deliveryError' | 'isLost'> {
  const beat = beats.find(({ at }) => at >= run.endedAt! && at < run.endedAt! + BEAT_MS);
  if (!beat || run.outcome !== 'answered') return {};
  if (beat.status === 'sent') return { delivered: true };
  const hadNowhere =
    beat.status === 'failed' ||
    (beat.status === 'skipped' && beat.hasSpoken && /route|target|channel/.test(beat.reason ?? ''));
  return run.trigger === 'job' && hadNowhere
    ? { delivered: false, deliveryError: beat.message ?? beat.reason ?? beat.status, isLost: true }
    : {};
}

/** The gateway gives every error a reason as if it were a provider's, also a chat's refusal or the job's own time limit. */
function errorOfJobRun({ error: words, errorReason }: JobRun, job: JobOutcome | undefined): RunError {
  const kind = job?.payload?.kind;
  const reason = kind === 'agentTurn' && errorReason !== 'timeout' ? errorReason : undefined;
  const error = errorOf({ words: words ?? undefined, reason: reason ?? undefined });
  return kind === 'command' || kind === 'script' ? { ...error, cause: 'other' } : error;
}

/** Nothing for a heartbeat that found no reason to wake the agent. */
export function describeJobRun(ran: TimedJobRun, job: JobOutcome | undefined): Run | undefined {
  const error = errorOfJobRun(ran, job);
  if (isHeartbeat(job) && ran.status !== 'error') return undefined;
  const isStopped = STOPPED.test(error.words) || INTERRUPTED.test(error.words);
  const hasFailed = ran.status === 'error' || ran.status === 'skipped' || ran.error;
  const outcome = ran.status === 'ok' ? 'answered' : isStopped ? 'stopped' : hasFailed ? 'failed' : undefined;
  const name = ran.jobName ?? ran.job?.name;
  const tokens = ran.usage?.total_tokens ?? undefined;
  return {
    id: idOfJobRun(ran),
    at: ran.at,
    endedAt: ran.at + (ran.durationMs ?? 0),
    agent: job?.agentId ?? ran.job?.agentId ?? undefined,
    trigger: isHeartbeat(job) ? 'heartbeat' : 'job',
    from: job ? jobName(job) : nameOf(name ?? ran.jobId),
    job: ran.jobId,
    ...(ran.status === 'skipped' || job?.payload?.kind === 'command'
      ? { calls: 0, tools: 0, tokens: 0, cost: 0 }
      : { tokens }),
    outcome,
    error: outcome === 'failed' ? error : undefined,
    ...deliveryOfJob(ran),
  };
}
