// Plans an update or its undoing, and carries out the plan that was agreed to.
import { existsSync } from 'node:fs';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { stepToRetry } from '../../../common/problems.ts';
import { sleep } from '../../../common/tasks.ts';
import { visibleLines } from '../../../common/text.ts';
import type { Turn, TurnRequest } from '../../../common/turn.ts';
import type { Plan } from '../../../common/wording/upgrade.ts';
import type { Install } from '../../openclaw/locate.ts';
import type { Task as OperationTask } from '../../runtime/operation.ts';
import { freeze, updatingReason } from './hold.ts';
import { ROUTE, type Task, type UpgradeParts } from './parts.ts';
import { measureBackup, ourInstall, stalePlan, terminalWarnings, type Prepared } from './plan.ts';
import type { SwitchJournal } from './record.ts';
import { keptWords } from './set-aside.ts';
import { backupKey, newName, tidy, workFolder } from './store.ts';
import { SwitchFailed, createSwitch } from './switch.ts';
import { vitalsWhenIdle } from './vitals.ts';

export interface Activity {
  /** What is being done now. */
  progress: string | null;
  /** The one that waits for a yes. */
  plan: Plan | null;
  /** How the last request ended, unless in a plan or a switch. The button that made it is gone by then. */
  reply: { text: string; isFailure: boolean } | null;
}

export interface Upgrade {
  activity: Watched<Activity>;
  /** Whether an interrupted switch can be neither finished nor undone for now. */
  isStuck(): boolean;
  /** Offers what `make` works out. A sentence, where there is nothing to do. */
  plan(turn: Turn, make: (task: Task) => Promise<Prepared | string>): Promise<Plan | string>;
  /** Resolves to what the person should know now. */
  carryOut(turn: Turn, planId: string): Promise<string[]>;
  /** Withdraws an answer that there is nothing to update to. */
  forgetReply(): void;
  /** Ends work that has not reached the gateway yet. With none, drops the plan and its download. */
  cancel(): Promise<void>;
  /** Gives up the way back, for the room that it takes. */
  forgetEarlier(turn: Turn): Promise<void>;
  /** Once the person's own install has caught up and the gateway runs on it, Clawtray's copy can go. */
  aboutToRun(install: Install): void;
  stop(): Promise<void>;
}

export const planning = (): TurnRequest => ({
  reason: t('An update of OpenClaw is being prepared.'),
  parts: ['update'],
  whileFrozen: true,
  refuses: true,
});
export const switching = (): TurnRequest => ({ ...planning(), reason: updatingReason(), exclusive: true });

const outcomeOf = ({ kind, to: { version } }: SwitchJournal): string =>
  kind === 'update'
    ? t('OpenClaw was updated to {version}', { version })
    : t('OpenClaw is back at {version}', { version });

