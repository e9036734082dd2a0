// A value that is kept fresh: read when something hints at a change, again after a failure, and now and then.
import type { Command } from '../../common/commands.ts';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, type Dispose, type Watched } from '../../common/observable.ts';
import { GATEWAY_PATIENCE_MS, type Problem } from '../../common/problems.ts';
import { isRead, type Reading } from '../../common/reading.ts';
import { coalesce, createTimer } from '../../common/tasks.ts';
import { clip, visibleLines } from '../../common/text.ts';

/** There is nothing to read from for now. That is no failure of its own: another problem says why. */
export class Offline extends Error {}

/** Its source does not have it. That is neither a success nor a fault. */
export class Unsupported extends Error {}

export interface Resource<T> {
  reading: Watched<Reading>;
  /** The last good one, which outlasts a failure. */
  value(): T | undefined;
  /** The value if it is fresh. Otherwise it throws what the last reading did. */
  current(): T;
  /** The `moment` at which the last reading began. */
  askedAt(): number;
  /** Called after every reading, which lasts until its listeners are done. */
  onRead(listener: () => unknown): Dispose;
  /** Resolves after a reading that began after the call. No two overlap. */
  refresh(): Promise<void>;
  /** Reads it soon. A burst of hints is one reading. */
  hint(withinMs?: number): void;
  stop(): void;
}

export interface ResourceSpec<T> {
  read(): Promise<T> | T;
  /** In case a change goes unheard. */
  everyMs?(): number | undefined;
  /** Nothing ends the retries. */
  retryMs?(failures: number): number | undefined;
  /** The first reading waits for a hint. */
  isLazy?: boolean;
}

const SETTLE_MS = 150;
const RETRY_MS = 5000;

let moments = 0;
/** Orders events that a clock may not tell apart. */
export const moment = (): number => ++moments;

export function createResource<T>({
  read,
  everyMs,
  retryMs = () => RETRY_MS,
  isLazy,
}: ResourceSpec<T>): Resource<T> {
  const reading = observable<Reading>({ state: 'unread', message: '' });
  const listeners = new Set<() => unknown>();
  let [value, thrown]: [T | undefined, unknown] = [undefined, new Offline('')];
  let [askedAt, dueAt, failures] = [0, Infinity, 0];
  let isStopped = false;

  const refresh = coalesce(async () => {
    if (isStopped) return;
    const began = moment();
    dueAt = Infinity;
    timer.clear();
    try {
      [value, thrown] = [await read(), undefined];
    } catch (error) {
      thrown = error;
    }
    if (isStopped) return;
    const state = !thrown
      ? 'fresh'
      : thrown instanceof Offline
        ? 'offline'
        : thrown instanceof Unsupported
          ? 'unsupported'
          : 'failed';
    [askedAt, failures] = [began, state === 'failed' ? failures + 1 : 0];
    reading.set({ state, message: thrown ? messageOf(thrown) : '' });
    hint((failures ? retryMs(failures) : everyMs?.()) ?? Infinity);
    // A reader that cannot use the value has not read it.
    await Promise.all([...listeners].map(async (listener) => listener())).catch((error) => {
      reading.set({ state: 'failed', message: messageOf(error) });
      hint(RETRY_MS);
    });
  });
  const timer = createTimer(refresh);

  function hint(withinMs = SETTLE_MS): void {
    if (performance.now() + withinMs >= dueAt) return;
    dueAt = performance.now() + withinMs;
    timer.set(withinMs);
  }
  if (!isLazy) hint(0);

  return {
    reading,
    value: () => value,
    current() {
      if (thrown) throw thrown;
      return value as T;
    },
    askedAt: () => askedAt,
    onRead: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    refresh,
    hint,
    stop() {
      isStopped = true;
      timer.dispose();
    },
  };
}

/** What one reader makes of a resource that it shares with others. */
export function derive<From, T>(source: Resource<From>, read: (from: From) => Promise<T> | T): Resource<T> {
  const own = createResource({ read: () => read(source.current()), isLazy: true });
  const unwatch = source.onRead(own.refresh);
  const { refresh, hint, askedAt } = source;
  return { ...own, refresh, hint, askedAt, stop: () => (unwatch(), own.stop()) };
}

export interface ReadingWords<Retry extends Command> extends Pick<Problem, 'route' | 'nextStep'> {
  /** The problem's id is this with `-unread` or `-unreadable`. */
  id: string;
  unread: string;
  unreadable: string;
  retry: Retry;
  /** How long a failure lasts before it is announced. Null for never. */
  afterMs?: number | null;
}

/** One fault, such as a damaged database, can fail every list. */
const MOST_CAUSES = 3;

/** The one problem of a feature's resources, unless all have been read. Unknown is not healthy. */
export function readingProblems<const Retry extends Command>(
  readings: Reading[],
  words: ReadingWords<Retry>,
): Problem<Retry>[] {
  const { id, route, nextStep, afterMs = GATEWAY_PATIENCE_MS } = words;
  const causes = new Set(
    readings.flatMap(({ state, message }) => (state === 'failed' ? clip(visibleLines(message), 400) : [])),
  );
  const common = { severity: 'attention', route } as const;
  const [key, cause] = [`${id}-unreadable`, [...causes].slice(0, MOST_CAUSES).join('\n')];
  const fix = { key: 'retry', label: t('Retry'), command: words.retry };
  const notice = afterMs === null ? undefined : { key, afterMs };
  if (causes.size) return [{ ...common, id: key, title: words.unreadable, cause, fix, nextStep, notice }];
  const waiting = { id: `${id}-unread`, title: words.unread, cause: t('The gateway has not answered yet.') };
  return readings.every(isRead) ? [] : [{ ...common, ...waiting, passing: 'first-look' }];
}
