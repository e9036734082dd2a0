// What the gateway tells of runs as they happen, and starting one.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { event, method } from './call.ts';
import { flag, listOf, number, optionalObject, text } from './shapes.ts';

const runEvent = z.object({
  runId: z.string(),
  sessionKey: text,
  agentId: text,
  stream: z.string(),
  ts: number,
  data: z.object({
    phase: text,
    error: text,
    reason: text,
    attempt: number,
    aborted: flag,
    /** Of a `fallback`: the models that were passed over. */
    attempts: listOf(z.object({ provider: z.string(), model: z.string(), error: text, reason: text })),
    stopReason: text,
    livenessState: text,
    errorObservation: optionalObject({ provider: text, model: text, failoverReason: text }),
    terminalReceipt: optionalObject({ effective: z.object({ provider: text, model: text }) }),
  }),
});
export type RunEvent = z.output<typeof runEvent>;

const start = method({ name: 'agent', params: ['message', 'sessionKey', 'deliver', 'idempotencyKey'] });

/** A run's start, retries and end. The other streams are pieces of its text and its tools' output. */
export const onRunEvent = event({ names: ['agent'], payload: runEvent }, (payload) =>
  ['lifecycle', 'run_status'].includes((payload as RunEvent | null)?.stream ?? ''),
);

/** What became of the agent's words once it was woken. A `preview` means that it had something to say. */
export const onHeartbeat = event({
  names: ['heartbeat'],
  payload: z
    .object({ ts: z.number(), status: z.string(), reason: text, message: text, preview: text })
    .transform(({ preview, ...beat }) => ({ ...beat, hasSpoken: Boolean(preview) })),
});

export const onChatError = event(
  { names: ['chat'], payload: z.object({ sessionKey: z.string(), errorMessage: z.string() }) },
  (payload) => Boolean((payload as { errorMessage?: unknown } | null)?.errorMessage),
);

/** Its answer goes to the conversation's chat. */
export const startRun = (link: Link, sessionKey: string, message: string): Promise<void> =>
  start(link, { message, sessionKey, deliver: true, idempotencyKey: randomUUID() });
