// The gateway's own records of what it did, neither of which holds any text: its ledger of runs, which lasts, and its
// diagnostics, which are the last thousand steps of this process. Either can be turned off.
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { gatewayNow, toOurTime } from './clock.ts';
import { ifOffered } from './errors.ts';
import { listOf, number, text } from './shapes.ts';

export interface LedgerRow {
  runId: string;
  agentId: string;
  sessionKey: string;
  at: number;
  /** `started`, or how it ended: `succeeded`, `failed`, `cancelled` and so on. */
  status: string;
}

/** A step of a message on its way in or out. It names the channel, and not the conversation. */
export interface MessageStep {
  /** Unique, and the same at each reading. */
  id: string;
  /** `turn`: a message has begun a run. `handled`: the gateway is done with one. `sent`: one has gone out, or not. */
  kind: 'turn' | 'handled' | 'sent';
  channel: string;
  began: number;
  at: number;
  isError: boolean;
  /** It was a duplicate, a request to stop, a plugin's to answer or the like. */
  isExcused: boolean;
}

const activity = method({
  name: 'audit.activity.list',
  params: ['kind', 'after', 'limit', 'cursor'],
  reply: z.object({
    events: listOf(
      z.object({
        runId: z.string(),
        agentId: z.string(),
        sessionKey: z.string(),
        occurredAt: z.number(),
        status: z.string(),
      }),
    ),
    nextCursor: text,
  }),
});
const stability = method({
  name: 'diagnostics.stability',
  params: ['sinceSeq', 'limit'],
  reply: z.object({
    events: listOf(
      z.object({
        seq: z.number(),
        ts: z.number(),
        type: z.string(),
        channel: text,
        outcome: text,
        reason: text,
        durationMs: number,
        resultCount: number,
      }),
    ),
  }),
});

const PAGE_SIZE = 500;
const MOST_PAGES = 4;
const KINDS = new Map<string, MessageStep['kind']>([
  ['session.turn.created', 'turn'],
  ['message.processed', 'handled'],
  ['message.delivery.completed', 'sent'],
  ['message.delivery.error', 'sent'],
]);

/** The starts and ends of runs since then, the oldest first. Of very many, the latest. */
export async function readLedger(link: Link, since: number): Promise<LedgerRow[]> {
  const after = Math.max(0, Math.floor(since + gatewayNow(link) - Date.now()));
  const rows: LedgerRow[] = [];
  let cursor: string | undefined;
  for (let page = 0; page < MOST_PAGES && (cursor || !page); page++) {
    const reply = await ifOffered(activity(link, { kind: 'agent_run', after, limit: PAGE_SIZE, cursor }));
    for (const { occurredAt, ...row } of reply?.events ?? [])
      rows.push({ ...row, at: toOurTime(link, occurredAt) });
    cursor = reply?.nextCursor ?? undefined;
  }
  return rows.toReversed();
}

/** Those after `place`, and the place to go on from. There is none while the gateway has recorded nothing at all. */
export async function readMessageSteps(
  link: Link,
  place?: number,
): Promise<{ steps: MessageStep[]; place?: number }> {
  const { events = [] } = (await ifOffered(stability(link, { sinceSeq: place, limit: 1000 }))) ?? {};
  const steps = events.flatMap(({ seq, ts, type, channel, outcome, reason, durationMs, resultCount }) => {
    const [kind, at] = [KINDS.get(type), toOurTime(link, ts)];
    if (!kind || !channel) return [];
    const isError = outcome === 'error';
    const isExcused = !isError && (outcome === 'skipped' || Boolean(reason) || resultCount === 0);
    return { id: `${ts}-${seq}`, kind, channel, began: at - (durationMs ?? 0), at, isError, isExcused };
  });
  return { steps, place: events.length ? Math.max(...events.map(({ seq }) => seq)) : place };
}
