// Conversations: listing them past the gateway's default filters, following them, and changing or stopping one.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { get, textAt } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { listAgents } from './agents.ts';
import { event, method } from './call.ts';
import { toOurTime } from './clock.ts';
import { ifOffered } from './errors.ts';
import { PAGING, pager } from './paging.ts';
import { flag, json, listOf, number, optionalObject, rowsOf, text, type Rows } from './shapes.ts';

/** A mode of another type is kept as its JSON, so that it is never taken for none. */
const mode = json
  .optional()
  .transform((value) => (value == null || typeof value === 'string' ? value : JSON.stringify(value)));

const session = z.object({
  key: z.string(),
  agentId: text,
  label: text,
  displayName: text,
  status: text,
  permissionMode: mode,
  spawnedBy: text,
  archived: flag,
  isBackground: flag,
  hasActiveRun: flag,
  abortedLastRun: flag,
  lastRunId: text,
  lastRunError: text,
  lastChannel: text,
  lastAccountId: text,
  lastTo: text,
  /** `direct`, or a kind of group, if it is with a chat. */
  chatType: text,
  modelProvider: text,
  model: text,
  /** `user` where somebody has chosen a model for this conversation alone. */
  modelOverrideSource: text,
  /** The fallback, while that answers in its model's place. */
  activeModel: text,
  startedAt: number,
  endedAt: number,
  updatedAt: number,
  lastInteractionAt: number,
});
export type Session = z.output<typeof session>;
export type SessionName = Pick<Session, 'key' | 'agentId'>;

const list = method({
  name: 'sessions.list',
  params: ['limit', 'offset', 'agentId', 'archived'],
  optional: ['includeGlobal', 'includeUnknown', 'activeOnly'],
  reply: z.object({
    sessions: rowsOf(session, 'key'),
    ...PAGING,
    defaults: optionalObject({ modelProvider: text }),
  }),
});
const subscribe = method({ name: 'sessions.subscribe' });
const patch = method({ name: 'sessions.patch', params: ['key', 'agentId', 'permissionMode'] });
const abort = method({ name: 'sessions.abort', params: ['key', 'agentId'], optional: ['clearQueued'] });
const content = z.union([z.string().transform((words) => [{ text: words }]), listOf(z.object({ text }))]);
const history = method({
  name: 'chat.history',
  params: ['sessionKey', 'agentId', 'limit'],
  reply: z.object({ messages: listOf(z.object({ role: text, content })) }),
});
const send = method({
  name: 'chat.send',
  params: ['sessionKey', 'message', 'idempotencyKey'],
  timeoutMs: 60_000,
});

/** Any other status, known or not, may be of a run. */
export const ENDED = ['done', 'failed', 'killed', 'timeout'];
const PAGE_SIZE = 250;
const MOST_SESSIONS = 100_000;
/** After a change to the config, the gateway works its whole list out again before it answers. */
const REBUILD_MS = 60_000;

/** Each agent has a conversation of these names, where every other key names its agent. */
export const isSharedKey = (key: string): boolean => key === 'global' || key === 'unknown';

export const sessionIdentity = ({ key, agentId }: SessionName): string =>
  isSharedKey(key) && agentId ? `${key} ${agentId}` : key;

export const nameParams = ({ key, agentId }: SessionName): { key: string; agentId?: string } =>
  isSharedKey(key) && agentId ? { key, agentId } : { key };

export const isRunning = ({ hasActiveRun, status }: Session): boolean => hasActiveRun ?? status === 'running';

type More = (last: Session | undefined, listed: number) => boolean;

interface Filter {
  archived?: 'all';
  activeOnly?: true;
  agentId?: string;
}

/** With a `count`, the latest so many, and so many more for as long as `isMoreWanted`. */
async function pages(
  link: Link,
  filter: Filter,
  count?: number,
  isMoreWanted?: More,
): Promise<Rows<Session>[]> {
  const params = { ...filter, includeGlobal: true, includeUnknown: true, limit: count ?? PAGE_SIZE };
  const found: Rows<Session>[] = [];
  const offsetAfter = pager();
  for (let offset = 0; ;) {
    const { sessions, ...page } = await list(link, { ...params, ...(offset && { offset }) });
    found.push(sessions);
    const ids = [...sessions.rows, ...sessions.unknown].map(({ key }) => key);
    const isEnough = count && !isMoreWanted?.(sessions.rows.at(-1), offset + count);
    const nextOffset = isEnough ? undefined : offsetAfter(offset, page, ids);
    if (!nextOffset) break;
    if (nextOffset >= MOST_SESSIONS)
      throw new Error(t('There are more than {count} conversations.', { count: MOST_SESSIONS }));
    offset = nextOffset;
  }
  // The latest come first, so one that changed between two pages has moved to the first.
  return found.length > 1 ? [...found, (await list(link, params)).sessions] : found;
}

