// Keeps one source of grants read: when something hints at a change, and now and then in case nothing does.
import { messageOf } from '../../../common/errors.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import type { Grant } from './grant.ts';

/** Thrown by a source that has nothing to read from for now. Another problem says why. */
export class SourceAway extends Error {
  readonly waitsFor: 'gateway' | 'config' | 'update';
  constructor(waitsFor: SourceAway['waitsFor'], message: string) {
    super(message);
    this.waitsFor = waitsFor;
  }
}

export interface Source {
  /** The record knows it by this, so it is never renamed. */
  name: string;
  /** Nothing if it does not apply to this gateway. */
  read(): Promise<Grant[] | undefined> | Grant[] | undefined;
  /** Whether it is the gateway that is asked. */
  isAsked(): boolean;
  everyMs(): number;
}

/** Why a source's list is missing or out of date. */
export interface Gap {
  state: 'unread' | 'away' | 'failed';
  message: string;
  isAsked: boolean;
  waitsFor?: SourceAway['waitsFor'];
}

export interface SourceReader {
  name: string;
  gap(): Gap | undefined;
  refresh(): Promise<void>;
  /** Reads it soon. A burst of hints is one reading. */
  hint(): void;
  stop(): void;
}

const SETTLE_MS = 150;
const RETRY_MS = 5000;

export function keepReading(
  source: Source,
  listed: (grants: Grant[] | undefined) => void,
  finished: () => void,
): SourceReader {
  let gap: Gap | undefined = { state: 'unread', message: '', isAsked: source.isAsked() };
  let isDue = false;
  let isStopped = false;

  const refresh = coalesce(async () => {
    isDue = false;
    try {
      const grants = isStopped ? undefined : await source.read();
      if (isStopped) return;
      listed(grants);
      gap = undefined;
    } catch (error) {
      const waitsFor = error instanceof SourceAway ? error.waitsFor : undefined;
      const state = waitsFor ? 'away' : 'failed';
      gap = { state, message: messageOf(error), isAsked: source.isAsked(), waitsFor };
    }
    if (!isDue) timer.set(gap?.state === 'failed' ? RETRY_MS : source.everyMs());
    finished();
  });
  const timer = createTimer(refresh);
  timer.set(0);

  return {
    name: source.name,
    gap: () => gap,
    refresh,
    hint() {
      if (!isDue) timer.set(SETTLE_MS);
      isDue = true;
    },
    stop() {
      isStopped = true;
      timer.dispose();
    },
  };
}
