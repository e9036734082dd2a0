// The ways in which a call to the gateway fails.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import { get, textAt, type Json } from '../../base/json.ts';
import { Unsupported } from '../../runtime/resource.ts';

/** The connected gateway does not have the method. */
export const unsupported = (method: string): Unsupported =>
  new Unsupported(
    t(
      'Clawtray cannot do that, because this version of OpenClaw does not offer “{method}”. Use OpenClaw’s dashboard, or update Clawtray and OpenClaw.',
      { method },
    ),
  );

export const isUnknownMethod = (error: unknown): boolean => /^unknown method\b/i.test(messageOf(error));

/** Resolves to nothing where the gateway does not have the method. */
export const ifOffered = <T>(call: Promise<T>): Promise<T | undefined> =>
  call.catch((error) => (error instanceof Unsupported ? undefined : Promise.reject(error)));

/** For a reply that is no error, and says no. */
export function throwIfRefused(reply: Json): void {
  if (get(reply, 'ok') !== false) return;
  const reason = ['reason', 'error.message', 'error', 'message'].map((at) => textAt(reply, at)).find(Boolean);
  throw new Error(
    `${t('The gateway did not carry out the request.')} ${reason ? visible(clip(reason, 2000)) : t('The gateway gives no reason.')}`,
  );
}

const methods = new WeakMap<Error, string>();

export const whileCalling = <T>(method: string, call: () => Promise<T>): Promise<T> =>
  call().catch((error) => {
    if (error instanceof Error) methods.set(error, method);
    throw error;
  });

/** An error's words, with the method that it came from. */
export function failureOf(error: unknown): string {
  const method = methods.get(error as Error);
  return method ? t('{method} failed: {cause}', { method, cause: messageOf(error) }) : messageOf(error);
}