export function createUpgrade(parts: UpgradeParts): Upgrade {
  const { record, openclaw, alerts, access, drift, keychain, redactor, lock } = parts;
  const activity = observable<Activity>({ progress: null, plan: null, reply: null });
  let prepared: Prepared | undefined;

  function offer(next: Prepared | undefined): void {
    prepared = next;
    activity.patch({ plan: next?.plan ?? null });
  }

  /** Shows how `steps` are doing and how they end, and clears up after them. */
  async function shown<T>(task: OperationTask, steps: (task: Task) => Promise<T>): Promise<T> {
    activity.patch({ progress: t('Checking…'), reply: null });
    try {
      return await steps({ ...task, report: (progress) => activity.patch({ progress }) });
    } catch (error) {
      if (error instanceof SwitchFailed) throw error;
      if (task.signal.aborted) throw new Error(t('Cancelled.'), { cause: error });
      const text = visibleLines(redactor.redact(messageOf(error)));
      if (!lock.frozen.get()) activity.patch({ reply: { text, isFailure: true } });
      throw error;
    } finally {
      await tidy(parts);
      activity.patch({ progress: null });
    }
  }

  // The journal is of this computer's gateway.
  const unfinished = (): SwitchJournal | null => ('target' in parts.gateway ? null : record.get().journal);
  openclaw.choose(record.get().choice);
  if (unfinished()) freeze(parts, unfinished()!.step === 'verify');

  const operation = parts.operations.add<SwitchJournal>({
    id: 'openclaw-update-unfinished',
    turn: switching,
    file: record,
    journal: { get: unfinished, set: (journal) => record.update({ journal }) },
    settle: (first, journal) =>
      shown(first, async (task) => {
        // By then the gateway's own feature has started.
        await sleep(0);
        await createSwitch(parts, task).recover(journal);
        const lines = [
          t('The update had been interrupted, and has now finished.'),
          ...keptWords(parts, journal),
        ];
        alerts.raise(outcomeOf(journal), lines.join('\n'), 'status');
      }),
    describe: () => ({
      severity: lock.frozen.get() ? 'down' : 'attention',
      title: t('An update of OpenClaw is unfinished'),
      nextStep: stepToRetry('clawtray update'),
      route: ROUTE,
    }),
  });
  const work = <T>(turn: Turn, steps: (task: Task) => Promise<T>): Promise<T> =>
    operation.work(turn, (task) => shown(task, steps));
  let tidied = unfinished()
    ? undefined
    : operation.launched.then(() => (record.get().worker ? undefined : tidy(parts)));

  async function plan(turn: Turn, make: (task: Task) => Promise<Prepared | string>): Promise<Plan | string> {
    await tidied;
    const interrupted = unfinished();
    if (interrupted) {
      turn.end();
      return lock.during(switching(), operation.recover).then(() => outcomeOf(interrupted));
    }
    return work(turn, async (task) => {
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

  async function carryOut(task: Task, planId: string): Promise<string[]> {
    const agreed = prepared;
    if (agreed?.plan.id !== planId) throw stalePlan();
    offer(undefined);
    const { from, to, spares = [] } = agreed;
    const vitals = await vitalsWhenIdle(parts, task);
    const current = await ourInstall(parts);
    await agreed.refuseIfStale();
    await measureBackup(parts);
    const secret = await backupKey(parts);
    if (current.entry !== from.entry || current.version !== from.version || (agreed.isEncrypted && !secret))
      throw stalePlan();
    if (parts.everythingStopped.get())
      throw new Error(t('You chose Stop everything. The gateway stays stopped until you start it.'));
    const { grants } = await access.standing();
    task.signal.throwIfAborted();
    const { state, revision } = drift.state.get();
    const journal: SwitchJournal = {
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
    await createSwitch(parts, task).begin(journal, secret);
    return [
      outcomeOf(journal),
      ...keptWords(parts, journal),
      ...journal.spares
        .filter(({ isTaken }) => isTaken)
        .map(({ label, version }) =>
          t('The {label} plugin was not compatible, so its version {version} was installed.', {
            label,
            version,
          }),
        ),
      ...(drift.state.get().state === 'changed'
        ? [t('The config has changed. Review it under Config, or with “clawtray drift”.')]
        : []),
      ...terminalWarnings(parts, current, to.version),
    ];
  }

  const unwatch = keychain.state.watch(({ status }) => status === 'ready' && operation.retry());

  return {
    activity,
    isStuck: () => operation.failure() !== null && lock.frozen.get() !== null,
    plan,
    carryOut: (turn, planId) =>
      unfinished() ? Promise.reject(stalePlan()) : work(turn, (task) => carryOut(task, planId)),
    forgetReply: () => void (activity.get().reply?.isFailure === false && activity.patch({ reply: null })),
    async cancel() {
      if (lock.frozen.get()) throw new Error(t('It is too late to cancel. Undo the update once it is done.'));
      if (operation.isRunning()) return operation.cancel();
      offer(undefined);
      await lock.during({ ...planning(), isPatient: true }, (turn) =>
        work(turn, async () => record.update({ staged: null })),
      );
    },
    async forgetEarlier(turn) {
      if (record.get().journal) throw new Error(t('An update is in progress. See “clawtray status”.'));
      offer(undefined);
      const { earlier } = record.get();
      await work(turn, async () => record.update({ earlier: null }));
      const folder = earlier && workFolder(parts, earlier.backup);
      if (!folder || !existsSync(folder)) return;
      const text = t('{folder} could not be removed. Clawtray will try again when it next starts.', {
        folder,
      });
      activity.patch({ reply: { text, isFailure: true } });
      throw new Error(text);
    },
    aboutToRun({ inPlaceOf }) {
      const isNamed = parts.env.OPENCLAW_BIN || parts.settings.get().openclawPath;
      if (!record.get().choice || record.get().journal || inPlaceOf || isNamed || operation.isRunning())
        return;
      tidied = Promise.resolve(tidied)
        .then(() => {
          record.update({ choice: null });
          openclaw.choose(null);
          return tidy(parts);
        })
        .catch(() => {});
    },
    stop: () => (unwatch(), operation.stop()),
  };
}
