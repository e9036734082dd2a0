// What passes between a way of logging in and the login that the person sees.

/** How a way of logging in reports to the session around it. It resolves once confirmed. */
export interface LoginFlow {
  channel: string;
  accountId?: string;
  signal: AbortSignal;
  /** A new code, good for `lifetimeMs` at most. */
  show(code: string, lifetimeMs: number): void;
  mark(phase: 'scanned' | 'refreshing'): void;
  /** Asks for the number on the phone. */
  askNumber(again: boolean): Promise<string>;
}

/** The codes ran out before one was scanned. */
export class LoginExpired extends Error {}
