// Conversations with a permission mode of their own, which passes the agent's command policy by.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Grant } from './grant.ts';
import type { Plain } from './plain.ts';

const text = z.string().nullish();
const row = z.object({ key: z.string(), label: text, permissionMode: text, spawnedBy: text });
const page = z.object({ sessions: z.array(row), nextOffset: z.number().nullish() });
const change = z.object({ sessionKey: text, permissionMode: text, session: row.nullish().catch(undefined) });

const PAGE_SIZE = 250;
/** The latest come first, and a change of mode makes a conversation the latest. */
const MOST = 5000;

const looseMode = (mode: string | null | undefined): string | undefined =>
  mode === 'full' || mode === 'workspace' ? mode : undefined;

export interface Conversations {
  read(): Promise<Grant[]>;
  /** Whether a `sessions.changed` event tells of another mode than was read. Most are about runs. */
  isNews(payload: unknown): boolean;
}

/** `isPolicyLoose` says whether some agent's commands run unasked anyway. */
export function conversationsOf(link: Link, plain: Plain, isPolicyLoose: () => boolean): Conversations {
  let modes = new Map<string, string>();

  function grantOf({ key, label, permissionMode, spawnedBy }: z.output<typeof row>): Grant {
    const isFull = permissionMode === 'full';
    const name = plain(label || key, 60);
    return {
      kind: 'policy',
      key: ['conversation', key],
      title: isFull
        ? t('In the conversation {name}, commands run without asking', { name })
        : t('In the conversation {name}, a model decides which commands run', { name }),
      detail: t('{key} has the permission mode “{mode}”.', { key: plain(key, 200), mode: permissionMode! }),
      powers: isFull ? ['reviewer', 'any'] : ['reviewer'],
      // A subagent inherits its mode, and `workspace` is stricter than a policy that asks nothing.
      routine: Boolean(spawnedBy && modes.get(spawnedBy)) || (!isFull && isPolicyLoose()),
      // `guarded` keeps it within its folder, as `workspace` does.
      revoke: async () =>
        void (await link.request('sessions.patch', { key, permissionMode: isFull ? null : 'guarded' })),
    };
  }

  return {
    async read() {
      if (link.has('sessions.subscribe')) await link.request('sessions.subscribe');
      const loose: z.output<typeof row>[] = [];
      for (let offset = 0; offset < MOST;) {
        const params = { limit: PAGE_SIZE, includeGlobal: true, ...(offset && { offset }) };
        const { sessions, nextOffset } = page.parse(await link.request('sessions.list', params));
        loose.push(...sessions.filter(({ permissionMode }) => looseMode(permissionMode)));
        offset = nextOffset && nextOffset > offset ? nextOffset : MOST;
      }
      modes = new Map(loose.map(({ key, permissionMode }) => [key, permissionMode!]));
      return loose.map(grantOf);
    },
    isNews(payload) {
      const { session, sessionKey, permissionMode } = change.safeParse(payload).data ?? {};
      const key = session?.key ?? sessionKey;
      return Boolean(key) && looseMode(session?.permissionMode ?? permissionMode) !== modes.get(key!);
    },
  };
}
