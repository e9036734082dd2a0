// Takes a key straight to the keychain. OpenClaw only ever stores a reference to it.
import { FieldError, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import { entriesOf, get, type Json, type Tree } from '../../base/json.ts';
import { probeProvider, storeApiKey, type AuthStatus } from '../../openclaw/api/models.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { KeyPlace, ProfilePlace } from '../provider-keys.ts';
import { credentialOf } from './credentials.ts';
import type { Job } from './job.ts';
import { WizardFailure } from './wizard.ts';

/** No method takes a reference, so a profile is made with this, in a shape that every provider accepts, and then changed. */
export const PLACEHOLDER = 'sk-clawtray-placeholder';

/** Where the key that the provider is sent now comes from, in the order in which OpenClaw looks. */
export function placeOfKey(
  { provider, agentId }: { provider: string; agentId: string },
  config: Tree,
  auth: AuthStatus,
): KeyPlace | undefined {
  const [name, block] =
    entriesOf(get(config, 'models.providers')).find(([id]) => id.trim().toLowerCase() === provider) ?? [];
  const inConfig: Json | undefined = get(block, 'apiKey');
  const { profiles = [], profileOrder = [] } = credentialOf(auth, provider) ?? {};
  const keyed = profiles.filter(({ type, source }) => type === 'api_key' && source !== 'external');
  const bound = profiles.find(({ profileId }) => profileId === inConfig);
  // A reference in the config comes before every profile.
  if (name && inConfig && !bound) return { provider: name };
  const ids = keyed.map(({ profileId }) => profileId);
  const pinned = ids.filter((id) => JSON.stringify(config.agents ?? '').includes(`@${id}"`));
  const profileId = [bound?.profileId, ...pinned, ...profileOrder, ...ids].find((id) => ids.includes(id!));
  if (profileId) return { profileId, agentId };
  // A provider that only the config knows has no other place.
  const isKnown = auth.providerCapabilities.some((known) => known.provider === provider);
  return name && !isKnown ? { provider: name } : undefined;
}

export async function makePlace(
  { deps, trial }: Job,
  provider: string,
  agentId: string,
): Promise<ProfilePlace> {
  trial.touches({ providers: [provider] });
  const store = (): Promise<string> =>
    storeApiKey(deps.gateway.link, { agentId, provider, apiKey: PLACEHOLDER });
  return { profileId: await trial.writes(store), agentId };
}

interface KeyTrial {
  link: Link;
  provider: string;
  agentId: string;
  signal?: AbortSignal;
}

/** Throws if the provider refuses the key, or has no credit for it. Resolves to what went wrong otherwise, which says nothing against it. */
export async function tryKey(
  { link, provider, agentId, signal }: KeyTrial,
  place: KeyPlace,
): Promise<string | null> {
  const profileId = 'profileId' in place ? place.profileId : undefined;
  const answer = await probeProvider(link, { provider, profileId, agentId, timeoutMs: 30_000 }).catch(
    (error) => ({ status: 'unknown', error: messageOf(error), results: [] }),
  );
  // Not sooner: a refusal that came late would rest the key that is back by then.
  signal?.throwIfAborted();
  const ours = answer.results.find((one) => (one.profileId ?? undefined) === profileId);
  // The verdict on the whole would be of another key.
  if (!ours && answer.results.length)
    return t('The gateway tested a different credential for this provider.');
  const { status, error } = ours ?? answer;
  if (status === 'auth') throw new FieldError('value', refusedKey());
  if (status === 'billing')
    throw new FieldError(
      'value',
      t('The provider says that this key has no credit. Add credit, or enter another key.'),
    );
  return status === 'ok' ? null : (error ?? status ?? t('The gateway gives no reason.'));
}

export async function judgeKey(job: KeyTrial, place: KeyPlace): Promise<Finding> {
  const cause = await tryKey(job, place);
  return cause
    ? {
        words: t('The key is in the keychain, but Clawtray could not confirm that it works. {cause}', {
          cause,
        }),
        isSure: false,
      }
    : { words: t('The key works, and is in the keychain.'), isSure: true };
}

const refusedKey = (): string => t('The provider rejects this key. Check that you copied all of it.');

/** OpenClaw's words point to its own settings page, and say that it kept a key which we take back. */
export function explain(error: unknown, hasKey: boolean): never {
  if (!(error instanceof WizardFailure)) throw error;
  const words = error.message.replace(
    /Credentials saved; default unchanged\. | Choose the saved sign-in in .*$/g,
    '',
  );
  throw new WizardFailure(error.reason === 'auth' && hasKey ? refusedKey() : words, error.reason);
}
