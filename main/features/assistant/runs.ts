// Follows the assistant's runs: when it last answered, what it is working on, and what has failed since.
import { join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, watchField, type Watched } from '../../../common/observable.ts';
import { createTimer, waitUntil } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import { storedValue } from '../../base/stored.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { onRunEvent } from '../../openclaw/api/runs.ts';
import {
  abortRun,
  isRunning,
  listRecentSessions,
  onSessionChanged,
  subscribeToSessions,
  type Session,
  type SessionName,
} from '../../openclaw/api/sessions.ts';
import type { Resource } from '../../runtime/resource.ts';
import { plainWords } from './causes.ts';
import { watchChannelRetries } from './channel-retries.ts';
import type { AssistantDeps } from './index.ts';
import { withOutcome, type Outcome, type RunFailure } from './outcomes.ts';
import { agentOf, isProbe, outcomeOfEvent, outcomeOfRow } from './run-events.ts';

export interface Work {
  sessionKey: string;
  agentId: string;
  name: string;
  since: number | null;
}

export interface RunsState {
  answeredAt: number | null;
  working: Work[];
  failures: RunFailure[];
}

export interface Runs {
  state: Watched<RunsState>;
  reader: Resource<void>;
  /** For the result of a check, which the gateway keeps no record of. */
  checked(outcome: Omit<Outcome, 'at'>): void;
  /** Forgets the failures of every other agent, which no longer exists and so will never answer. */
  keepAgents(ids: string[]): void;
  abort(session: SessionName): Promise<void>;
  stop(): void;
}

const record = z.object({ clearedUpTo: z.number() });

const RECENT_SESSIONS = 30;
const MOST_WORK = 20;
const RESYNC_MS = 60_000;
const ABORT_MS = 15_000;
/** The end of a chat channel's run is announced before its outcome is stored, and nothing follows. */
const AFTER_END_MS = [300, 2500];

export function watchRuns({ profileHome, alerts, redactor, gateway: { link } }: AssistantDeps): Runs {
  const state = observable<RunsState>({ answeredAt: null, working: [], failures: [] });
  // A session keeps its last error for ever, so without this one that a check has cleared would return at each launch.
  const file = storedValue(join(profileHome, 'assistant.json'), record, { clearedUpTo: 0 }, alerts.warn);
  /** For each agent, the time of the latest outcome that has been counted. */
  const counted = new Map<string, { at: number }>();
  let subscribedIn: number | undefined;

  function count(outcome: Outcome): void {
    const { failures, answeredAt } = state.get();
    const error = outcome.error && {
      ...outcome.error,
      words: redactor.safeLine(plainWords(outcome.error.words.slice(0, 2000)), 300),
    };
    state.patch({
      failures: withOutcome(failures, { ...outcome, error }),
      answeredAt: error ? answeredAt : Math.max(answeredAt ?? 0, outcome.at),
    });
  }

  function hear(outcome: Outcome | undefined, isRow: boolean): void {
    if (!outcome || (outcome.error && isRow && outcome.at <= file.get().clearedUpTo)) return;
    const last = counted.get(outcome.agent);
    // A row repeats what the run's own events have said, and says less.
    if (isRow && last && outcome.at <= last.at) return;
    counted.set(outcome.agent, outcome);
    count(outcome);
  }

  const workOf = ({ key, agentId, label, displayName, startedAt, status }: Session): Work => ({
    sessionKey: key,
    agentId: agentOf(key, agentId),
    name: nameOf(label ?? displayName ?? key.replace(/^agent:/, '')),
    since: status === 'running' ? (startedAt ?? null) : null,
  });
  const isWorking = (row: Session): boolean => isRunning(row) && !isProbe(row.key);

  async function read(): Promise<void> {
    const { session } = link.state.get();
    if (subscribedIn !== session) await subscribeToSessions(link);
    subscribedIn = session;
    const sessions = await listRecentSessions(link, RECENT_SESSIONS);
    const outcomes = sessions.flatMap((row) => outcomeOfRow(row) ?? []);
    for (const outcome of outcomes.toSorted((a, b) => a.at - b.at)) hear(outcome, true);
    state.patch({ working: sessions.filter(isWorking).slice(0, MOST_WORK).map(workOf) });
  }

  const retries = watchChannelRetries(link, count);
  const looksAfterEnd = AFTER_END_MS.map((ms) => ({ ms, timer: createTimer(() => void reader.refresh()) }));

  function sessionChanged(row: Session, phase?: string | null, runId?: string | null): void {
    const agent = agentOf(row.key, row.agentId);
    const hasEnded = phase === 'end' || phase === 'error';
    if (runId && phase === 'start' && !isProbe(row.key)) retries.started(runId, agent);
    if (runId && hasEnded) retries.forget(runId);
    if (hasEnded && (isWorking(row) || row.status === 'running'))
      for (const { ms, timer } of looksAfterEnd) timer.set(ms);
    hear(outcomeOfRow(row), true);
    const others = state
      .get()
      .working.filter(({ sessionKey, agentId }) => sessionKey !== row.key || agentId !== agent);
    const working = isWorking(row) ? [...others, workOf(row)].slice(0, MOST_WORK) : others;
    state.patch({ working: working.toSorted((a, b) => a.sessionKey.localeCompare(b.sessionKey)) });
  }

  const keepFailures = (isKept: (failure: RunFailure) => boolean): void =>
    state.patch({ failures: state.get().failures.filter(isKept) });

  const reader = keepListed(link, { everyMs: () => RESYNC_MS, read });
  const stop = disposeAll(
    reader.stop,
    ...looksAfterEnd.map(({ timer }) => timer.dispose),
    link.state.watch(({ phase }) => phase !== 'connected' && state.patch({ working: [] })),
    // A new process has loaded the new files, and opened its database afresh.
    watchField(link.state, 'session', () =>
      keepFailures(({ cause }) => cause !== 'install' && cause !== 'database'),
    ),
    onSessionChanged(
      link,
      ({ session, agentId, phase, runId }) =>
        session && sessionChanged({ ...session, agentId: session.agentId ?? agentId }, phase, runId),
    ),
    onRunEvent(link, (told) => hear(outcomeOfEvent(told), false)),
  );

  return {
    state,
    reader,
    checked(outcome) {
      const { failures } = state.get();
      // The gateway's clock may be ahead of ours.
      const latest = Math.max(0, ...failures.map(({ at }) => at));
      count({ ...outcome, isCheck: true, at: Math.max(Date.now(), latest) });
      const cleared = failures.filter((failure) => !state.get().failures.includes(failure));
      if (outcome.error || !cleared.length) return;
      const times = cleared.map(({ agent }) => counted.get(agent)?.at ?? 0);
      file.updateEventually({ clearedUpTo: Math.max(...times, file.get().clearedUpTo) });
    },
    keepAgents: (ids) => keepFailures(({ agent }) => ids.includes(agent)),
    async abort(session) {
      const find = (): Work | undefined =>
        state
          .get()
          .working.find(
            ({ sessionKey, agentId }) =>
              sessionKey === session.key && agentId === agentOf(session.key, session.agentId),
          );
      const since = find()?.since;
      await abortRun(link, session);
      // A message that was queued may have begun another.
      const hasEnded = (): Promise<boolean> =>
        reader.refresh().then(() => !find() || find()!.since !== since);
      if (!(await waitUntil(hasEnded, ABORT_MS, 1000)))
        throw new Error(
          t(
            'The gateway agreed, but it is still running. Stop everything, in the menu, ends it for certain.',
          ),
        );
      reader.current();
    },
    stop,
  };
}
