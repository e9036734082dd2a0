// The conversations in which something is running now.
import { observable, type Watched } from '../../../../common/observable.ts';
import { nameOf } from '../../../../common/text.ts';
import { toOurTime } from '../../../openclaw/api/clock.ts';
import { ifOffered } from '../../../openclaw/api/errors.ts';
import {
  isRunning,
  listRunningSessions,
  type Session,
  type SessionName,
} from '../../../openclaw/api/sessions.ts';
import type { Link } from '../../../openclaw/connection/connection.ts';
import { agentOf, conversationOf, isProbe } from './keys.ts';

export interface Work {
  sessionKey: string;
  agentId: string | null;
  name: string;
  since: number | null;
}

export interface Working extends Watched<Work[]> {
  find(name: SessionName): Work | undefined;
  /** `rows` have just been listed. The gateway is asked for all that run if those leave out one that `mayRun`. */
  update(rows: Session[], mayRun: SessionName[] | 'any'): Promise<void>;
  clear(): void;
}

const MOST = 100;

const isSame = (a: SessionName, b: SessionName): boolean =>
  conversationOf(a.key) === conversationOf(b.key) && agentOf(a) === agentOf(b);
const nameOfWork = ({ sessionKey: key, agentId }: Work): SessionName => ({ key, agentId });

export function trackWorking(link: Link): Working {
  const state = observable<Work[]>([]);
  const workOf = (row: Session): Work => ({
    sessionKey: conversationOf(row.key),
    agentId: agentOf(row) ?? null,
    // OpenClaw ends a chat's name with its id.
    name: nameOf(
      row.label ?? row.displayName?.replace(/(?<=.) id:\S+$/, '') ?? row.key.replace(/^agent:/, ''),
    ),
    since: row.status === 'running' && row.startedAt ? toOurTime(link, row.startedAt) : null,
  });
  return {
    ...state,
    find: (name) => state.get().find((work) => isSame(nameOfWork(work), name)),
    async update(rows, mayRun) {
      const isListed = (name: SessionName): boolean => rows.some((row) => isSame(row, name));
      const isEnough = mayRun !== 'any' && [...mayRun, ...state.get().map(nameOfWork)].every(isListed);
      const all = isEnough ? rows : ((await ifOffered(listRunningSessions(link)))?.rows ?? []);
      const working = all.filter((row) => isRunning(row) && !isProbe(row.key)).map(workOf);
      state.set(working.slice(0, MOST).toSorted((a, b) => a.sessionKey.localeCompare(b.sessionKey)));
    },
    clear: () => state.set([]),
  };
}
