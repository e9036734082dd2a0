// Ends all that the gateway is working on, and looks again to see what is left.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import {
  hasProcesses,
  hasTasks,
  listProcesses,
  listTasks,
  unknownWork,
  type BackgroundWork,
} from '../../openclaw/api/background.ts';
import { failureOf } from '../../openclaw/api/errors.ts';
import { readActivity } from '../../openclaw/api/gateway.ts';
import {
  abortRun,
  listAllSessions,
  listRunningSessions,
  sessionIdentity,
  type Session,
} from '../../openclaw/api/sessions.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';

/** What was not seen to end, each in words. */
export interface WorkLeft {
  /** It ends with the gateway's process, which may take it up again at its next start. */
  inGateway: string[];
  /** It may go on without the gateway. */
  detached: string[];
}

/** A gateway that does not answer is stopped all the same. A busy one takes seconds, and would resume its runs later. */
const SILENCE_MS = 10_000;
/** For one that does answer. */
const LONGEST_MS = 30_000;
/** Work takes a moment to end after the gateway has agreed. */
const ROUND_WAITS_MS = [200, 400, 800, 1600, 3200];
const AT_ONCE = 8;

/** Stops what `list` gives, until it gives nothing. Resolves to what it still gave at the end. */
async function endAll(list: () => Promise<BackgroundWork[]>): Promise<string[]> {
  const refusals = new Map<string, string | undefined>();
  let left = await list();
  for (const ms of ROUND_WAITS_MS) {
    if (!left.length) break;
    await Promise.all(left.map(async ({ id, stop }) => refusals.set(id, await stop().catch(messageOf))));
    await sleep(ms);
    left = await list();
  }
  return left.map(({ id, name }) => `${nameOf(name)}: ${refusals.get(id) ?? t('It is still running.')}`);
}

const runOf = (link: Link, session: Session): BackgroundWork => ({
  id: sessionIdentity(session),
  name: session.label ?? session.displayName ?? session.key,
  stop: () => abortRun(link, session, true).then(() => undefined),
});

const partlyListed = (name: string): string =>
  t('The gateway did not list all of the commands that {name} is running.', { name: nameOf(name) });

/** An idle conversation may have processes too, so each is asked about. */
async function endProcesses(link: Link): Promise<string[]> {
  const { rows, unknown } = await listAllSessions(link);
  const waiting = [...rows, ...unknown.flatMap(({ id }) => (id ? { key: id } : []))];
  const left = unknown.flatMap(({ id, name }) => (id ? [] : partlyListed(name)));
  async function takeTurns(): Promise<void> {
    for (let next; (next = waiting.shift());) {
      const session = next;
      let isWhole = true;
      const list = async (): Promise<BackgroundWork[]> => {
        const found = await listProcesses(link, session);
        isWhole = found.isWhole;
        return found.running;
      };
      left.push(...(await endAll(list).catch((error) => [`${nameOf(session.key)}: ${failureOf(error)}`])));
      if (!isWhole) left.push(partlyListed(session.key));
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, takeTurns));
  return left;
}

/** The gateway's own account of what it still has in hand, which covers kinds of work that we have no list of. */
async function stillBusyWith(link: Link, tryAgain: () => Promise<unknown>): Promise<string[]> {
  for (const ms of [...ROUND_WAITS_MS, 0]) {
    const { safe = true, blockers = [] } = (await readActivity(link)) ?? {};
    // Those are requests of its clients, ours among them.
    const work = blockers.filter(({ kind }) => kind !== 'root-request').map(({ message }) => message);
    if (!safe && !blockers.length) work.push(`${t('Working')}: ${t('Clawtray cannot read this entry.')}`);
    if (!work.length || !ms) return work;
    await sleep(ms);
    await tryAgain();
  }
  return [];
}

export async function abortWork(link: Link): Promise<WorkLeft> {
  let hasAnswered = false;
  const givenUp = sleep(SILENCE_MS)
    .then(() => (hasAnswered ? sleep(LONGEST_MS - SILENCE_MS) : undefined))
    .then(() => [t('The gateway has not answered yet.')]);
  const attempt = (work: Promise<string[]>): Promise<string[]> =>
    Promise.race([work.catch((error) => [failureOf(error)]), givenUp]);

  async function listRuns(): Promise<BackgroundWork[]> {
    const { rows, unknown } = await listRunningSessions(link).finally(() => (hasAnswered = true));
    return [...rows.map((session) => runOf(link, session)), ...unknown.map(unknownWork)];
  }

  const wasConnected = isConnected(link);
  const [runs, tasks, processes] = await Promise.all([
    attempt(endAll(listRuns)),
    hasTasks(link) ? attempt(endAll(() => listTasks(link))) : [],
    hasProcesses(link) ? attempt(endProcesses(link)) : [],
  ]);
  // A command that ends wakes its conversation, which starts another run.
  const abortLateRuns = (): Promise<string[]> => endAll(listRuns);
  const named = [...(runs.length ? runs : await attempt(abortLateRuns())), ...tasks];
  const rest = named.length || processes.length ? [] : await attempt(stillBusyWith(link, abortLateRuns));
  // A method may also have turned out to be unknown just now.
  const isBlind = wasConnected && isConnected(link) && !hasTasks(link) && !hasProcesses(link);
  const blind = isBlind
    ? [t('This version of OpenClaw cannot list or stop commands that run in the background.')]
    : [];
  return { inGateway: [...new Set([...named, ...rest])], detached: [...new Set([...processes, ...blind])] };
}
