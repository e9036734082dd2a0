// Things that happened once and that the person should hear of. What lasts is a problem instead.
import { disposeAll, observable, type Dispose, type Watched } from '../../common/observable.ts';
import type { Page } from '../../common/pages.ts';
import { createTimer } from '../../common/tasks.ts';

/** Something that happened once, as opposed to a condition that lasts. */
export interface Alert {
  id: number;
  title: string;
  body: string;
  page: Page;
  /** Stays in the window until dismissed. */
  lasting: boolean;
  /** It is about a file of Clawtray's that could not be read, so something may have gone unnoticed. */
  unreadable?: boolean;
  /** Shown even while notifications are paused. */
  insistent: boolean;
  at: number;
}

export type Warn = (message: string, about?: { unreadable: boolean }) => void;

/** Calls `withdraw` once what an alert says is no longer so. */
export type Until = (withdraw: () => void) => Dispose;

export const once =
  <T>(source: Watched<T>, isOver: (value: T) => boolean): Until =>
  (withdraw) =>
    source.watch((value) => isOver(value) && withdraw());

export interface Alerts {
  state: Watched<Alert[]>;
  raise(title: string, body: string, page: Page, insistent?: boolean, until?: Until): void;
  /** A fault of Clawtray's own, such as a file it could not save. */
  warn: Warn;
  dismiss(id: number): void;
  stop(): void;
}

const KEEP_MS = 60_000;
const MOST = 8;
const MOST_WARNINGS = 100;

export function createAlerts(): Alerts {
  const state = observable<Alert[]>([]);
  let nextId = 1;
  const warned = new Set<string>();
  const expiry = createTimer(() => {
    state.set(state.get().filter((alert) => alert.lasting || Date.now() - alert.at < KEEP_MS));
    if (state.get().some((alert) => !alert.lasting)) expiry.set(KEEP_MS);
  });
  const add = (alert: Omit<Alert, 'id' | 'at'>): void => {
    const all = [...state.get(), { ...alert, id: nextId++, at: Date.now() }];
    // Counted apart, so that passing news cannot push a warning out.
    const oldest = all.filter(({ lasting }) => lasting === alert.lasting).slice(0, -MOST);
    state.set(all.filter((other) => !oldest.includes(other)));
    expiry.set(KEEP_MS);
  };
  const dismiss = (id: number): void => state.set(state.get().filter((alert) => alert.id !== id));
  return {
    state,
    raise(title, body, page, insistent = false, until) {
      const id = nextId;
      add({ title, body, page, insistent, lasting: false });
      if (!until) return;
      const stop = disposeAll(
        until(() => dismiss(id)),
        state.watch((all) => all.some((alert) => alert.id === id) || stop()),
      );
    },
    warn(body, about) {
      // Once, or a retry would bring back what was dismissed.
      if (warned.has(body) || warned.size >= MOST_WARNINGS) return;
      warned.add(body);
      add({ title: 'Clawtray', body, page: 'status', lasting: true, insistent: false, ...about });
    },
    dismiss,
    stop: expiry.dispose,
  };
}
