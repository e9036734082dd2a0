// What a conversation's transcript tells of its runs. Its text is looked at here, and only a tool's or a provider's
// error is handed on.
import { z } from 'zod';
import { sha256 } from '../../base/files.ts';
import { canonicalJson, get, textAt, type Json } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { event, method } from './call.ts';
import { toOurTime } from './clock.ts';
import { nameParams, type SessionName } from './sessions.ts';
import { flag, json, listOf, number, optionalObject, text } from './shapes.ts';

/** What a run was asked. */
export interface Prompt {
  kind: 'prompt';
  /** OpenClaw's name for what wrote it, such as `cron` or `heartbeat`, unless a person or a webhook did. */
  source?: string;
  sender?: { channel: string; accountId: string; id: string; name?: string };
}

/** One call of a model. `silence` is an answer that says that there is nothing to say. */
export interface ModelCall {
  kind: 'call';
  model: string;
  tokens?: number;
  cost?: number;
  end: 'tools' | 'text' | 'silence' | 'empty' | 'error' | 'aborted';
  error?: string;
  tools: { id: string; name: string; digest: string }[];
}

export interface ToolResult {
  kind: 'result';
  callId: string;
  digest: string;
  error?: string;
  isUnavailable: boolean;
  /** It lacked an approval, which says nothing of the tool. */
  isUnapproved: boolean;
}

/** `seq` is its place in the conversation. */
export type Entry = { seq: number; at: number; runId?: string } & (Prompt | ModelCall | ToolResult);

const part = z.object({ type: text, text, id: text, name: text, arguments: json.optional() });
const message = z.object({
  role: z.string(),
  content: z.union([z.string().transform(() => []), listOf(part)]),
  provider: text,
  model: text,
  stopReason: text,
  errorMessage: text,
  usage: optionalObject({ totalTokens: number, cost: optionalObject({ total: number }) }),
  toolCallId: text,
  isError: flag,
  details: json.optional(),
  provenance: optionalObject({ sourceTool: text, kind: text }),
  __openclaw: z.object({
    seq: z.number(),
    runId: text,
    recordTimestampMs: number,
    senderName: text,
    senderIdentity: optionalObject({ id: z.string(), pluginId: z.string(), accountId: text }),
  }),
});
type Message = z.output<typeof message>;

const read = method({
  name: 'sessions.get',
  params: ['key', 'agentId', 'limit'],
  reply: z.object({ messages: listOf(message) }),
  unlisted: true,
});
const onMessage = event({
  names: ['session.message'],
  payload: z.object({ sessionKey: z.string(), agentId: text, message }),
});

const TOKEN = '(NO_REPLY|HEARTBEAT_OK|ANNOUNCE_SKIP|REPLY_SKIP)';
/** In the middle of an answer, such a token is a word like any other. */
const SILENCE = new RegExp(`^\\P{L}*${TOKEN}\\b|\\b${TOKEN}\\P{L}*$`, 'u');
const UNAVAILABLE =
  /\b(is|are) (disabled|unavailable|not (available|configured|enabled|installed))|\bno provider\b|missing.{0,30}(api.?key|credential)/i;

const wordsIn = ({ content }: Message): string => content.map((one) => one.text ?? '').join('');
const digestOf = (value: unknown): string => sha256(canonicalJson(value)).slice(0, 12);

function promptOf({ provenance, __openclaw: { senderIdentity, senderName } }: Message): Prompt {
  const sender = senderIdentity && {
    channel: senderIdentity.pluginId,
    accountId: senderIdentity.accountId ?? 'default',
    id: senderIdentity.id,
    name: senderName ?? undefined,
  };
  const isOwn = provenance && provenance.kind !== 'external_user';
  return {
    kind: 'prompt',
    source: isOwn ? (provenance.sourceTool ?? 'other') : undefined,
    sender: sender ?? undefined,
  };
}

function endOf(told: Message, usesTools: boolean): ModelCall['end'] {
  if (told.stopReason === 'error' || told.stopReason === 'aborted') return told.stopReason;
  if (usesTools) return 'tools';
  const words = wordsIn(told).trim();
  return SILENCE.test(words) ? 'silence' : words ? 'text' : 'empty';
}

function callOf(told: Message): ModelCall {
  const tools = told.content
    .filter(({ type }) => type === 'toolCall')
    .map(({ id, name, arguments: input = null }) => ({
      id: id ?? '',
      // Most tools are called through its catalogue.
      name: (name === 'tool_call' && textAt(input, 'id')?.split(':').at(-1)) || (name ?? '?'),
      digest: digestOf([name, input]),
    }));
  return {
    kind: 'call',
    model: `${told.provider}/${told.model}`,
    tokens: told.usage?.totalTokens ?? undefined,
    cost: told.usage?.cost?.total ?? undefined,
    end: endOf(told, tools.length > 0),
    error: told.errorMessage ?? undefined,
    tools,
  };
}

function resultOf(told: Message): ToolResult {
  const details: Json | undefined = get(told.details, 'result.details') ?? told.details;
  const saysSo = get(details, 'unavailable') === true || get(details, 'disabled') === true;
  const given = textAt(details, 'error');
  const words = told.isError || saysSo || given ? (given ?? wordsIn(told)) : undefined;
  // OpenClaw wraps what came from outside in a warning to the model.
  const error = words?.replace(/^SECURITY NOTICE[^]*?\n---\n|\n<<<END_EXTERNAL[^]*/g, '').slice(0, 1000);
  return {
    kind: 'result',
    callId: told.toolCallId ?? '',
    digest: digestOf(wordsIn(told)),
    error,
    isUnavailable: saysSo || UNAVAILABLE.test(error ?? ''),
    isUnapproved: /\bapproval\b|\bexec denied\b/i.test(error ?? ''),
  };
}

function entryOf(link: Link, told: Message): Entry[] {
  const { seq, runId, recordTimestampMs: at } = told.__openclaw;
  const place = { seq, runId: runId ?? undefined, at: at ? toOurTime(link, at) : Date.now() };
  if (told.role === 'toolResult') return [{ ...place, ...resultOf(told) }];
  if (told.role === 'user') return [{ ...place, ...promptOf(told) }];
  // OpenClaw also writes its own copies of what it has sent.
  const isCall = told.role === 'assistant' && told.provider && told.provider !== 'openclaw';
  return isCall ? [{ ...place, ...callOf(told) }] : [];
}

/** The last `count` messages, the oldest first. `isWhole` if there are no earlier ones. */
export async function readTranscript(
  link: Link,
  name: SessionName,
  count: number,
): Promise<{ entries: Entry[]; isWhole: boolean }> {
  const { messages } = await read(link, { ...nameParams(name), limit: count });
  return { entries: messages.flatMap((one) => entryOf(link, one)), isWhole: messages.length < count };
}

/** Only what the dashboard would show: no tool's result, and no answer that is silence. */
export const onEntry = (link: Link, listener: (name: SessionName, entry: Entry) => void): (() => void) =>
  onMessage(link, ({ sessionKey: key, agentId, message: told }) =>
    entryOf(link, told).forEach((entry) => listener({ key, agentId }, entry)),
  );
