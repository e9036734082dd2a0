// Keeps one thing that the gateway tells up to date: on connecting, when an event hints at a change, and now and then.
import { observable, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import { clip, visible } from '../../../common/text.ts';
import { failureOf, ifOffered } from '../../openclaw/api/errors.ts';
import { onGap, type Hint } from '../../openclaw/api/gateway.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';

export interface Reading {
  /** Whether the connected gateway has answered, be it with an error. */
  asked: boolean;
  problem: string | null;
}

export interface Reader {
  state: Watched<Reading>;
  refresh(): Promise<void>;
  stop(): void;
}

interface Source {
  events: Hint[];
  /** The gateway drops events for a slow listener, and some changes have none. */
  everyMs: number;
  read(): Promise<void>;
}

const RETRY_MS = 5000;
/** A burst of events is one read. */
const SETTLE_MS = 300;

export function keepReading(link: Link, { events, everyMs, read }: Source): Reader {
  const state = observable<Reading>({ asked: false, problem: null });
  let isDue = false;

  const refresh = coalesce(async () => {
    isDue = false;
    const { session } = link.state.get();
    // The gateway feature says what this gateway does not offer.
    const failure = isConnected(link) ? await ifOffered(read()).then(() => null, failureOf) : null;
    if (!isConnected(link) || session !== link.state.get().session)
      return state.set({ asked: false, problem: null });
    state.set({
      asked: true,
      problem: failure && clip(visible(failure), 300),
    });
    if (!isDue) timer.set(failure ? RETRY_MS : everyMs);
  });
  const timer = createTimer(refresh);

  function readSoon(): void {
    if (!isDue) timer.set(SETTLE_MS);
    isDue = true;
  }

  const disposers = [
    link.state.watch(() => void refresh()),
    ...[onGap, ...events].map((on) => on(link, readSoon)),
    timer.dispose,
  ];
  return { state, refresh, stop: () => disposers.forEach((dispose) => dispose()) };
}
