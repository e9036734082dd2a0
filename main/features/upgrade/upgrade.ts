// Plans and switches, one at a time, and recovery at launch.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { sleep } from '../../../common/tasks.ts';
import { safeLine, visibleLines } from '../../../common/text.ts';
import type { Plan } from '../../../common/wording/upgrade.ts';
import { processes } from '../../base/processes.ts';
import type { Install } from '../../openclaw/locate.ts';
import { createHold, type Hold } from './hold.ts';
import type { Task, UpgradeParts } from './parts.ts';
import { measureBackup, ourInstall, planUpdate, stalePlan, terminalWarnings, type Prepared } from './plan.ts';
import type { Journal } from './record.ts';
import { keptWords } from './set-aside.ts';
import { backupKey, newName, tidy } from './store.ts';
import { SwitchFailed, createSwitch } from './switch.ts';
import { planUndo } from './undo-plan.ts';
import { vitalsWhenIdle } from './vitals.ts';

export interface Activity {
  /** What is being done now. */
  progress: string | null;
  /** The one that waits for a yes. */
  plan: Plan | null;
  /** How the last request ended, unless in a plan or a switch. The button that made it is gone by then. */
  reply: { text: string; isFailure: boolean } | null;
  /** Why an interrupted switch can be neither finished nor undone for now. */
  stuck: string | null;
}

export interface Upgrade {
  activity: Watched<Activity>;
  held: Hold['state'];
  /** A sentence, where there is nothing to do. */
  planUpdate(version?: string): Promise<Plan | string>;
  planUndo(): Promise<Plan | string>;
  /** Resolves to what the person should know now. */
  carryOut(planId: string): Promise<string[]>;
  /** Ends work that has not reached the gateway yet. With none, drops the plan and its download. */
  cancel(): Promise<void>;
  recover(): Promise<string>;
  /** Gives up the way back, for the room that it takes. */
  forgetEarlier(): Promise<void>;
  /** Once the person's own install has caught up and the gateway runs on it, Clawtray's copy can go. */
  aboutToRun(install: Install): void;
  stop(): Promise<void>;
}

const END_MS = 10_000;

