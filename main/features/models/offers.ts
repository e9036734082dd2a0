// The providers that the gateway offers, each with its ways to connect. Clawtray has no list of its own.
import { t } from '../../../common/i18n.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import type { AuthStatus, SetupOption } from '../../openclaw/api/models.ts';
import type { Detection, WizardName, WizardParams } from '../../openclaw/api/wizards.ts';

export interface SignInMethod {
  id: string;
  /** `found`: a login or a server that is there already. `guided`: OpenClaw asks its own questions. */
  kind: 'found' | 'key' | 'sign-in' | 'guided';
  label: string;
  hint: string | null;
  /** For a key: it goes to the keychain without passing through OpenClaw's own store. */
  direct: boolean;
}

export interface Offer extends SignInMethod {
  provider: string;
  group: string;
  /** How OpenClaw is asked to do it. A direct key needs none. */
  wizard?: { name: WizardName; params: WizardParams };
}

export interface ProviderChoice {
  name: string;
  ways: SignInMethod[];
}

export const savedKind = (profileId: string): string => `saved-auth:${encodeURIComponent(profileId)}`;
const MOST_OFFERS = 500;

function offerOf(kind: SignInMethod['kind'], { id, brandId, groupLabel, label, hint }: SetupOption): Offer {
  const [provider, group] = [brandId ?? id, nameOf(groupLabel ?? label)];
  const words = { label: nameOf(label), hint: hint ? clip(visible(hint), 200) : null };
  return { id: `${kind}:${id}`, kind, provider, group, ...words, direct: false };
}

/** Every way to give the default agent a model, in the gateway's order. With `canKeepKey`, a key may go straight to the keychain. */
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

/** The ways to give one provider a new key or login, which leave the choice of model alone. */
export function offersToRenew(provider: string, auth: AuthStatus, hasKey: boolean): Offer[] {
  const able = auth.providerCapabilities.find((known) => known.provider === provider);
  const group = nameOf(
    auth.providers.rows.find((known) => known.provider === provider)?.displayName ?? provider,
  );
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
      .map(({ id, kind, label, hint, direct }) => ({ id, kind, label, hint, direct })),
  }));
}
