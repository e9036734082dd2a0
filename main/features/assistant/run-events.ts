// Reads what the gateway says of runs, in its events and in its list of sessions.
import { t } from '../../../common/i18n.ts';
import type { RunEvent } from '../../openclaw/api/runs.ts';
import type { Session } from '../../openclaw/api/sessions.ts';
import { causeOf } from './causes.ts';
import type { Outcome } from './outcomes.ts';

/** A key such as `global` does not name its agent. */
export const agentOf = (sessionKey: string, agentId?: string | null): string =>
  /^agent:([^:]+):/.exec(sessionKey)?.[1] ?? agentId ?? 'main';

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

export function outcomeOfEvent(event: RunEvent): Outcome | undefined {
  const { runId: run, sessionKey, agentId, stream, ts, data } = event;
  if (!sessionKey || isProbe(sessionKey) || data.aborted) return undefined;
  const which = { run, agent: agentOf(sessionKey, agentId), at: ts ?? Date.now() };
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

export function outcomeOfRow(row: Session): Outcome | undefined {
  const { key, status, endedAt: at, lastRunError, lastRunId, modelProvider } = row;
  // A run that timed out is marked as aborted too.
  const wasStopped = (row.abortedLastRun || STOPPED.test(lastRunError ?? '')) && status !== 'timeout';
  if (!at || isProbe(key) || wasStopped) return undefined;
  const which = {
    run: lastRunId ?? `${key} ${at}`,
    agent: agentOf(key, row.agentId),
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
