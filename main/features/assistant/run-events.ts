// Reads what the gateway says of runs, in its events and in its list of sessions.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { causeOf } from './causes.ts';
import type { Outcome } from './outcomes.ts';

const text = z.string().nullish().catch(null);
const time = z.number().nullish().catch(null);

export const sessionRow = z.object({
  key: z.string(),
  label: text,
  displayName: text,
  status: text,
  lastRunError: text,
  lastRunId: text,
  modelProvider: text,
  startedAt: time,
  endedAt: time,
  abortedLastRun: z.boolean().nullish().catch(null),
  hasActiveRun: z.boolean().nullish().catch(null),
});
export type SessionRow = z.output<typeof sessionRow>;

export const agentEvent = z.object({
  runId: z.string(),
  sessionKey: text,
  stream: z.string(),
  ts: time,
  data: z.object({
    phase: text,
    error: text,
    reason: text,
    attempt: time,
    provider: text,
    aborted: z.boolean().nullish().catch(null),
    stopReason: text,
    livenessState: text,
    errorObservation: z.object({ provider: text, failoverReason: text }).nullish().catch(null),
    terminalReceipt: z
      .object({ effective: z.object({ provider: text }) })
      .nullish()
      .catch(null),
  }),
});
export type AgentEvent = z.output<typeof agentEvent>;

export const agentOf = (sessionKey: string): string => /^agent:([^:]+):/.exec(sessionKey)?.[1] ?? 'main';

/** A test of some key or model, by us or anyone, which may not be the one in use. */
export const isProbe = (sessionKey: string): boolean =>
  /:(setup-inference|internal-session-effects):/.test(sessionKey);

/** The gateway tries up to ten times over two minutes. By this try it has failed for about twenty seconds. */
export const PERSISTENT_TRY = 6;

export function stillRetrying(attempt: number, reason: string | null | undefined): Outcome['error'] {
  const cause = causeOf('', reason);
  if (!(attempt >= PERSISTENT_TRY) || cause === 'other') return undefined;
  return {
    cause,
    words: t('The gateway has tried {count} times, and is still trying.', { count: attempt - 1 }),
    persistent: true,
  };
}

/** How a run that somebody stopped between two tries is recorded. */
const STOPPED = /^aborted\b|OPENCLAW_DIRECT_ABORT/;

/** A job's or a helper's own error is not the assistant's. The provider's is, whoever met it. */
function failed(sessionKey: string, words: string, reason?: string | null): Outcome['error'] {
  const cause = causeOf(words, reason);
  const isBackground = /:(cron|subagent|hook):/.test(sessionKey);
  const isProviders = !['other', 'context', 'install', 'database'].includes(cause);
  return isBackground && !isProviders ? undefined : { cause, words, persistent: false };
}

export function outcomeOfEvent({
  runId: run,
  sessionKey,
  stream,
  ts,
  data,
}: AgentEvent): Outcome | undefined {
  if (!sessionKey || isProbe(sessionKey) || data.aborted) return undefined;
  const which = { run, agent: agentOf(sessionKey), at: ts ?? Date.now() };
  if (stream === 'run_status' && data.phase === 'retrying') {
    const error = stillRetrying(data.attempt ?? 0, data.reason);
    return error && { ...which, error };
  }
  if (stream !== 'lifecycle') return undefined;
  if (data.phase === 'error' || (data.phase === 'end' && data.error)) {
    const error = failed(sessionKey, data.error ?? '', data.errorObservation?.failoverReason);
    return error && { ...which, provider: data.errorObservation?.provider ?? undefined, error };
  }
  const isAnswer =
    data.phase === 'end' &&
    data.stopReason !== 'error' &&
    !['blocked', 'abandoned'].includes(data.livenessState ?? '');
  return isAnswer ? { ...which, provider: data.terminalReceipt?.effective.provider ?? undefined } : undefined;
}

export function outcomeOfRow(row: SessionRow): Outcome | undefined {
  const { key, status, endedAt: at, lastRunError, lastRunId, modelProvider } = row;
  // A run that timed out is marked as aborted too.
  if (
    !at ||
    isProbe(key) ||
    ((row.abortedLastRun || STOPPED.test(lastRunError ?? '')) && status !== 'timeout')
  )
    return undefined;
  const which = {
    run: lastRunId ?? `${key} ${at}`,
    agent: agentOf(key),
    provider: modelProvider ?? undefined,
    at,
  };
  if (status === 'done') return which;
  const words =
    status === 'timeout'
      ? (lastRunError ?? t('It gave no answer in time.'))
      : status === 'failed' && lastRunError;
  const error = words ? failed(key, words) : undefined;
  return error && { ...which, error };
}
