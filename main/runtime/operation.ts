// Work in several steps that must not be left half done. Its journal is saved before each step, and whatever a
// failure, a kill or a power cut leaves is finished or undone: at once if possible, or else at the next launch.
import { z } from 'zod';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, type Watched } from '../../common/observable.ts';
import type { Problem } from '../../common/problems.ts';
import { waitUntil } from '../../common/tasks.ts';
import { safeLine } from '../../common/text.ts';
import type { Turn, TurnRequest } from '../../common/turn.ts';
import { processes } from '../base/processes.ts';
import type { RunOptions } from '../base/run.ts';
import type { StoredValue } from '../base/stored.ts';
import type { Lock } from './lock.ts';

/** A program that an operation started, and that may outlive Clawtray. */
export const workerSchema = z.object({ pid: z.number().int().min(2), startTime: z.string() }).nullish();

/** What the steps work with. */
export interface Task extends Required<Pick<RunOptions, 'signal' | 'onSpawn'>> {
  turn: Turn;
}

export interface OperationSpec<Journal> {
  /** Of the problem that there is while it is unfinished. */
  id: string;
  turn(): TurnRequest;
  /** The file with the journal. While it cannot be read, no such operation begins. */
  file: Pick<StoredValue<{ worker?: z.output<typeof workerSchema> }>, 'get' | 'update' | 'problem'>;
  journal: { get(): Journal | null | undefined; set(journal: Journal | null): void };
  /** Finishes or undoes it, from any step, and again if it is cut off itself. `failure` is absent after a kill. */
  settle(task: Task, journal: Journal, failure?: unknown): Promise<unknown>;
  /** Whether it can be settled now. The feature calls `retry` when that may have changed. */
  isReady?(): boolean;
  describe(journal: Journal): Pick<Problem, 'title' | 'route' | 'nextStep'> & Partial<Problem>;
}

export interface Operation<Journal> {
  /** Why the last try to settle it failed. */
  failure(): string | null;
  /** Resolves once the first try at launch is over. */
  launched: Promise<unknown>;
  /** Takes a turn, and settles what is unfinished. A failure is a problem. */
  retry(): Promise<unknown>;
  /** Settles an earlier one first. `steps` save their progress with `journal.set`. */
  run<T>(turn: Turn, journal: Journal, steps: (task: Task) => Promise<T>): Promise<T>;
  /** For steps that begin, undo and end the journal by themselves, or have none. */
  work<T>(turn: Turn, steps: (task: Task) => Promise<T>): Promise<T>;
  recover(turn: Turn): Promise<void>;
  isRunning(): boolean;
  cancel(): void;
  /** Cuts its work short, and leaves the rest to the next launch. */
  stop(): Promise<void>;
}

export interface Operations {
  problems: Watched<Problem[]>;
  /** Settles what the last launch left. */
  add<Journal>(spec: OperationSpec<Journal>): Operation<Journal>;
  /** Tries the unfinished ones again. Their problems tell how it went. */
  retry(): Promise<void>;
}

const END_MS = 10_000;

/** One that an earlier launch started would go on writing. */
async function endWorker({ file }: Pick<OperationSpec<unknown>, 'file'>): Promise<void> {
  const { worker } = file.get();
  if (!worker) return;
  await processes.signal(worker, 'SIGKILL', true);
  if (!(await waitUntil(() => processes.liveness(worker) === 'gone', END_MS, 50)))
    throw new Error(t('Process {pid} is still working on this. End that process, and try again.', worker));
  file.update({ worker: null });
}

export function createOperations(lock: Lock, redact: (text: string) => string): Operations {
  const problems = observable<Problem[]>([]);
  const retries: (() => Promise<unknown>)[] = [];

  function add<Journal>(spec: OperationSpec<Journal>): Operation<Journal> {
    const { id, file, journal } = spec;
    let running: { cancel: AbortController; done: Promise<unknown> } | undefined;
    let failure: string | null = null;
    let isStopped = false;

    /** With a journal that no command is at work on, it is unfinished: `error` tells why, or else it is on its way. */
    function report(isLeft: boolean, error?: unknown): void {
      const open = isLeft && journal.get();
      failure = open && error ? safeLine(messageOf(error), redact, 600) : null;
      const others = problems.get().filter((other) => other.id !== id);
      if (!open) return problems.set(others);
      const fix = { key: 'retry', label: t('Retry'), command: { name: 'retryOperations', args: {} } };
      const how = failure
        ? { cause: failure, fix, notice: { key: id } }
        : {
            cause: t('Clawtray will finish or undo it as soon as it can.'),
            passing: 'first-look' as const,
          };
      problems.set([...others, { id, severity: 'attention', ...how, ...spec.describe(open) }]);
    }

    const onSpawn: Task['onSpawn'] = ({ pid }) =>
      void processes
        .identify(pid!)
        .then((worker) => worker && file.update({ worker }))
        .catch(() => {});

    async function work<T>(turn: Turn, steps: (task: Task) => Promise<T>, isRecovery = false): Promise<T> {
      if (file.problem || isStopped) throw new Error(file.problem ?? t('Cancelled.'));
      const cancel = new AbortController();
      const done = endWorker(spec).then(() => steps({ turn, signal: cancel.signal, onSpawn }));
      running = { cancel, done };
      report(isRecovery);
      try {
        return await done.then((result) => (report(false), result));
      } catch (error) {
        report(true, error);
        throw error;
      } finally {
        running = undefined;
        await endWorker(spec).catch(() => {});
      }
    }

    async function settle(task: Task, cause?: unknown): Promise<void> {
      const open = journal.get();
      if (open) await spec.settle(task, structuredClone(open), cause);
      if (journal.get()) journal.set(null);
    }

    const recover = async (turn: Turn): Promise<void> =>
      journal.get() ? work(turn, settle, true) : undefined;

    let retrying: Promise<unknown> | undefined;
    async function retry(): Promise<unknown> {
      if (running || !journal.get()) return;
      report(true);
      if (spec.isReady?.() === false) return;
      return (retrying ??= lock
        .during({ ...spec.turn(), isPatient: true }, recover)
        .catch((error) => running || report(true, error))
        .finally(() => (retrying = undefined)));
    }
    retries.push(retry);

    return {
      failure: () => failure,
      launched: journal.get() ? retry() : endWorker(spec).catch(() => {}),
      retry,
      work,
      recover,
      async run(turn, first, steps) {
        await recover(turn);
        journal.set(first);
        try {
          return await work(turn, (task) => steps(task).then((result) => (journal.set(null), result)));
        } catch (error) {
          await work(turn, (task) => settle(task, error)).catch(() => {});
          throw error;
        }
      },
      isRunning: () => running !== undefined,
      cancel: () => running?.cancel.abort(),
      async stop() {
        isStopped = true;
        running?.cancel.abort();
        await running?.done.catch(() => {});
      },
    };
  }

  return { problems, add, retry: async () => void (await Promise.all(retries.map((retry) => retry()))) };
}
