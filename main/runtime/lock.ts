// Turns at OpenClaw's state. Whatever writes to it takes a turn, and hands that to the code that does the writing.
import { t } from '../../common/i18n.ts';
import { observable, type Observable } from '../../common/observable.ts';
import type { Turn, TurnRequest, Waiter } from '../../common/turn.ts';

/** OpenClaw's state is between two releases, so nothing is compared with it, and only an update may write. */
export interface Freeze {
  reason: string;
  /** Whether it is whole, so that OpenClaw may run on it. */
  mayRun: boolean;
}

export interface Lock {
  /** Turns are given in the order in which they were asked for. One that is free is held on return. */
  during<T>(request: TurnRequest, task: (turn: Turn) => Promise<T> | T, waiter?: Waiter): Promise<T>;
  /** Fails every request that still waits. */
  refuseWaiting(reason: string): void;
  /** It outlasts the turn of an update that cannot be finished. */
  frozen: Observable<Freeze | null>;
}

/** The part that only an update of OpenClaw names. */
export const UPDATE = 'update';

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
  waiting?: { begin(): void; refuse(error: Error): void; tell(line: string): void; told?: Entry };
}

const MOST_WAITING = 32;

const conflict = (a: TurnRequest, b: TurnRequest): boolean =>
  Boolean(a.exclusive || b.exclusive || a.parts?.some((part) => b.parts?.includes(part)));

export function createLock(): Lock {
  const entries: Entry[] = [];
  const frozen = observable<Freeze | null>(null);

  function whyRefused(request: TurnRequest, ahead: Entry[]): Error | undefined {
    const isCrowded = ahead.filter(({ waiting }) => waiting).length >= MOST_WAITING;
    const holder = ahead.find((other) => conflict(other, request) && (other.refuses || isCrowded));
    const reason = (holder ?? (request.parts?.includes(UPDATE) ? null : frozen.get()))?.reason;
    return reason ? new Error(t('{reason} Try again once that is done.', { reason })) : undefined;
  }

  function remove(entry: Entry): void {
    if (entries.includes(entry)) entries.splice(entries.indexOf(entry), 1);
    advance();
  }

  function advance(): void {
    for (const [at, entry] of entries.entries()) {
      const { waiting } = entry;
      const holder = waiting && entries.slice(0, at).find((other) => conflict(other, entry));
      if (!waiting || (holder && holder === waiting.told)) continue;
      waiting.told = holder;
      if (holder) waiting.tell(t('{reason} Waiting for that to end…', { reason: holder.reason }));
      else {
        entry.waiting = undefined;
        waiting.begin();
      }
    }
  }

  function waitForTurn(entry: Entry, { signal, tell }: Waiter = { tell() {} }): Promise<void> {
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
    const refusal = whyRefused(request, entries);
    if (refusal) throw refusal;
    const entry: Entry = { ...request };
    const isFree = !entries.some((other) => conflict(other, request));
    entries.push(entry);
    if (!isFree) await waitForTurn(entry, waiter);
    let holds = 1;
    const letGo = (): void => void (--holds || remove(entry));
    try {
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
