// A turn at OpenClaw's state, as it is asked for and handed on. `main/runtime/lock.ts` gives them out.

export interface Turn {
  /** Throws unless the turn lasts and has that part to itself. */
  require(part?: string): void;
  /** Has it last until `work` ends, for work that outlives its command. */
  keep(work: Promise<unknown>): void;
  /** Gives it up early. */
  end(): void;
}

export interface TurnRequest {
  /** What others are told while it lasts, as a sentence: “Secrets are being moved.” */
  reason: string;
  /** Nothing else writes meanwhile. Otherwise the turn is shared with all that name none of the same parts. */
  exclusive?: boolean;
  /** What it needs to itself, such as `config`. */
  parts?: string[];
  /** It waits for a person, or for long, so that others are refused and not kept waiting. */
  refuses?: boolean;
  /** Nobody asked for it and would try again, so it waits even where others are refused. */
  isPatient?: boolean;
  /** It may run while the state is frozen. */
  whileFrozen?: boolean;
}

/** Whoever asked for a turn, and may have to wait. */
export interface Waiter {
  /** Withdraws the request, unless the turn has begun. */
  signal?: AbortSignal;
  tell?(line: string): void;
}