async function collect(
  link: Link,
  filter: Filter,
  count?: number,
  isMoreWanted?: More,
): Promise<Rows<Session>> {
  const found = await pages(link, filter, count, isMoreWanted);
  const rows = found.flatMap((page) => page.rows);
  // The gateway folds all agents' `global` rows into one, unless it is asked about one agent.
  const { agents } = rows.some(({ key }) => isSharedKey(key)) ? await listAgents(link) : { agents: [] };
  for (const { id } of agents.length > 1 ? agents : [])
    for (const page of await pages(link, { ...filter, agentId: id }, count, isMoreWanted))
      rows.push(...page.rows.filter(({ key }) => isSharedKey(key)));
  return {
    rows: [...new Map(rows.map((row) => [sessionIdentity(row), row])).values()],
    unknown: [...new Map(found.flatMap((page) => page.unknown).map((row) => [row.key, row])).values()],
  };
}

/** `hasArchived` is false where the gateway does not take our way of asking for those. */
const collectAll = (link: Link, filter: Filter = {}): Promise<Rows<Session> & { hasArchived: boolean }> =>
  collect(link, { ...filter, archived: 'all' }).then(
    (found) => ({ ...found, hasArchived: true }),
    async (error) => {
      if (!/^invalid .*['/]archived\b/.test(messageOf(error))) throw error;
      return { ...(await collect(link, filter)), hasArchived: false };
    },
  );

export const canListSessions = list.isOffered;
export const canAbortRuns = abort.isOffered;

/** Archived ones too, since a message brings one back as it was. */
export const listAllSessions = (link: Link): ReturnType<typeof collectAll> => collectAll(link);

/** The latest first. */
export const listRecentSessions = async (link: Link, count: number, agentId?: string): Promise<Session[]> =>
  (await collect(link, { agentId }, count)).rows;

/** Those that have changed since then, by our clock, and a few more. Of very many, the `most` that are the latest. */
export async function listChangedSessions(link: Link, since: number, most: number): Promise<Session[]> {
  const isMoreWanted: More = (last, listed) =>
    listed < most && toOurTime(link, last?.updatedAt ?? 0) >= since;
  const count = Date.now() - since > 10 * 60_000 ? 100 : 10;
  return (await collect(link, {}, count, isMoreWanted)).rows;
}

/** With those that may be. A release that does not have the filter lists the others too. */
export async function listRunningSessions(link: Link): Promise<Rows<Session>> {
  const { rows, unknown } = await collectAll(link, { activeOnly: true });
  return {
    rows: rows.filter(
      ({ hasActiveRun, status }) =>
        status === 'running' || (hasActiveRun ?? (status && !ENDED.includes(status))),
    ),
    unknown: unknown.filter(
      ({ raw }) => get(raw, 'hasActiveRun') ?? !ENDED.includes(textAt(raw, 'status') ?? ''),
    ),
  };
}

/** The provider of the default model. An answer also shows that the gateway can read its conversations. */
export const defaultProviderOf = async (link: Link): Promise<string | undefined> =>
  (await list(link, { limit: 1 }, REBUILD_MS)).defaults?.modelProvider ?? undefined;

/** Without it, the gateway sends no changes on this connection. */
export const subscribeToSessions = (link: Link): Promise<void> => ifOffered(subscribe(link));

export const onSessionChanged = event({
  names: ['sessions.changed'],
  payload: z.object({
    session: session.nullish().catch(null),
    sessionKey: text,
    agentId: text,
    permissionMode: mode,
    phase: text,
    runId: text,
  }),
});

/** With null, the agent's own policy applies again. */
export const setPermissionMode = (
  link: Link,
  name: SessionName,
  permissionMode: 'guarded' | null,
): Promise<void> => patch(link, { ...nameParams(name), permissionMode });

/** The gateway agrees whether or not anything was running, so only another list shows the result. */
export const abortRun = (link: Link, name: SessionName, clearQueued?: true): Promise<void> =>
  abort(link, { ...nameParams(name), clearQueued });

/** Its text, if the conversation's last message is the assistant's. */
export async function lastAnswerIn(link: Link, name: SessionName): Promise<string | undefined> {
  const { key: sessionKey, agentId } = nameParams(name);
  const last = (await history(link, { sessionKey, agentId, limit: 3 })).messages.at(-1);
  return last?.role === 'assistant' ? last.content.flatMap((part) => part.text ?? []).join(' ') : undefined;
}

/** An ordinary message from the person, in their own conversation with the default agent. */
export async function sendToDefaultAgent(link: Link, message: string): Promise<void> {
  const sessionKey = `agent:${(await listAgents(link)).defaultId}:main`;
  await send(link, { sessionKey, message, idempotencyKey: randomUUID() });
}
