// What OpenClaw makes of the config: its validator's verdict, and whether the gateway runs on it.
import { basename, dirname } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import type { ServiceStatus, Trouble } from '../../../common/wording/services.ts';
import { listFolder, statOf } from '../../base/files.ts';
import { valueAt, type Tree } from '../../base/json.ts';
import { readApplied, type Applied } from '../../openclaw/api/config.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { diff } from './diff.ts';
import type { Drift } from './drift.ts';
import type { History } from './history.ts';
import type { DriftDeps } from './index.ts';
import { watchRejection, type Rejection } from './rejection.ts';
import { modeIssues } from './version-check.ts';

export interface ConfigVerdict extends Rejection {
  /** While the config is rejected: the last version that the gateway ran well on, if that is another. */
  wayBack: string | null;
  /** Saved, but the running gateway has not applied it. */
  unapplied: boolean;
  /** The gateway is down on a config that it never ran well on. This is the last version that it did. */
  lastHealthy: string | null;
  /** Writes that OpenClaw refused, and left beside the config. */
  rejected: string[];
}

export interface VerdictWatcher {
  state: Watched<ConfigVerdict>;
  /** A refused write leaves the config itself untouched, so nothing announces one. */
  listRejected(): void;
  /** Resolves once `issues` are those of the config as it is. */
  settle(): Promise<void>;
  /** Rejects if the gateway runs, and would not start again on the config as it is. */
  refuseRestart(): Promise<void>;
  stop(): void;
}

/** Long enough for the gateway to apply a change, and to fall over if it is going to. */
const PROVING_MS = 8000;
const RECHECK_MS = 30_000;

/** `gateway` is absent when that is on another computer, and so does not run on this config. */
export function watchVerdict(
  deps: DriftDeps,
  drift: Drift,
  history: History,
  gateway?: Watched<ServiceStatus | undefined>,
): VerdictWatcher {
  const { settings, alerts, lock, config: live } = deps;
  const { link } = deps.gateway;
  const rejection = watchRejection(deps, drift, history);
  const state = observable<ConfigVerdict>({
    ...rejection.state.get(),
    wayBack: null,
    unapplied: false,
    lastHealthy: null,
    rejected: [],
  });
  let restoredFrom: string | undefined;

  /** What was on disk when this connection's gateway last ran on it. `reading` is absent if it was not asked. */
  let proven: { session: number; reading?: string | null; value: Tree } | undefined;

  const prove = createTimer(async () => {
    const config = live.get();
    if (!gateway || !config.value || !isConnected(link)) return state.patch({ unapplied: false });
    const { session, startedAt = 0 } = link.state.get();
    const id = history.idOf(config);
    // It runs on the files that it started with. To be asked costs it collections of garbage for minutes.
    const isAsStarted =
      (history.state.get().pins.healthy ?? id) === id &&
      [...config.files.keys()].every((file) => (statOf(file)?.ctimeMs ?? Infinity) < startedAt);
    const answer: Partial<Applied> | undefined = isAsStarted ? { isApplied: true } : await readApplied(link);
    if (config !== live.reload()) return;
    const changes = proven?.session === session ? diff(proven.value, config.value) : [];
    const replaced = changes.filter(({ before, after }) => before !== undefined && after !== undefined);
    const isUnnoticed =
      proven?.reading === undefined
        ? replaced.length > 0 &&
          replaced.every(({ path, before }) => valueAt(answer?.config, path) === before)
        : changes.length > 0 && proven.reading !== null && proven.reading === answer?.reading;
    const unapplied = answer !== undefined && (!answer.isApplied || isUnnoticed);
    state.patch({ unapplied });
    rejection.heard(answer?.isInvalid ? 'invalid' : answer && !unapplied ? 'runs' : undefined);
    if (!answer || unapplied) return prove.set(RECHECK_MS);
    proven = { session, reading: answer.reading, value: config.value };
    history.pin('healthy', history.keep(config, 'changed'));
  });

  /** The last known of this outage. It is not shown while the next start is tried. */
  let trouble: Trouble | null = null;

  /** Unless it is known to be down for something other than its config. */
  function isGatewayDown(): boolean {
    const status = gateway?.get();
    if (!status || lock.frozen.get()) return false;
    if (status.trouble || status.outage === null) trouble = status.trouble;
    if (trouble && trouble !== 'config') return false;
    return status.outage !== null || (status.state === 'absent' && !live.get().value);
  }

  /** Offers the last version that ran well while the gateway is down on another, or restores it if so set. */
  const suspect = coalesce(async () => {
    const config = live.get();
    const { healthy } = history.state.get().pins;
    const worthLoading = isGatewayDown() && healthy && healthy !== history.idOf(config);
    const good = worthLoading ? await history.load(healthy).catch(() => undefined) : undefined;
    const differs = good && isGatewayDown() && (!config.value || diff(good.value, config.value).length > 0);
    state.patch({ lastHealthy: differs ? healthy! : null });
    const mayRestore = settings.get().autoRestore && gateway?.get()?.state === 'failed';
    if (!differs || !mayRestore || restoredFrom === config.revision) return;
    restoredFrom = config.revision;
    void lock
      .during({ ...editingConfig(), isPatient: true }, async (turn) => {
        // Whoever had the turn before may have mended it.
        if (live.reload() !== config) return;
        await drift.restore(turn, config.revision, healthy!);
        const body = t('The gateway failed with the changed config. That version is saved in the history.');
        alerts.raise(t('The last working config was restored'), body, 'config');
      })
      .catch((error) => alerts.warn(messageOf(error)));
  });

  function listRejected(): void {
    const { path } = live.get();
    const rejected = listFolder(dirname(path)).filter((name) =>
      name.startsWith(`${basename(path)}.rejected.`),
    );
    state.patch({ rejected: rejected.toSorted().slice(-10) });
  }

  function changed(): void {
    listRejected();
    prove.set(PROVING_MS);
    void suspect();
  }

  function judged(): void {
    const now = rejection.state.get();
    const { healthy } = history.state.get().pins;
    const isWayBack = now.issues?.length && !history.faultOf(healthy) && healthy !== history.idOf(live.get());
    state.patch({ ...now, wayBack: (isWayBack && healthy) || null });
  }

  async function refuseRestart(): Promise<void> {
    const { state: now, owner, trouble: fault } = gateway?.get() ?? {};
    if ((now !== 'running' && now !== 'degraded') || fault === 'hang') return;
    live.reload();
    await rejection.settle();
    const { value = {}, problem } = live.get();
    const issues =
      problem && problem.kind !== 'missing'
        ? [problem.message]
        : // A service may have been told to start without one.
          [...(state.get().issues ?? []), ...(owner === 'tray' ? modeIssues(value) : [])];
    if (!issues.length) return;
    throw new Error(
      [
        t('The gateway was not restarted, because it could not start again with its current config:'),
        ...issues,
        t('Fix the file, or restore an earlier version on the Config page.'),
      ].join('\n'),
    );
  }

  const stop = disposeAll(
    live.watch(changed),
    link.state.watch(changed),
    rejection.state.watch(judged),
    gateway?.watch(suspect),
    rejection.stop,
    prove.dispose,
  );
  changed();
  judged();
  return { state, listRejected, settle: rejection.settle, refuseRestart, stop };
}
