// Whether a job does its work, by the gateway's note of its last run and by the record. Pure.
import { t } from '../../../../common/i18n.ts';
import type { JobOutcome } from '../../../openclaw/api/jobs.ts';
import { INTERRUPTED, STOPPED, causeOf, isOfModel, type RunCause } from '../causes.ts';
import { isHeartbeat } from '../record/describe.ts';
import { isRefusal } from './undelivered.ts';

export interface JobTrouble {
  kind: 'failed' | 'skipped' | 'undelivered' | 'interrupted' | 'given-up' | 'overdue';
  /** How many runs in a row. */
  count: number;
  words: string;
  cause: RunCause;
}

/** A job that runs again within this time has that run as its retry. */
const RETRY_SOON_MS = 61 * 60_000;
/** A reminder that was lost before this is no news. */
const ONE_OFF_MS = 7 * 24 * 3600_000;
const OVERDUE_MS = 15 * 60_000;

export interface JobTimes {
  /** By the gateway's clock. */
  now: number;
  /** For how long the gateway has been seen awake. */
  awakeMs: number;
  /** The job's latest runs in the record whose reports were not delivered. */
  undelivered: number;
}

export function troubleOf(job: JobOutcome, { now, awakeMs, undelivered }: JobTimes): JobTrouble | undefined {
  const { enabled, declarationKey, schedule, state: last } = job;
  if (!last) return undefined;
  const trouble = (kind: JobTrouble['kind'], count: number, given?: string | null): JobTrouble => {
    const words = given ?? t('The gateway gives no reason.');
    return {
      kind,
      count,
      words,
      cause: kind === 'undelivered' ? 'other' : causeOf(words, last.lastErrorReason),
    };
  };
  const errors = last.consecutiveErrors ?? (last.lastRunStatus === 'error' ? 1 : 0);
  if (enabled === false && last.autoDisabled) return trouble('given-up', errors, last.lastError);
  // A one-off job is turned off by its run, however that went.
  const isUsedUp = schedule?.kind === 'at' && now - (last.lastRunAtMs ?? 0) < ONE_OFF_MS;
  if (enabled === false && !isUsedUp) return undefined;
  const dueIn = enabled === false ? Infinity : (last.nextRunAtMs ?? Infinity) - now;
  const isTold = (count: number): boolean => count > 1 || dueIn > RETRY_SOON_MS;

  if (last.lastRunStatus === 'skipped') {
    const skipped = trouble(
      'skipped',
      last.consecutiveSkipped ?? 1,
      last.lastError ?? last.lastDiagnosticSummary,
    );
    // OpenClaw's own jobs are skipped whenever there is nothing to do, with a code for the reason.
    const isRoutine = (isHeartbeat(job) || declarationKey) && !isOfModel(skipped.cause);
    if (!isRoutine && isTold(skipped.count)) return skipped;
  } else if (errors) {
    if (INTERRUPTED.test(last.lastError ?? ''))
      return dueIn > RETRY_SOON_MS ? trouble('interrupted', 1, last.lastError) : undefined;
    if (!STOPPED.test(last.lastError ?? '') && isTold(errors))
      return trouble('failed', errors, last.lastError);
  } else if (last.lastDeliveryError && (isRefusal(last.lastDeliveryError) || isTold(undelivered)))
    return trouble('undelivered', Math.max(undelivered, 1), last.lastDeliveryError);

  const isOverdue = !declarationKey && !last.runningAtMs && Math.min(-dueIn, awakeMs) > OVERDUE_MS;
  return isOverdue
    ? trouble('overdue', 1, t('The job is past its scheduled time, and the gateway has not started it.'))
    : undefined;
}
