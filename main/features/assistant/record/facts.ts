// What the gateway has said of each recent run, in events, lists and ledgers that come in any order.
import type { JobRun } from '../../../openclaw/api/jobs.ts';
import type { LedgerRow } from '../../../openclaw/api/ledgers.ts';
import type { RunEvent } from '../../../openclaw/api/runs.ts';
import { ENDED, isRunning, type Session, type SessionName } from '../../../openclaw/api/sessions.ts';
import type { Entry, Prompt } from '../../../openclaw/api/transcript.ts';
import { agentOf, conversationOf, isProbe } from './keys.ts';
import type { RunRecord } from './store.ts';

export interface Told {
  words?: string;
  reason?: string;
  model?: string;
}

export interface Facts {
  id: string;
  /** Of its conversation. */
  key: string;
  agent: string | undefined;
  at: number;
  endedAt?: number;
  /** The latest of its lifecycle's. */
  phase?: string;
  wasAborted?: boolean;
  error?: Told;
  /** It is on that try with one model. */
  retry?: Told & { attempt: number };
  passedOver?: Told;
  answeredBy?: string;
  ledger?: string;
  /** Its conversation, as last seen while this was the latest run there. */
  row?: Session;
  /** That row is of this run's end. */
  hasRowEnded?: boolean;
  job?: JobRun;
  prompt?: Prompt;
  entries: Map<number, Entry>;
  /** The transcript has more than has been read of it. */
  isStale: boolean;
  /** Only a look at the gateway settles it, so that no verdict rests on half of what there is to know. */
  isOver: boolean;
  heardAt: number;
}

export interface RecentRuns {
  all(): Facts[];
  noteEvent(event: RunEvent): void;
  noteRow(row: Session, runId?: string | null, phase?: string | null): void;
  noteLedger(row: LedgerRow): void;
  noteEntry(name: SessionName, entry: Entry): void;
  /** Says which runs are over, of those that have not been heard from since a look `began`. */
  settle(began: number, mayRun: (name: SessionName) => boolean): void;
  /** Leaves the runs that nothing more will be heard of as they are in the record. */
  forgetOld(): void;
}

/** How long after a run's end its delivery may still fail or be made good. */
export const OPEN_MS = 10 * 60_000;
/** By this time after a run's end, the gateway has stored it and begun to send its answer. */
export const SETTLED_MS = 4000;
/** A status that is not known may be of a run that goes on. */
const LEDGER_ENDS = ['succeeded', 'failed', 'blocked', 'timed_out', 'cancelled'];
const MOST_ENDED = 200;

const modelOf = (told?: { provider?: string | null; model?: string | null } | null): string | undefined =>
  told?.provider && told.model ? `${told.provider}/${told.model}` : undefined;

/** An error alone is no end, since another model may be tried. */
export const hasEnded = ({ phase, hasRowEnded, ledger, job }: Facts): boolean =>
  Boolean(phase === 'end' || hasRowEnded || ledger || job);