export function createUpgrade(parts: UpgradeParts): Upgrade {
  const { record, openclaw, alerts, access, drift, keychain, redactor } = parts;
  const activity = observable<Activity>({ progress: null, plan: null, reply: null, stuck: null });
  let isQuitting = false;
  const hold = createHold(parts, () => isQuitting);
  let running: { controller: AbortController; done: Promise<unknown> } | undefined;
  let prepared: Prepared | undefined;
  let launched: Promise<unknown> = Promise.resolve();

  function offer(next: Prepared | undefined): void {
    prepared = next;
    activity.patch({ plan: next?.plan ?? null });
  }

  /** One that an earlier launch started would go on writing. */
  async function endWorker(): Promise<void> {
    const { worker } = record.get();
    if (!worker) return;
    await processes.signal(worker, 'SIGKILL', true);
    for (const end = performance.now() + END_MS; processes.liveness(worker) !== 'gone'; await sleep(50))
      if (performance.now() > end)
        throw new Error(t('Process {pid} is still at work on it. End it, and try again.', worker));
  }

  function forgetWorker(): void {
    const { worker } = record.get();
    try {
      if (worker && processes.liveness(worker) !== 'running') record.update({ worker: null });
    } catch {
      // A pid is recorded with its start time, so one that stays names no other process.
    }
  }

  function exclusively<T>(work: (task: Task) => Promise<T>): Promise<T> {
    if (running || isQuitting)
      return Promise.reject(new Error(t('An update is under way. See “clawtray status”.')));
    if (record.problem) return Promise.reject(new Error(record.problem));
    const controller = new AbortController();
    const task: Task = {
      signal: controller.signal,
      report: (progress) => activity.patch({ progress }),
      onSpawn: ({ pid }) =>
        void processes
          .identify(pid!)
          .then((worker) => worker && record.update({ worker }))
          .catch(() => {}),
    };
    activity.patch({ progress: t('Looking…'), reply: null });
    const done = work(task)
      .catch((error) => {
        if (error instanceof SwitchFailed) throw error;
        if (controller.signal.aborted) throw new Error(t('Cancelled.'));
        const text = visibleLines(redactor.redact(messageOf(error)));
        if (!activity.get().stuck) activity.patch({ reply: { text, isFailure: true } });
        throw error;
      })
      .finally(async () => {
        await tidy(parts);
        forgetWorker();
        running = undefined;
        activity.patch({ progress: null });
      });
    running = { controller, done };
    return done;
  }

  /** Any other failure leaves the journal, and the gateway held back if its files are not whole. */
  async function settle(journal: Journal, switching: Promise<void>): Promise<string> {
    activity.patch({ stuck: null });
    await switching.catch((error) => {
      if (hold.state.get() && !isQuitting)
        activity.patch({ stuck: safeLine(messageOf(error), redactor.redact, 600) });
      throw error;
    });
    const { version } = journal.to;
    return journal.kind === 'update'
      ? t('OpenClaw was updated to {version}', { version })
      : t('OpenClaw is back at {version}', { version });
  }

  const recover = (): Promise<string> =>
    exclusively(async (task) => {
      const journal = structuredClone(record.get().journal);
      if (!journal) return t('No update is unfinished.');
      const switching = endWorker().then(() => createSwitch(parts, hold, task).recover(journal));
      const outcome = await settle(journal, switching);
      const lines = [t('It had been interrupted, and is now finished.'), ...keptWords(parts, journal)];
      alerts.raise(outcome, lines.join('\n'), 'status');
      return outcome;
    });

  async function plan(make: (task: Task) => Promise<Prepared | string>): Promise<Plan | string> {
    await launched;
    if (activity.get().stuck) return recover();
    return exclusively(async (task) => {
      offer(undefined);
      const made = await make(task).catch((error) => {
        throw new Error(`${messageOf(error)}\n${t('Nothing was changed.')}`, { cause: error });
      });
      // Without a window, this is the way to dismiss it.
      if (record.get().failure) record.update({ failure: null });
      if (typeof made === 'string') {
        activity.patch({ reply: { text: made, isFailure: false } });
        return made;
      }
      offer(made);
      return made.plan;
    });
  }

  async function carryOut(task: Task, agreed: Prepared): Promise<string[]> {
    const { from, to, spares = [] } = agreed;
    const vitals = await vitalsWhenIdle(parts, task);
    const current = await ourInstall(parts);
    await agreed.refuseIfStale();
    await measureBackup(parts);
    const secret = await backupKey(parts);
    if (current.entry !== from.entry || current.version !== from.version || (agreed.isEncrypted && !secret))
      throw stalePlan();
    if (parts.isEverythingStopped())
      throw new Error(t('You chose Stop everything. It stays stopped until you start it.'));
    const { grants } = await access.standing();
    if (parts.isMovingSecrets()) throw new Error(t('Secrets are being moved. Try again once that is done.'));
    if (parts.channels.get().installing !== null)
      throw new Error(t('A plugin is being installed. Try again once that is done.'));
    task.signal.throwIfAborted();
    const { state, revision } = drift.state.get();
    const journal: Journal = {
      kind: agreed.plan.kind,
      step: 'backup',
      at: Date.now(),
      stepAt: Date.now(),
      from,
      to,
      vitals,
      spares,
      grants,
      backup: newName('backup'),
      reviewed: state === 'clean' ? revision : null,
    };
    const outcome = await settle(journal, createSwitch(parts, hold, task).begin(journal, secret));
    return [
      outcome,
      ...keptWords(parts, journal),
      ...journal.spares
        .filter(({ isTaken }) => isTaken)
        .map(({ label, version }) =>
          t('The {label} plugin did not fit it, and is now at {version}.', { label, version }),
        ),
      ...(drift.state.get().state === 'changed'
        ? [t('The config has changed. Review it under Config, or with “clawtray drift”.')]
        : []),
      ...terminalWarnings(parts, current, to.version),
    ];
  }

  const { choice, journal: left } = record.get();
  openclaw.choose(choice);
  const recoverQuietly = (): Promise<unknown> => recover().catch(() => {});
  if (left && !('target' in parts.gateway)) {
    hold.take(left.step === 'verify' ? 'review' : 'files');
    // By then the gateway's own feature has started.
    launched = sleep(0).then(() => void recoverQuietly());
  } else
    launched = endWorker().then(
      () => tidy(parts),
      () => {},
    );
  const unwatch = keychain.state.watch(
    ({ status }) => status === 'ready' && activity.get().stuck && recoverQuietly(),
  );

  return {
    activity,
    held: hold.state,
    planUpdate: (version) => plan((task) => planUpdate(parts, task, version)),
    planUndo: () => plan((task) => planUndo(parts, task)),
    carryOut: (planId) =>
      exclusively((task) => {
        const agreed = prepared;
        if (agreed?.plan.id !== planId) return Promise.reject(stalePlan());
        offer(undefined);
        return carryOut(task, agreed);
      }),
    async cancel() {
      if (hold.state.get()) throw new Error(t('It is too late to cancel. Undo the update once it is done.'));
      if (running) return running.controller.abort();
      offer(undefined);
      await exclusively(async () => record.update({ staged: null }));
    },
    recover,
    forgetEarlier: () =>
      exclusively(async () => {
        if (record.get().journal) throw new Error(t('An update is under way. See “clawtray status”.'));
        offer(undefined);
        record.update({ earlier: null });
      }),
    aboutToRun({ inPlaceOf }) {
      const isNamed = parts.env.OPENCLAW_BIN || parts.settings.get().openclawPath;
      if (!record.get().choice || record.get().journal || inPlaceOf || isNamed || running) return;
      launched = launched
        .then(() => {
          record.update({ choice: null });
          openclaw.choose(null);
          return tidy(parts);
        })
        .catch(() => {});
    },
    async stop() {
      isQuitting = true;
      unwatch();
      running?.controller.abort();
      await running?.done.catch(() => {});
    },
  };
}
