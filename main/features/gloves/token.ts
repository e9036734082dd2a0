// The daemon's token: whether it gets one, and whether the gateway has it.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { queue } from '../../../common/tasks.ts';
import type { Env } from '../../../native/environment.ts';
import { ownSecret } from '../../base/keychain.ts';
import { storedValue } from '../../base/stored.ts';
import type { Blocked } from '../../supervisor/service.ts';
import type { GlovesDeps } from './index.ts';
import { stampOf, type GlovesInstall } from './install.ts';
import { askRelease } from './release.ts';

export interface Token {
  /** The stamp of the gloves that is not started because it is too old for a token. */
  held: Watched<string | null>;
  /** Rejects while the keychain is out of reach. */
  value(): Promise<string>;
  /** What to add to the daemon's variables, or why it must not start. */
  forDaemon(install: GlovesInstall): Promise<{ env: Env } | Blocked>;
  /** A token that is out of reach does not hold the gateway up. */
  forGateway(install: GlovesInstall): Promise<Env>;
  /** Whether a gateway with that owner is without it. */
  isMissingFrom(owner: 'tray' | 'service' | 'external'): boolean;
  /** Lets the gloves that is held run without one, until it is replaced or this is taken back. */
  waive(): void;
  unwaive(): void;
}

const recordSchema = z.object({
  /** The stamp of a gloves too old for a token, which the person has started all the same. */
  startedOpen: z.string().nullable(),
  /** The profiles whose gateway Clawtray last started without the token. */
  gatewaysWithout: z.array(z.string()),
});

const TOKEN_ENTRY = 'gloves-token';
/** A keychain that asks the person may take minutes. */
const GATEWAY_WAITS_MS = 10_000;

export const tooOldForToken = (): string =>
  t(
    'This version of gloves does not support tokens, so any program on this computer could read its secrets through the daemon. Update it with “cargo install gloves --locked”, or choose Start to run it anyway.',
  );

export function createToken(deps: GlovesDeps): Token {
  const { env, settings, keychain, services, profile, redactor } = deps;
  const empty = { startedOpen: null, gatewaysWithout: [] };
  const record = storedValue(join(deps.home, 'gloves.json'), recordSchema, empty, deps.alerts.warn);
  const held = observable<string | null>(null);
  /** The person's own, which their other programs have too. */
  const provided = env.GLOVES_DAEMON_TOKEN?.trim() ? env.GLOVES_DAEMON_TOKEN : undefined;
  if (provided) redactor.remember(provided);

  // One at a time, or the daemon and the gateway could each make their own.
  const inOrder = queue();
  let known = provided;
  const value = (): Promise<string> =>
    inOrder(async () => (known ??= await ownSecret(keychain, TOKEN_ENTRY, 'base64url')));

  const soonOrNever = (install: GlovesInstall): Promise<string | undefined> =>
    Promise.race([
      askRelease(install, env).then(({ hasTokens }) => (hasTokens ? value() : undefined)),
      sleep(GATEWAY_WAITS_MS, undefined, { ref: false }),
    ]).catch(() => undefined);

  return {
    held,
    value,
    async forDaemon(install) {
      held.set(null);
      if (!settings.get().glovesToken) return { env: {} };
      const stamp = stampOf(install);
      const release = await askRelease(install, env).catch(messageOf);
      if (typeof release === 'string') return { state: 'failed', reason: release };
      if (!release.hasTokens) {
        if (record.get().startedOpen === stamp) return { env: {} };
        held.set(stamp);
        return { state: 'stopped', reason: tooOldForToken() };
      }
      record.updateEventually({ startedOpen: null });
      try {
        return { env: { GLOVES_DAEMON_TOKEN: await value() } };
      } catch (error) {
        const cause = messageOf(error);
        return {
          state: 'starting',
          reason: t('The daemon cannot start without its token, which is in the keychain. {cause}', {
            cause,
          }),
        };
      }
    },
    async forGateway(install) {
      // Another's daemon has another's token, which ours must not replace.
      const isOurs = install.binary && services.statusOf('gloves')?.owner !== 'external';
      const token = isOurs && settings.get().glovesToken ? await soonOrNever(install) : undefined;
      const others = record.get().gatewaysWithout.filter((key) => key !== profile.key);
      record.updateEventually({ gatewaysWithout: (token ? others : [...others, profile.key]).toSorted() });
      return token ? { GLOVES_DAEMON_TOKEN: token } : {};
    },
    isMissingFrom: (owner) =>
      !provided && (owner !== 'tray' || record.get().gatewaysWithout.includes(profile.key)),
    waive: () => void (held.get() && record.updateEventually({ startedOpen: held.get() })),
    unwaive: () => record.updateEventually({ startedOpen: null }),
  };
}
