// Work that goes on beside conversations. Some releases keep it as tasks, and others as each conversation's processes.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import type { SessionName } from './sessions.ts';
import { flag, rowsOf, text, type UnknownRow } from './shapes.ts';

/** A job, a subagent or a command that has not ended. */
export interface BackgroundWork {
  id: string;
  name: string;
  /** Resolves to the gateway's reason if it refuses. Only another list shows that it has ended. */
  stop(): Promise<string | undefined>;
}

const listTaskPage = method({
  name: 'tasks.list',
  params: ['status', 'limit', 'cursor'],
  reply: z.object({ tasks: rowsOf(z.object({ id: z.string(), title: text })), nextCursor: text }),
});
const cancelTask = method({
  name: 'tasks.cancel',
  params: ['taskId'],
  reply: z.object({ cancelled: flag, reason: text }),
});
const listProcessPage = method({
  name: 'sessions.processes.list',
  params: ['key', 'agentId'],
  reply: z.object({
    sessionId: text,
    truncated: flag,
    processes: rowsOf(
      z.object({ processId: z.string(), instanceId: z.string(), name: text, status: text }),
      'processId',
    ),
  }),
});
const stopProcess = method({
  name: 'sessions.processes.stop',
  params: ['key', 'agentId', 'sessionId', 'processId', 'instanceId'],
  reply: z.object({ requested: flag }),
});

const PAGE_SIZE = 500;
const MOST_PAGES = 20;
const TRIES = 6;
const RETRY_MS = 250;
/** Any other state, known or not, may be running. */
const ENDED = ['completed', 'failed', 'killed'];

export const hasTasks = (link: Link): boolean => listTaskPage.isOffered(link) && cancelTask.isOffered(link);
export const hasProcesses = (link: Link): boolean =>
  listProcessPage.isOffered(link) && stopProcess.isOffered(link);

const refusal = (reason?: string | null): string => reason ?? t('The gateway gives no reason.');

export const unknownWork = ({ key: id, name }: UnknownRow): BackgroundWork => ({
  id,
  name,
  stop: async () => t('Clawtray cannot read this entry.'),
});

async function listTasksOnce(link: Link): Promise<BackgroundWork[]> {
  const taskOf = (id: string, name: string): BackgroundWork => ({
    id,
    name,
    async stop() {
      const { cancelled, reason } = await cancelTask(link, { taskId: id });
      return cancelled ? undefined : refusal(reason);
    },
  });
  const all: BackgroundWork[] = [];
  let cursor: string | undefined;
  for (let page = 0; page < MOST_PAGES && (!page || cursor); page++) {
    const reply = await listTaskPage(link, { status: ['queued', 'running'], limit: PAGE_SIZE, cursor });
    all.push(
      ...reply.tasks.rows.map(({ id, title }) => taskOf(id, title ?? id)),
      ...reply.tasks.unknown.map(({ key, name }) => taskOf(key, name)),
    );
    cursor = reply.nextCursor ?? undefined;
  }
  return all;
}

/** While tasks keep changing, the gateway asks to be asked again, or drops its cursor. */
export async function listTasks(link: Link): Promise<BackgroundWork[]> {
  for (let tries = 1; ; tries++) {
    try {
      return await listTasksOnce(link);
    } catch (error) {
      const { retryable, message } = error as Error & { retryable?: boolean };
      if (tries === TRIES || !(retryable || /cursor/i.test(message))) throw error;
      await sleep(RETRY_MS);
    }
  }
}

/** `isWhole` is false where the gateway has left some out. */
export async function listProcesses(
  link: Link,
  { key, agentId }: SessionName,
): Promise<{ running: BackgroundWork[]; isWhole: boolean }> {
  const which = { key, agentId: agentId ?? undefined };
  const { sessionId, truncated, processes } = await listProcessPage(link, which);
  const known = processes.rows
    .filter(({ status }) => !ENDED.includes(status ?? ''))
    .map(({ processId, instanceId, name }): BackgroundWork => ({
      id: `${processId} ${instanceId}`,
      name: name ?? processId,
      async stop() {
        const { requested } = await stopProcess(link, { ...which, sessionId, processId, instanceId });
        return requested ? undefined : refusal();
      },
    }));
  return { running: [...known, ...processes.unknown.map(unknownWork)], isWhole: !truncated };
}
