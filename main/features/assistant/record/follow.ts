// Keeps the record up with the gateway. An event notes what it says and prompts a look; a look reads what has changed
// since the last, which after a gap is just more.
import { disposeAll } from '../../../../common/observable.ts';
import { readChannels } from '../../../openclaw/api/channels.ts';
import { toOurTime } from '../../../openclaw/api/clock.ts';
import { ifOffered } from '../../../openclaw/api/errors.ts';
import { onGap } from '../../../openclaw/api/gateway.ts';
import { listJobRuns, onJobRun, type JobRun } from '../../../openclaw/api/jobs.ts';
import { readLedger } from '../../../openclaw/api/ledgers.ts';
import { RESYNC_MS, keepListed, notConnected } from '../../../openclaw/api/lists.ts';
import type { LogLine } from '../../../openclaw/api/log.ts';
import { onHeartbeat, onRunEvent } from '../../../openclaw/api/runs.ts';
import {
  isRunning,
  listChangedSessions,
  listRecentSessions,
  onSessionChanged,
  subscribeToSessions,
  type Session,
} from '../../../openclaw/api/sessions.ts';
import { onEntry } from '../../../openclaw/api/transcript.ts';
import { isConnected } from '../../../openclaw/connection/connection.ts';
import type { Resource } from '../../../runtime/resource.ts';
import type { Agents } from '../agents.ts';
import type { AssistantDeps } from '../index.ts';
import { PATIENCE_MS, type LastSent } from './deliveries.ts';
import { OPEN_MS, SETTLED_MS, hasEnded, recentRuns } from './facts.ts';
import { idOfJobRun, type Beat, type TimedJobRun } from './job-runs.ts';
import { isProbe } from './keys.ts';
import type { Run } from './run.ts';
import { describeRunless, runlessSteps } from './runless.ts';
import { followSigns } from './signs.ts';
import { MOST_RUNS, type RunRecord } from './store.ts';
import { readTranscripts } from './transcripts.ts';
import { trackWorking, type Working } from './working.ts';
import { createWriter, type Writer } from './write.ts';

export interface Follower extends Pick<Writer, 'put'> {
  reader: Resource<void>;
  working: Working;
  /** A look that asks about everything, whether or not anything has been heard. */
  look(): Promise<void>;
  stop(): void;
}

/** A message that leads to no run has no event. */
const IDLE_MS = 30_000;
/** The end of a chat's run is announced before its outcome is stored and its answer is sent, and nothing follows. */
const AFTER_END_MS = 1200;
const FIRST_LOOK_BACK_MS = 7 * 24 * 3600_000;
const OVERLAP_MS = 20_000;
/** A message is judged once its run, if it has one, must have been heard of. */
const RUNLESS_MS = 1000;

