// Ordering work in time: queues, merged reruns and timers.

export type Queue = <T>(task: () => Promise<T> | T) => Promise<T>;

/** Runs tasks one at a time, in order. */
export function queue(): Queue {
  let tail: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = tail.then(task);
    tail = result.catch(() => {});
    return result;
  };
}

/** Never overlaps `task`. Calls made while it runs share one further run, which begins after them. */
export function coalesce(task: () => Promise<void>, inOrder: Queue = queue()): () => Promise<void> {
  let waiting: Promise<void> | undefined;
  return () =>
    (waiting ??= inOrder(() => {
      waiting = undefined;
      return task();
    }));
}

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** For what nothing announces. Resolves to whether `test` came true within the time. */
export async function waitUntil(
  test: () => Promise<unknown> | unknown,
  ms: number,
  everyMs: number,
): Promise<boolean> {
  for (const deadline = performance.now() + ms; !(await test()); await sleep(everyMs))
    if (performance.now() >= deadline) return false;
  return true;
}

/** One pending callback that each `set` replaces. */
export interface Timer {
  set(ms: number): void;
  clear(): void;
  /** Clears it for good: work still in flight cannot set it again. */
  dispose(): void;
}

/** Past this, setTimeout fires at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

export function createTimer(callback: () => unknown): Timer {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let disposed = false;
  return {
    set(ms) {
      clearTimeout(timer);
      if (!disposed) timer = setTimeout(callback, Math.min(Math.max(ms, 0), LONGEST_DELAY_MS));
    },
    clear: () => clearTimeout(timer),
    dispose() {
      disposed = true;
      clearTimeout(timer);
    },
  };
}
