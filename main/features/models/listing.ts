// Asks the gateway which providers and models there are, when a person opens the dialog.
import { t } from '../../../common/i18n.ts';
import type { ModelTarget } from '../../../common/pages.ts';
import { nameOf } from '../../../common/text.ts';
import {
  canListModels,
  canStoreApiKey,
  listUsableModels,
  type AuthStatus,
} from '../../openclaw/api/models.ts';
import { defaultProviderOf } from '../../openclaw/api/sessions.ts';
import { detectProviders, hasWizard } from '../../openclaw/api/wizards.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { credentialOf, hasCredential, reachesProfiles, readAuth, readAuthOfEach } from './credentials.ts';
import { placeOfKey } from './direct-key.ts';
import type { ModelsDeps } from './index.ts';
import { offersConnected, offersToChoose, offersToRenew, withOwnEndpoint, type Offer } from './offers.ts';
import { findTarget, nameIn, type Target } from './target.ts';

export interface Listing {
  offers: Offer[];
  /** The model is to be the chosen provider's. Otherwise only its credential changes. */
  choosing: boolean;
  target: ModelTarget;
}

const canMakeProfile = (deps: ModelsDeps): boolean =>
  reachesProfiles(deps) && canStoreApiKey(deps.gateway.link);

const isOffered = (link: Link, { wizard }: Offer): boolean => !wizard || hasWizard(link, wizard.name);

export const fallbacksAreRemote = (): Error =>
  new Error(t('The gateway’s config is on another computer. Change the fallbacks in the dashboard.'));

/** Any agent's, since a key that one has can be given to another. */
async function connectedModels(link: Link, { agents }: Target): Promise<string[]> {
  if (!canListModels(link)) return [];
  // The other ways do not depend on this list.
  const lists = await Promise.all(agents.map(({ id }) => listUsableModels(link, id).catch(() => [])));
  return [...new Set(lists.flat())];
}

export async function listToChoose(deps: ModelsDeps, asked?: ModelTarget): Promise<Listing> {
  const { link } = deps.gateway;
  const isLocal = !('target' in deps.gateway);
  const target = await findTarget(deps, asked);
  if (!isLocal && target.role === 'fallback') throw fallbacksAreRemote();
  if (!hasWizard(link, 'activate'))
    throw new Error(
      t('This version of OpenClaw does not let Clawtray set the model. Run “openclaw configure”.'),
    );
  const found = await detectProviders(link, target.lead);
  const auth = await readAuth(link, target.lead);
  const amongSeveral = (offer: Offer): Offer => ({
    ...withOwnEndpoint(offer),
    replaces:
      offer.direct && Boolean(placeOfKey({ ...offer, agentId: target.lead }, deps.config.value(), auth)),
  });
  const ways = offersToChoose(found, auth, canMakeProfile(deps))
    .filter((offer) => isOffered(link, offer))
    .map((offer) => (isLocal && target.agents.length > 1 ? amongSeveral(offer) : offer));
  const connected = isLocal ? offersConnected(await connectedModels(link, target), target) : [];
  return { offers: [...connected, ...ways], choosing: true, target };
}

/** The agents that have a credential of their own for the provider, and one of those that share another. */
function holdersOf(deps: ModelsDeps, provider: string, all: Map<string, AuthStatus>): string[] {
  const byCredential = new Map<string, string>();
  for (const [agentId, auth] of all) {
    const place =
      'target' in deps.gateway ? undefined : placeOfKey({ provider, agentId }, deps.config.value(), auth);
    const { profiles = [] } = credentialOf(auth, provider) ?? {};
    const isOwn = !(place && 'provider' in place) && profiles.some(({ source }) => source === 'saved');
    const whose = isOwn ? agentId : '';
    if ((place || profiles.length) && !byCredential.has(whose)) byCredential.set(whose, agentId);
  }
  return [...byCredential.values()];
}

/** With no name, the provider of the default model. */
export async function listToRenew(deps: ModelsDeps, named: string): Promise<Listing> {
  const { gateway, config } = deps;
  const { link } = gateway;
  const target = await findTarget(deps);
  const provider = named || (await defaultProviderOf(link));
  if (!provider) throw new Error(t('The gateway does not say which provider it uses. Choose a model again.'));
  const all = await readAuthOfEach(link, target.agents);
  const holders = holdersOf(deps, provider, all);
  // An agent whose model is that provider's, and that has no credential for it, needs one most.
  const lacking = target.agents.filter(
    ({ id, providers }) => providers.includes(provider) && !hasCredential(all.get(id)!, provider),
  );
  const agentIds = [...new Set([...lacking.map(({ id }) => id), ...holders])];

  const offers = (agentIds.length ? agentIds : [target.lead]).flatMap((agentId) => {
    const auth = all.get(agentId)!;
    const place = 'target' in gateway ? undefined : placeOfKey({ provider, agentId }, config.value(), auth);
    const takesKey = place ? 'provider' in place || reachesProfiles(deps) : canMakeProfile(deps);
    const hint = t('For {agent}, and any agent that shares its credential', {
      agent: nameIn(target, agentId),
    });
    return offersToRenew(provider, auth, place !== undefined)
      .filter((offer) => (offer.direct ? takesKey : isOffered(link, offer)))
      .map((offer) => ({
        ...offer,
        agentId,
        ...(agentIds.length > 1 && { id: `${offer.id}:${agentId}`, hint }),
      }));
  });
  if (offers.length) return { offers, choosing: false, target };
  throw new Error(
    t(
      'The credential for {provider} cannot be replaced here. Choose a model again, or run “openclaw models auth login” on the gateway’s computer.',
      { provider: nameOf(provider) },
    ),
  );
}
