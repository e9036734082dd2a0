// Turns at OpenClaw's state. Whatever writes to it takes a turn, and hands that to the code that does the writing.
import { t } from '../../common/i18n.ts';
import { observable, type Observable } from '../../common/observable.ts';
import type { Turn, TurnRequest, Waiter } from '../../common/turn.ts';

/** OpenClaw's state is between two releases, so nothing is compared with it, and no turn is given. */
export interface Freeze {
  reason: string;
  /** Whether it is whole, so that OpenClaw may run on it. */
  mayRun: boolean;
}

export interface Lock {
  /** A turn that is free is held on return. Those that wait for the same part get it in order. */
  during<T>(request: TurnRequest, task: (turn: Turn) => Promise<T> | T, waiter?: Waiter): Promise<T>;
  /** Fails every request that still waits. */
  refuseWaiting(reason: string): void;
  /** It outlasts the turn of an update that cannot be finished. */
  frozen: Observable<Freeze | null>;
}

export const configTurn = (reason: string): TurnRequest => ({ reason, parts: ['config'] });

export const editingConfig = (): TurnRequest => configTurn(t('The config is being changed.'));
export const stoppingGateway = (): TurnRequest => configTurn(t('The gateway is being stopped.'));

/** For a command that declares no write. */
export const NO_TURN: Turn = {
  require() {
    throw new Error('Clawtray tried to write without a turn. Please report this.');
  },
  keep() {},
  end() {},
};

interface Entry extends TurnRequest {
  /** Absent once it holds its turn. */
  waiting?: { begin(): void; refuse(error: Error): void; tell?(line: string): void; told?: Entry };
}

const MOST_WAITING = 32;

const conflict = (a: TurnRequest, b: TurnRequest): boolean =>
  Boolean(a.exclusive || b.exclusive || a.parts?.some((part) => b.parts?.includes(part)));

export function createLock(): Lock {
  const entries: Entry[] = [];
  const frozen = observable<Freeze | null>(null);

  const refusal = ({ reason }: { reason: string }): Error =>
    new Error(t('{reason} Try again when that has finished.', { reason }));

  /** A holder, or an earlier request for the whole state, which shared turns could otherwise keep out for ever. */
  const inTheWayOf = (entry: Entry): Entry | undefined =>
    entries.find(
      (other, at) =>
        other !== entry &&
        conflict(other, entry) &&
        (!other.waiting || (other.exclusive && at < entries.indexOf(entry))),
    );

  function remove(entry: Entry): void {
    if (entries.includes(entry)) entries.splice(entries.indexOf(entry), 1);
    advance();
  }

  function advance(): void {
    for (const entry of entries) {
      const { waiting } = entry;
      const holder = waiting && inTheWayOf(entry);
      if (!waiting || (holder && holder === waiting.told)) continue;
      waiting.told = holder;
      if (holder) waiting.tell?.(t('{reason} Waiting for that to finish…', { reason: holder.reason }));
      else {
        entry.waiting = undefined;
        waiting.begin();
      }
    }
  }

  function waitForTurn(entry: Entry, { signal, tell }: Waiter = {}): Promise<void> {
    return new Promise((begin, reject) => {
      const refuse = (error: Error): void => void (entry.waiting && (reject(error), remove(entry)));
      entry.waiting = { begin, refuse, tell };
      signal?.addEventListener('abort', () => refuse(new Error(t('Cancelled.'))));
      advance();
    });
  }

  async function during<T>(
    request: TurnRequest,
    task: (turn: Turn) => Promise<T> | T,
    waiter?: Waiter,
  ): Promise<T> {
    waiter?.signal?.throwIfAborted();
    const isCrowded = entries.filter(({ waiting }) => waiting).length >= MOST_WAITING;
    const refuser = entries.find((other) => conflict(other, request) && (other.refuses || isCrowded));
    if (refuser && !request.isPatient) throw refusal(refuser);
    const entry: Entry = { ...request };
    entries.push(entry);
    if (inTheWayOf(entry)) await waitForTurn(entry, waiter);
    let holds = 1;
    const letGo = (): void => void (--holds || remove(entry));
    try {
      const freeze = frozen.get();
      if (freeze && !request.whileFrozen) throw refusal(freeze);
      return await task({
        require(part) {
          if (!entries.includes(entry) || (part && !conflict(entry, { reason: '', parts: [part] })))
            NO_TURN.require();
        },
        keep: (work) => void (holds++, work.then(letGo, letGo)),
        end: () => remove(entry),
      });
    } finally {
      letGo();
    }
  }

  return {
    during,
    frozen,
    refuseWaiting: (reason) =>
      entries.toReversed().forEach(({ waiting }) => waiting?.refuse(new Error(reason))),
  };
}
