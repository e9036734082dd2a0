// The providers that the gateway offers, each with its ways to connect. Clawtray has no list of its own.
import { t } from '../../../common/i18n.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import type { AuthStatus, SetupOption } from '../../openclaw/api/models.ts';
import type { Detection, WizardName, WizardParams } from '../../openclaw/api/wizards.ts';
import { providerOf, unpinned } from '../../openclaw/config/model-chain.ts';
import { credentialOf } from './credentials.ts';
import { labelOf, type Target } from './target.ts';

export interface SignInMethod {
  id: string;
  /** `found`: a login or a server that is there already. `guided`: there are questions to answer. */
  kind: 'connected' | 'found' | 'key' | 'sign-in' | 'guided';
  label: string;
  hint: string | null;
  /** For a key: it goes to the keychain without passing through OpenClaw's own store. */
  direct: boolean;
  /** For a key: it takes the place of one that other agents may be using. */
  replaces?: boolean;
}

export interface Offer extends SignInMethod {
  provider: string;
  group: string;
  /** How OpenClaw is asked to do it. A direct key needs none. */
  wizard?: { name: WizardName; params: WizardParams };
  /** Of a provider that is connected. With `inherit` it is the default one, which the agent is to follow. */
  model?: { ref: string; inherit: boolean };
  /** Whose credential it renews. */
  agentId?: string;
}

export interface ProviderChoice {
  name: string;
  ways: SignInMethod[];
}

export const savedKind = (profileId: string): string => `saved-auth:${encodeURIComponent(profileId)}`;
const MOST_OFFERS = 500;
const MOST_MODELS = 2000;

function offerOf(kind: SignInMethod['kind'], { id, brandId, groupLabel, label, hint }: SetupOption): Offer {
  const [provider, group] = [brandId ?? id, nameOf(groupLabel ?? label)];
  const words = { label: nameOf(label), hint: hint ? clip(visible(hint), 200) : null };
  return { id: `${kind}:${id}`, kind, provider, group, ...words, direct: false };
}

/** Every way to connect a provider, in the gateway's order. With `canKeepKey`, a key may go straight to the keychain. */
export function offersToChoose(found: Detection, auth: AuthStatus, canKeepKey: boolean): Offer[] {
  const takesKeyAlone = (provider: string): boolean =>
    auth.providerCapabilities.some((known) => known.provider === provider && known.quickApiKeySetup);
  const keys = found.manualProviders.map((choice): Offer => {
    // One choice may be offered both ways, under one name.
    const isTwin = [...found.authOptions, ...found.prepareOptions].some(({ id }) => id === choice.id);
    const twin = { groupLabel: choice.groupLabel ?? choice.label, label: t('A key or token'), hint: null };
    const offer = offerOf('key', isTwin ? { ...choice, ...twin } : choice);
    // The gateway says that a provider takes a plain key, and not which of its choices that is. It lists it first.
    const isFirst = found.manualProviders.find(({ brandId }) => brandId === choice.brandId) === choice;
    if (canKeepKey && isFirst && takesKeyAlone(offer.provider)) return { ...offer, direct: true };
    return { ...offer, wizard: { name: 'activate', params: { kind: 'api-key', authChoice: choice.id } } };
  });
  const interactive = [...found.authOptions, ...found.prepareOptions]
    .filter(({ modelTarget }) => !modelTarget)
    .map((choice): Offer => {
      const kind = choice.kind === 'oauth' || choice.kind === 'device-code' ? 'sign-in' : 'guided';
      return {
        ...offerOf(kind, choice),
        wizard: { name: 'authenticate', params: { authChoice: choice.id } },
      };
    });
  const present = found.candidates
    .filter(({ kind, modelTarget }) => kind !== 'existing-model' && !modelTarget)
    .map(({ kind, brandId, label, detail, modelRef }): Offer => ({
      ...offerOf('found', { id: kind, brandId, label, hint: detail }),
      group: t('Found on the gateway’s computer'),
      wizard: { name: 'activate', params: { kind, modelRef } },
    }));
  return [...present, ...keys, ...interactive].slice(0, MOST_OFFERS);
}

/** The models that need no new credential, but for those in that place already. */
export function offersConnected(refs: string[], { role, chain, usual }: Target): Offer[] {
  const taken = [chain.primary ?? '', ...(role === 'fallback' ? chain.fallbacks : [])].map(unpinned);
  const offer = (id: string, label: string, ref: string, inherit: boolean): Offer => ({
    id,
    label,
    kind: 'connected',
    hint: null,
    direct: false,
    provider: providerOf(ref),
    group: t('Already connected'),
    model: { ref, inherit },
  });
  const others = refs.filter((ref) => !taken.includes(ref)).slice(0, MOST_MODELS);
  const offers = others.map((ref) => offer(`connected:${ref}`, labelOf(ref), ref, false));
  if (role !== 'primary' || !usual) return offers;
  const label = t('Use the default ({model})', { model: labelOf(usual) });
  return [...offers, offer('default', label, unpinned(usual), true)];
}

/** Clawtray then asks for the endpoint, and writes it. */
export const withOwnEndpoint = (offer: Offer): Offer =>
  offer.provider === 'custom' ? { ...offer, wizard: undefined, direct: true } : offer;

/** The ways to give one provider a new key or login, which leave the choice of model alone. */
export function offersToRenew(provider: string, auth: AuthStatus, hasKey: boolean): Offer[] {
  const able = auth.providerCapabilities.find((known) => known.provider === provider);
  const group = nameOf(credentialOf(auth, provider)?.displayName ?? provider);
  const key = { ...offerOf('key', { id: provider, label: t('A new key') }), direct: true };
  const logins = (able?.loginOptions ?? []).map((choice): Offer => ({
    ...offerOf('sign-in', choice),
    wizard: { name: 'login', params: { authChoice: choice.id } },
  }));
  const offers = hasKey ? [key, ...logins] : [...logins, ...(able?.apiKeySupported ? [key] : [])];
  return offers.map((offer) => ({ ...offer, provider, group }));
}

export function choicesOf(offers: Offer[]): ProviderChoice[] {
  return [...new Set(offers.map(({ group }) => group))].map((name) => ({
    name,
    ways: offers
      .filter(({ group }) => group === name)
      .map(({ id, kind, label, hint, direct, replaces }) => ({ id, kind, label, hint, direct, replaces })),
  }));
}
