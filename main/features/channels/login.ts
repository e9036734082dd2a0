// The QR login under way: its phase, and the code that may be shown.
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Redactor } from '../../../common/redact.ts';
import { createTimer } from '../../../common/tasks.ts';
import type { LoginState } from '../../../common/wording/channels.ts';
import { LoginExpired, type LoginFlow } from './login-flow.ts';

export interface Login {
  state: Watched<LoginState | null>;
  /** Replaces any login under way. Gives its id at once. */
  start(channel: string, accountId: string | undefined, inWindow: boolean): Promise<number>;
  answer(number: string): void;
  cancel(): void;
}

const MOST_CODES = 10;
/** How long an expired code's successor is waited for. */
const SUCCESSOR_MS = 30_000;

/** One login at a time. `perform` carries it out; this keeps track of what may be shown. */
export function createLogin(perform: (flow: LoginFlow) => Promise<void>, redactor: Redactor): Login {
  const state = observable<LoginState | null>(null);
  let current: AbortController | undefined;
  let answer: ((number: string) => void) | undefined;
  let nextId = 1;

  function cancel(): void {
    current?.abort();
    state.set(null);
  }

  async function start(channel: string, accountId: string | undefined, inWindow: boolean): Promise<number> {
    const { qrRows } = await import('./qr.ts');
    cancel();
    const session = new AbortController();
    current = session;
    const id = nextId++;
    let codes = 0;
    const enter = (phase: LoginState['phase'], fields: Partial<LoginState> = {}): void => {
      expiry.clear();
      if (phase === 'refreshing') expiry.set(SUCCESSOR_MS);
      if (!session.signal.aborted)
        state.set({ id, channel, accountId, inWindow, phase, qr: null, message: null, ...fields });
    };
    const end = (error?: unknown): void => {
      if (error === undefined) enter('confirmed');
      else if (error instanceof LoginExpired) enter('expired');
      else enter('failed', { message: redactor.safeError(error, 400) });
      session.abort();
    };
    const expiry = createTimer(() =>
      state.get()?.phase === 'waiting' ? enter('refreshing') : end(new LoginExpired()),
    );
    session.signal.addEventListener('abort', expiry.dispose);

    enter('starting');
    perform({
      channel,
      accountId,
      signal: session.signal,
      show(code, lifetimeMs) {
        try {
          if (++codes > MOST_CODES) throw new LoginExpired();
          enter('waiting', { qr: qrRows(code) });
          expiry.set(lifetimeMs);
        } catch (error) {
          end(error);
        }
      },
      mark: enter,
      askNumber(again) {
        enter('number', { message: again ? t('That number does not match. Try again.') : null });
        return new Promise((resolve) => {
          answer = (number) => {
            enter('scanned');
            resolve(number);
          };
        });
      },
    }).then(() => end(), end);
    return id;
  }

  return {
    state,
    start,
    cancel,
    answer(typed) {
      const number = typed.replace(/[\s-]/g, '');
      if (state.get()?.phase !== 'number') throw new Error(t('No login is waiting for a number.'));
      if (!/^\d{1,12}$/.test(number))
        throw new FieldError('number', t('Type the number shown on your phone.'));
      answer?.(number);
    },
  };
}
