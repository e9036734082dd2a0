// Work that the window waits for, with its failure as state.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { FieldError, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, type Watched } from '../../common/observable.ts';
import { onRequest } from '../bridge.ts';

export interface Task {
  busy: boolean;
  error: string;
  /** What was thrown. */
  thrown?: unknown;
  start(work: () => unknown): Promise<void>;
}

/** A row may go with the snapshot that follows its failure, before anyone could read that. */
const UNREAD_MS = 300;
const MOST_STRAY = 3;

/** Failures that had no place left to be shown in. */
export const strayFailures = observable<{ what: string; text: string }[]>([]);

function reportStray(what: string, text: string): void {
  const others = strayFailures.get().filter((other) => other.what !== what || other.text !== text);
  strayFailures.set([...others, { what, text }].slice(-MOST_STRAY));
}

/** `what` names the work, should it fail when its component has gone. */
export function useTask(what = t('Your last action')): Task {
  const [state, set] = useState<Omit<Task, 'start'>>({ busy: false, error: '' });
  const life = useRef({ isBusy: false, isGone: false, reportIfUnread() {} }).current;
  useLayoutEffect(
    () => () => {
      life.isGone = true;
      life.reportIfUnread();
    },
    [],
  );

  function fail(thrown: unknown): void {
    const [text, at] = [messageOf(thrown), performance.now()];
    if (life.isGone) return reportStray(what, text);
    set({ busy: false, error: text, thrown });
    // A field's refusal took the focus, and so was noticed.
    if (thrown instanceof FieldError) return;
    life.reportIfUnread = () => void (performance.now() - at < UNREAD_MS && reportStray(what, text));
  }

  async function start(work: () => unknown): Promise<void> {
    if (life.isBusy) return;
    life.isBusy = true;
    life.reportIfUnread = () => {};
    set({ busy: true, error: '' });
    await onRequest(work).then(() => set({ busy: false, error: '' }), fail);
    life.isBusy = false;
  }
  return { ...state, start };
}

export function useWatched<T>(watched: Watched<T>): T {
  const [value, set] = useState(watched.get());
  useLayoutEffect(() => watched.watch(set), [watched]);
  return value;
}

/** The result of `load`, fetched again when `inputs` change. */
export function useLoaded<T>(load: () => Promise<T>, inputs: unknown[]): { value?: T; error?: string } {
  const [result, setResult] = useState<{ value?: T; error?: string }>({});
  useEffect(() => {
    let current = true;
    load().then(
      (value) => current && setResult({ value }),
      (error) => current && setResult({ error: messageOf(error) }),
    );
    return () => void (current = false);
  }, inputs);
  return result;
}
