// Conversations with a permission mode of their own, which passes the agent's command policy by.
import { t } from '../../../common/i18n.ts';
import type { Dispose } from '../../../common/observable.ts';
import { get } from '../../base/json.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import {
  isSharedKey,
  listAllSessions,
  onSessionChanged,
  sessionIdentity,
  setPermissionMode,
  subscribeToSessions,
  type Session,
} from '../../openclaw/api/sessions.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Grant } from './grant.ts';
import { paragraph, type Plain } from './plain.ts';
import { placeholder, unknownGrant } from './unknown.ts';

/** Any other mode, known or not, may let commands run unasked. */
const STRICT_MODES = ['read-only', 'guarded'];

const looseMode = (mode: string | null | undefined): string | undefined =>
  mode && !STRICT_MODES.includes(mode) ? mode : undefined;

export interface Conversations {
  read(): Promise<Grant[]>;
  /** Calls `listener` when the gateway tells of another mode than was read. Most of its events are about runs. */
  watch(listener: () => void): Dispose;
}

function titleOf(mode: string, name: string): string {
  if (mode === 'full') return t('In the conversation {name}, commands run without asking', { name });
  if (mode === 'workspace')
    return t('In the conversation {name}, a model decides which commands run', { name });
  return t('In the conversation {name}, Clawtray cannot tell whether commands run without asking', { name });
}

const archivedUnlisted = (): Grant =>
  placeholder(
    'policy',
    'archived',
    t('Archived conversations cannot be listed'),
    t('A new message reopens an archived conversation, with its earlier permission mode.'),
  );

/** `isPolicyLoose` says whether some agent's commands run unasked anyway. */
export function conversationsOf(link: Link, plain: Plain, isPolicyLoose: () => boolean): Conversations {
  let modes = new Map<string, string>();

  function grantOf(session: Session, defaultAgent: string | undefined): Grant {
    const { key, agentId, label, spawnedBy, archived } = session;
    const mode = session.permissionMode!;
    const isReviewed = mode === 'workspace';
    const isAnotherAgents = isSharedKey(key) && agentId && agentId !== defaultAgent;
    const name = isAnotherAgents ? `${key} (${agentId})` : key;
    return {
      kind: 'policy',
      key: ['conversation', key, ...(isAnotherAgents ? [agentId] : [])],
      title: titleOf(mode, plain(label || name, 60)),
      detail: paragraph(
        t('{key} has the permission mode “{mode}”.', { key: plain(name, 200), mode: plain(mode, 60) }),
        archived && t('The conversation is archived. The next message reopens it with that mode.'),
      ),
      powers: isReviewed ? ['reviewer'] : ['reviewer', 'any'],
      // A subagent inherits its mode, and `workspace` is stricter than a policy that asks nothing.
      routine: Boolean(spawnedBy && modes.get(spawnedBy)) || (isReviewed && isPolicyLoose()),
      // `guarded` keeps it within its folder, as `workspace` does.
      revoke: () => setPermissionMode(link, session, mode === 'full' ? null : 'guarded'),
    };
  }

  return {
    async read() {
      await subscribeToSessions(link);
      const { rows, unknown, hasArchived } = await listAllSessions(link);
      const loose = rows.filter(({ permissionMode }) => looseMode(permissionMode));
      const agents = loose.some(({ key }) => isSharedKey(key)) ? await listAgents(link) : undefined;
      modes = new Map(loose.map((session) => [sessionIdentity(session), session.permissionMode!]));
      return [
        ...loose.map((session) => grantOf(session, agents?.defaultId)),
        ...unknown.map((row): Grant => {
          const grant = { ...unknownGrant('policy', row, plain), key: ['conversation', row.key] };
          const mode = get(row.raw, 'permissionMode');
          // A conversation is no grant unless it has a loose mode.
          return mode == null || STRICT_MODES.some((strict) => strict === mode)
            ? { ...grant, routine: true }
            : { ...grant, powers: ['reviewer', 'any'] };
        }),
        ...(hasArchived ? [] : [archivedUnlisted()]),
      ];
    },
    watch: (listener) =>
      onSessionChanged(link, ({ session, sessionKey, agentId, permissionMode }) => {
        const key = session?.key ?? sessionKey;
        const known = key && modes.get(sessionIdentity({ key, agentId: session?.agentId ?? agentId }));
        if (key && looseMode(session?.permissionMode ?? permissionMode) !== known) listener();
      }),
  };
}
