// Follows one of the gateway's wizards to its end, putting its questions to the person.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

const text = z.string().nullish().catch(null);
const step = z.object({
  id: z.string(),
  type: z.string(),
  title: text,
  message: text,
  externalUrl: text,
  sensitive: z.boolean().nullish(),
  initialValue: z.unknown().optional(),
  options: z.array(z.object({ value: z.unknown(), label: z.string(), hint: text })).default([]),
  deviceCode: z.object({ code: z.string() }).nullish(),
});
const progress = z.object({
  done: z.boolean(),
  status: text,
  error: text,
  step: step.nullish(),
  modelActivation: z
    .object({ modelRef: z.string(), gatewayRestartRequired: z.boolean().nullish() })
    .nullish(),
  activationRejection: z.object({ status: z.string() }).nullish(),
});
export type WizardStep = z.output<typeof step>;
export type Activation = z.output<typeof progress>['modelActivation'];

export interface Audience {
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

/** The gateway ends a login after 25 minutes. */
const LONGEST_MS = 26 * 60_000;
/** A question may be withdrawn, as “paste the address” is once the browser has come back, and no event says so. */
const LOOK_AGAIN_MS = 1000;
const AFTER_CANCEL_MS = 20_000;

export async function runWizard(
  link: Link,
  method: string,
  params: object,
  { signal, show }: Audience,
): Promise<Activation> {
  signal.throwIfAborted();
  const sessionId = randomUUID();
  const end = (how: object): void =>
    void link.request('wizard.cancel', { sessionId, ...how }).catch(() => {});
  const cancel = (): void => end({});
  // A wizard that is stuck after it has begun to write takes no cancel.
  const givenUp = once(signal, 'abort')
    .then(() => pause(AFTER_CANCEL_MS, undefined, { ref: false }))
    .then(() => signal.throwIfAborted());
  givenUp.catch(() => {});
  const next = async (answer?: object): Promise<z.output<typeof progress>> =>
    progress.parse(
      await Promise.race([link.request('wizard.next', { sessionId, answer }, LONGEST_MS), givenUp]).catch(
        (error) => {
          signal.throwIfAborted();
          throw new Error(
            t(
              'The gateway lost track of this ({cause}). It may have been saved: press Check now to find out.',
              {
                cause: messageOf(error),
              },
            ),
          );
        },
      ),
    );
  signal.addEventListener('abort', cancel);
  try {
    await link.request(method, { ...params, sessionId }, 60_000);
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
      if (signal.aborted && type !== 'progress') end({ closeInput: true });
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
