// Asks the gateway which providers there are, when a person opens the dialog.
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import {
  NO_AUTH,
  canReadAuthStatus,
  canStoreApiKey,
  readAuthStatus,
  type AuthStatus,
} from '../../openclaw/api/models.ts';
import { defaultProviderOf } from '../../openclaw/api/sessions.ts';
import { detectProviders, hasWizard } from '../../openclaw/api/wizards.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import { isInPostgres } from '../../openclaw/database/engine.ts';
import { placeOfKey } from './direct-key.ts';
import type { ModelsDeps } from './index.ts';
import { offersToChoose, offersToRenew, type Offer } from './offers.ts';

export interface Listing {
  offers: Offer[];
  /** The model is to be the chosen provider's. Otherwise only its credential changes. */
  choosing: boolean;
  /** The default model so far. */
  model: string | null;
}

/** The gateway works its credentials out again after a run has failed, and after a change to the config. */
const AUTH_WAIT_MS = 90_000;

export async function readAuth(link: Link): Promise<AuthStatus> {
  for (const deadline = Date.now() + AUTH_WAIT_MS; Date.now() < deadline; await sleep(1000)) {
    if (!isConnected(link)) continue;
    if (!canReadAuthStatus(link)) return NO_AUTH;
    const auth = await readAuthStatus(link, undefined, 60_000);
    if (!auth.unavailable) return auth;
  }
  throw new Error(t('The gateway cannot list its providers’ credentials. Restart it, and try again.'));
}

function refuseIfAway(link: Link): void {
  if (!isConnected(link)) throw new Error(t('The gateway is not connected. The Status page says why.'));
}

/** Whether we can open the store that has its auth profiles, to put a reference in a key's place. */
export const reachesProfiles = ({ gateway, config }: ModelsDeps): boolean =>
  !('target' in gateway) && !isInPostgres(config.value());

const canMakeProfile = (deps: ModelsDeps): boolean =>
  reachesProfiles(deps) && canStoreApiKey(deps.gateway.link);

const isOffered = (link: Link, { wizard }: Offer): boolean => !wizard || hasWizard(link, wizard.name);

export async function listToChoose(deps: ModelsDeps): Promise<Listing> {
  const { link } = deps.gateway;
  refuseIfAway(link);
  if (!hasWizard(link, 'activate'))
    throw new Error(
      t('This release of OpenClaw cannot be given a model from here. Run “openclaw configure”.'),
    );
  const found = await detectProviders(link);
  const offers = offersToChoose(found, await readAuth(link), canMakeProfile(deps)).filter((offer) =>
    isOffered(link, offer),
  );
  return { offers, choosing: true, model: found.configuredModel ?? null };
}

/** With no name, the provider of the default model. */
export async function listToRenew(deps: ModelsDeps, named: string): Promise<Listing> {
  const { gateway, config } = deps;
  const { link } = gateway;
  refuseIfAway(link);
  const provider = named || (await defaultProviderOf(link));
  if (!provider)
    throw new Error(t('The gateway does not say which provider it uses. Choose a model afresh.'));
  const auth = await readAuth(link);
  const place = 'target' in gateway ? undefined : placeOfKey({ provider, agentId: '' }, config.value(), auth);
  const takesKey = place ? 'provider' in place || reachesProfiles(deps) : canMakeProfile(deps);
  const offers = offersToRenew(provider, auth, place !== undefined).filter((offer) =>
    offer.direct ? takesKey : isOffered(link, offer),
  );
  if (offers.length) return { offers, choosing: false, model: null };
  throw new Error(
    t(
      'The credential of {provider} cannot be replaced from here. Choose a model afresh, or run “openclaw models auth login” on the gateway’s computer.',
      { provider: nameOf(provider) },
    ),
  );
}

type AuthProfile = { provider: string; profileId: string };
const profilesIn = ({ providers }: AuthStatus): AuthProfile[] =>
  providers.rows.flatMap(({ provider, profiles }) =>
    profiles.map(({ profileId }) => ({ provider, profileId })),
  );

/** The profile that a wizard has stored since then, and not put to use. */
export async function profileSince(link: Link, before: AuthStatus): Promise<AuthProfile | undefined> {
  const known = profilesIn(before).map(({ profileId }) => profileId);
  return profilesIn(await readAuth(link)).find(
    ({ profileId }) => !known.includes(profileId) && profileId.includes(':setup-'),
  );
}