export function followRuns(
  deps: AssistantDeps,
  record: RunRecord,
  agents: Agents,
  heardLog: (lines: LogLine[]) => void,
): Follower {
  const { link } = deps.gateway;
  const ourTime = (at: number): number => toOurTime(link, at);
  const recent = recentRuns(record, ourTime);
  const signs = followSigns(link);
  const working = trackWorking(link);
  const writer = createWriter(deps, { record, agents, recent, signs });
  const jobRuns = new Map<string, TimedJobRun>();
  let beats: Beat[] = [];
  let judged = new Set<string>();
  /** The connection of which no event has been missed. */
  let heardIn: number | undefined;
  let [lookedAt, thoroughAt] = [0, 0];
  let isPrompted = false;

  const unjudged = (): typeof signs.steps =>
    runlessSteps(signs, record.get().runs.slice(-200)).filter(
      ({ id }) => !judged.has(id) && !record.find(`message:${id}`),
    );
  const endedWithin = (ms: number): Run[] =>
    record.get().runs.filter(({ endedAt = 0 }) => Math.abs(Date.now() - endedAt) < ms);
  const isAwaited = ({ account, delivered, isSilent, outcome }: Run): boolean =>
    Boolean(account) && delivered === undefined && !isSilent && outcome === 'answered';

  function noteJobRun(ran: JobRun): void {
    jobRuns.set(idOfJobRun(ran), { ...ran, at: ourTime(ran.runAtMs) });
  }

  async function catchUp(since: number): Promise<void> {
    for (const row of await readLedger(link, since)) recent.noteLedger(row);
    for (const ran of await listJobRuns(link))
      if (ourTime(ran.runAtMs) + (ran.durationMs ?? 0) >= since) noteJobRun(ran);
    if (jobRuns.size && !deps.lists.jobs.value()) await deps.lists.jobs.refresh();
  }

  async function readRows(since: number): Promise<Session[]> {
    const rows = (await ifOffered(listChangedSessions(link, since, MOST_RUNS / 2))) ?? [];
    // However long ago, each agent's last run says how it is.
    for (const { id } of record.get().readUpTo ? [] : agents.get())
      rows.push(
        ...((await ifOffered(listRecentSessions(link, 3, id))) ?? []).filter(
          (row) => !rows.some(({ key }) => key === row.key),
        ),
      );
    const isOld = ({ endedAt }: Session): boolean =>
      record.get().readUpTo !== undefined && ourTime(endedAt ?? 0) < since;
    for (const row of rows) if (!isOld(row)) recent.noteRow(row);
    return rows;
  }

  function forgetOld(): void {
    recent.forgetOld();
    // Runs that are still to be read need them.
    if (recent.all().some(({ isOver, isStale }) => isOver && isStale)) return;
    signs.forgetOld();
    for (const [id, { at, durationMs }] of jobRuns)
      if (at + (durationMs ?? 0) < Date.now() - OPEN_MS) jobRuns.delete(id);
  }

  async function readLastSent(): Promise<LastSent> {
    const isWanted = endedWithin(3 * PATIENCE_MS).some(
      (run) => isAwaited(run) && Date.now() - run.endedAt! > SETTLED_MS,
    );
    const { channelAccounts = {} } = (isWanted && (await readChannels(link).catch(() => undefined))) || {};
    return new Map(
      Object.entries(channelAccounts).flatMap(([channel, { rows }]) =>
        rows.flatMap(({ accountId, lastOutboundAt: at }) =>
          at ? [[`${channel}/${accountId}`, ourTime(at)] as const] : [],
        ),
      ),
    );
  }

  async function judgeRunless(): Promise<void> {
    const steps = unjudged().filter(({ at }) => Date.now() - at > RUNLESS_MS);
    if (!steps.length) return;
    const listed = await listRecentSessions(link, 100).catch(() => undefined);
    const rows = listed?.map((row) => ({ ...row, touchedAt: ourTime(row.lastInteractionAt ?? 0) }));
    await agents.readWorkspaces();
    writer.put(
      steps
        .flatMap((step) => describeRunless(step, signs, rows, record.get().runs) ?? [])
        .map(agents.explain),
    );
    judged = new Set([...signs.steps.filter(({ id }) => judged.has(id)), ...steps].map(({ id }) => id));
  }

  function nextLookMs(): number {
    const all = recent.all();
    if (all.some(({ isOver, isStale, phase }) => (isOver ? isStale : phase === 'end' || phase === 'error')))
      return AFTER_END_MS / 2;
    if (endedWithin(SETTLED_MS).length || unjudged().length) return AFTER_END_MS;
    const isUnexplained = working
      .get()
      .some(({ sessionKey }) => !all.some(({ key, isOver }) => key === sessionKey && !isOver));
    // The gateway may yet send it again.
    const isLost = endedWithin(3 * PATIENCE_MS).some(({ delivered }) => delivered === false);
    return isUnexplained || isLost || endedWithin(PATIENCE_MS + 2 * SETTLED_MS).some(isAwaited)
      ? SETTLED_MS
      : IDLE_MS;
  }

  async function read(): Promise<void> {
    const [began, now, { session }] = [performance.now(), Date.now(), link.state.get()];
    const hadGap = heardIn !== session;
    const isThorough = hadGap || Math.abs(now - thoroughAt) > RESYNC_MS;
    const since = Math.min(record.get().readUpTo ?? now - FIRST_LOOK_BACK_MS, now) - OVERLAP_MS;
    const isBusy = isPrompted || recent.all().some(({ isOver }) => !isOver) || nextLookMs() < IDLE_MS;
    if (hadGap) await subscribeToSessions(link);
    [heardIn, thoroughAt, isPrompted] = [session, isThorough ? now : thoroughAt, false];
    // One source that fails must not keep the others from being read.
    const failures: unknown[] = [];
    const tried = <T>(reading: Promise<T>): Promise<T | undefined> =>
      reading.catch((error) => void failures.push(error));

    const steps = await tried(signs.readSteps(since));
    if (!agents.reader.value()) await agents.reader.refresh();
    // Without its diagnostics, the gateway says nothing at all of a workspace that is gone.
    if (isThorough || (!steps && !isBusy) || agents.get().some(({ isWorkspaceGone }) => isWorkspaceGone))
      await agents.readWorkspaces();
    if (!isThorough && !isBusy && steps?.length === 0) return;

    if (hadGap) await tried(catchUp(since));
    const rows = await tried(readRows(hadGap ? since : Math.min(lookedAt, now) - OVERLAP_MS));
    const running = recent.all().filter((facts) => !facts.isOver && !hasEnded(facts));
    const mayRun = isThorough ? 'any' : running.map(({ key, agent }) => ({ key, agentId: agent }));
    const isWorkKnown = rows && (await tried(working.update(rows, mayRun).then(() => true)));
    recent.settle(began, (name) => !isWorkKnown || Boolean(working.find(name)));
    await readTranscripts(link, recent.all());
    const lines = await signs.readLines();
    writer.write([...jobRuns.values()], beats, await readLastSent());
    heardLog(lines);
    await judgeRunless();
    forgetOld();

    if (failures.length || !isConnected(link)) {
      [heardIn, isPrompted] = [hadGap ? undefined : heardIn, true];
      throw failures[0] ?? notConnected();
    }
    lookedAt = now;
    record.patch({ readUpTo: now });
  }

  const reader = keepListed(link, { everyMs: nextLookMs, read });
  function prompt(withinMs?: number): void {
    isPrompted = true;
    reader.hint(withinMs);
  }

  return {
    reader,
    working,
    put: writer.put,
    look: () => ((thoroughAt = 0), reader.refresh()),
    stop: disposeAll(
      reader.stop,
      link.state.watch(({ phase }) => phase !== 'connected' && working.clear()),
      onGap(link, () => (heardIn = undefined)),
      onRunEvent(link, (event) => {
        if (isProbe(event.sessionKey ?? '')) return;
        recent.noteEvent(event);
        if (['start', 'retrying', 'fallback', 'end', 'error'].includes(event.data.phase ?? '')) prompt();
      }),
      onSessionChanged(link, ({ session, agentId, phase, runId }) => {
        if (!session || isProbe(session.key)) return;
        const row = { ...session, agentId: session.agentId ?? agentId };
        if (runId) recent.noteRow(row, runId, phase);
        if (runId || isRunning(row) !== Boolean(working.find(row))) prompt();
      }),
      onEntry(link, (name, entry) => {
        recent.noteEntry(name, entry);
        if (entry.runId) prompt(AFTER_END_MS);
      }),
      onHeartbeat(link, ({ ts, ...beat }) => (beats = [...beats.slice(-20), { ...beat, at: ourTime(ts) }])),
      onJobRun(link, (ran) => (noteJobRun(ran), prompt())),
    ),
  };
}
