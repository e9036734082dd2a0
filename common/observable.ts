// Values that announce their changes. All state that is shown anywhere is kept in one.

export type Dispose = () => void;

/** One function that calls these in order. */
export function disposeAll(...disposers: (Dispose | undefined)[]): Dispose {
  return () => disposers.forEach((dispose) => dispose?.());
}

/** A value that others can read and follow. */
export interface Watched<T> {
  get(): T;
  /** Calls `listener` after each change; an equal value is no change. */
  watch(listener: (value: T) => void): Dispose;
}

export interface Observable<T> extends Watched<T> {
  set(value: T): void;
  patch(fields: Partial<T>): void;
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype);

/** Arrays and plain objects are compared by content, and anything else by identity. */
export function sameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!isPlain(a) || !isPlain(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a);
  if (keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && sameData(a[key], b[key]));
}

export function observable<T>(initial: T): Observable<T> {
  let current = initial;
  const listeners = new Set<(value: T) => void>();
  const set = (value: T): void => {
    if (sameData(value, current)) return;
    current = value;
    for (const listener of listeners) listener(current);
  };
  return {
    get: () => current,
    set,
    patch: (fields) => set({ ...current, ...fields }),
    watch(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/** Calls `listener` only when the part that `pick` takes has changed. */
export function watchPart<T>(source: Watched<T>, pick: (value: T) => unknown, listener: () => void): Dispose {
  const part = observable(pick(source.get()));
  part.watch(listener);
  return source.watch((value) => part.set(pick(value)));
}

export const watchField = <T>(source: Watched<T>, key: keyof T, listener: () => void): Dispose =>
  watchPart(source, (value) => value[key], listener);

/** Resolves to whether `test` came true within the time. */
export function until<T>(source: Watched<T>, test: (value: T) => boolean, ms: number): Promise<boolean> {
  if (test(source.get())) return Promise.resolve(true);
  return new Promise((resolve) => {
    const end = (met: boolean): void => {
      clearTimeout(timer);
      dispose();
      resolve(met);
    };
    const timer = setTimeout(end, ms, false);
    const dispose = source.watch((value) => test(value) && end(true));
  });
}
