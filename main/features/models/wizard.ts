// Follows one of the gateway's wizards to its end, putting its questions to the person.
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import {
  advanceWizard,
  cancelWizard,
  startWizard,
  type Activation,
  type WizardName,
  type WizardParams,
  type WizardProgress,
  type WizardStep,
} from '../../openclaw/api/wizards.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

export interface Prompter {
  signal: AbortSignal;
  /** Shows a step, with the reason if an answer to it was refused. Resolves to the answer, if it takes one. */
  show(step: WizardStep, refusal?: string | null): Promise<unknown>;
}

/** The wizard ended in failure. `reason` is given where the gateway vouches that it changed no setting. */
export class WizardFailure extends Error {
  readonly reason: string | undefined;
  constructor(message: string, reason: string | undefined) {
    super(message);
    this.reason = reason;
  }
}

/** A question may be withdrawn, as “paste the address” is once the browser has come back, and no event says so. */
const LOOK_AGAIN_MS = 1000;
const AFTER_CANCEL_MS = 20_000;

export async function runWizard(
  link: Link,
  name: WizardName,
  sessionId: string,
  params: WizardParams,
  { signal, show }: Prompter,
): Promise<Activation> {
  signal.throwIfAborted();
  const end = (closeInput?: true): void => void cancelWizard(link, sessionId, closeInput).catch(() => {});
  const cancel = (): void => end();
  // A wizard that is stuck after it has begun to write takes no cancel.
  const givenUp = once(signal, 'abort')
    .then(() => pause(AFTER_CANCEL_MS, undefined, { ref: false }))
    .then((): never => {
      throw signal.reason;
    });
  givenUp.catch(() => {});
  const next = (answer?: { stepId: string; value: unknown }): Promise<WizardProgress> =>
    Promise.race([advanceWizard(link, sessionId, answer), givenUp]).catch((error) => {
      signal.throwIfAborted();
      throw new Error(
        t('The gateway no longer has this setup session ({cause}). Start again.', {
          cause: messageOf(error),
        }),
      );
    });
  signal.addEventListener('abort', cancel);
  try {
    await startWizard(link, name, sessionId, params);
    let now = await next();
    let shown: { id: string; answer: Promise<{ value: unknown }> } | undefined;
    while (!now.done) {
      if (!now.step) throw new Error(t('The gateway sent a step that Clawtray cannot read.'));
      const { id, type } = now.step;
      if (shown?.id !== id || now.error)
        shown = { id, answer: show(now.step, now.error).then((value) => ({ value })) };
      const given =
        type === 'progress' ? undefined : await Promise.race([shown.answer, pause(LOOK_AGAIN_MS)]);
      // A cancel is refused once it has begun to write, and a question after that would wait for ever.
      if (signal.aborted && type !== 'progress') end(true);
      now = await next(given ? { stepId: id, value: given.value } : undefined);
    }
    if (now.status === 'done') return now.modelActivation;
    signal.throwIfAborted();
    throw new WizardFailure(now.error ?? t('The gateway gives no reason.'), now.activationRejection?.status);
  } catch (error) {
    if (!(error instanceof WizardFailure) && !signal.aborted) cancel();
    throw error;
  } finally {
    signal.removeEventListener('abort', cancel);
  }
}