export function recentRuns(record: RunRecord, ourTime: (gatewayMs: number) => number): RecentRuns {
  const recent = new Map<string, Facts>();

  function heardOf(id: string, name: SessionName, at: number): Facts | undefined {
    const known = record.find(id);
    const isClosed = known?.endedAt !== undefined && known.endedAt < Date.now() - OPEN_MS;
    if (isProbe(name.key) || (isClosed && !recent.has(id))) return undefined;
    const facts = recent.get(id) ?? {
      id,
      key: conversationOf(name.key),
      agent: agentOf(name),
      at: known?.at ?? at,
      endedAt: known?.endedAt,
      entries: new Map(),
      isStale: true,
      isOver: known?.endedAt !== undefined,
      heardAt: 0,
    };
    recent.set(id, facts);
    return Object.assign(facts, { at: Math.min(facts.at, at), agent: facts.agent ?? agentOf(name) });
  }

  function heardLive(id: string, name: SessionName, at: number, phase?: string | null): Facts | undefined {
    const facts = heardOf(id, name, at);
    if (!facts) return undefined;
    Object.assign(facts, { heardAt: performance.now(), isStale: true });
    if (phase === 'start') facts.phase = phase;
    if (!hasEnded(facts) && facts.phase !== 'error')
      Object.assign(facts, { isOver: false, endedAt: undefined });
    if (phase === 'end' || phase === 'error') facts.phase = phase;
    return facts;
  }

  function noteEvent({ runId, sessionKey: key, agentId, ts, data }: RunEvent): void {
    const at = ts ? ourTime(ts) : Date.now();
    const facts = key && heardLive(runId, { key, agentId }, at, data.phase);
    if (!facts) return;
    const [first] = data.attempts;
    const reason = data.errorObservation?.failoverReason ?? data.reason ?? undefined;
    if (data.phase === 'start') facts.error = undefined;
    if (data.phase === 'retrying') facts.retry = { attempt: data.attempt ?? 0, reason };
    if (first)
      facts.passedOver = {
        model: modelOf(first),
        words: first.error ?? '',
        reason: first.reason ?? undefined,
      };
    if (data.phase !== 'end' && data.phase !== 'error') return;
    const hasFailed =
      data.phase === 'error' ||
      data.error ||
      data.stopReason === 'error' ||
      ['blocked', 'abandoned'].includes(data.livenessState ?? '');
    facts.endedAt = at;
    facts.wasAborted = data.aborted === true;
    facts.answeredBy = modelOf(data.terminalReceipt?.effective);
    facts.error = hasFailed
      ? { words: data.error ?? undefined, reason, model: modelOf(data.errorObservation) }
      : undefined;
  }

  function noteRow(row: Session, runId?: string | null, phase?: string | null): void {
    const [startedAt, endedAt] = [row.startedAt, row.endedAt].map((at) => (at ? ourTime(at) : undefined));
    const at = startedAt ?? endedAt ?? Date.now();
    // The row may be of the run before, or of the next.
    const isIts = (row.lastRunId ?? runId) === runId;
    const live = runId && heardLive(runId, row, isIts && phase === 'start' ? at : Date.now(), phase);
    if (live) live.row = live.hasRowEnded ? live.row : row;
    if (live && (phase === 'end' || phase === 'error')) live.endedAt ??= (isIts && endedAt) || Date.now();
    if (
      !endedAt ||
      !(ENDED.includes(row.status ?? '') || (row.lastRunError && !isRunning(row) && row.status !== 'running'))
    )
      return;
    const isIt = (other: Facts): boolean =>
      other.key === conversationOf(row.key) && Math.abs((other.endedAt ?? 0) - endedAt) < 1000;
    const id = row.lastRunId ?? [...recent.values()].find(isIt)?.id ?? `${row.key} ${row.endedAt}`;
    const facts = heardOf(id, row, at);
    if (facts) Object.assign(facts, { row, endedAt, hasRowEnded: true });
  }

  for (const { id, session: key, agent: agentId, at, job } of record.get().runs)
    if (key && !id.startsWith('message:') && !id.startsWith(`job:${job}`)) heardOf(id, { key, agentId }, at);

  return {
    all: () => [...recent.values()],
    noteEvent,
    noteRow,
    noteLedger({ runId, sessionKey: key, agentId, at, status }) {
      const facts = heardOf(runId, { key, agentId }, at);
      if (facts && LEDGER_ENDS.includes(status))
        Object.assign(facts, { ledger: status, endedAt: facts.endedAt ?? at });
    },
    noteEntry(name, entry) {
      if (entry.runId) heardLive(entry.runId, name, entry.at)?.entries.set(entry.seq, entry);
    },
    settle(began, mayRun) {
      for (const facts of [...recent.values()].filter(({ isOver, heardAt }) => !isOver && heardAt < began)) {
        const hasGivenUp = facts.phase === 'error' && Date.now() - facts.endedAt! > SETTLED_MS;
        facts.isOver = hasEnded(facts) || hasGivenUp || !mayRun({ key: facts.key, agentId: facts.agent });
        facts.isStale = true;
        if (facts.isOver) facts.endedAt ??= Math.max(facts.at, [...facts.entries.values()].at(-1)?.at ?? 0);
      }
    },
    forgetOld() {
      const ended = [...recent.values()]
        .filter(({ isOver, isStale }) => isOver && !isStale)
        .toSorted((a, b) => b.endedAt! - a.endedAt!);
      for (const [index, { id, endedAt }] of ended.entries())
        if (index >= MOST_ENDED || endedAt! < Date.now() - OPEN_MS) recent.delete(id);
    },
  };
}
