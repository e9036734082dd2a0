// Model providers' keys, which are found by provider or by value and not by their path.
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import type { MoveReport } from '../../../common/wording/secrets.ts';
import { matches, sameJson, valueAt } from '../../base/json.ts';
import { reloadSecrets } from '../../openclaw/api/gateway.ts';
import type { KeyPlace, ProviderKeys } from '../provider-keys.ts';
import { clearCooldown } from './auth-store.ts';
import { isConnectedLocally } from './confirm.ts';
import type { SecretsDeps } from './index.ts';
import { isMovable, type Slot } from './inventory.ts';
import type { Mover } from './move.ts';

/** `byHand` is what to do if the config is read-only. */
export type Change = <T>(
  turn: Turn,
  byHand: string,
  task: (slots: Slot[], revision: string) => Promise<T>,
) => Promise<T>;

/** The provider whose key lies there, if one does. */
export function keyAt({ path, profile }: Slot): { provider: string; place: KeyPlace } | undefined {
  if (profile) {
    const { provider, profileId, owner } = profile;
    return { provider, place: { profileId, agentId: owner === 'shared' ? '' : owner } };
  }
  const provider = path && matches(['models', 'providers', '*', 'apiKey'], path) && path[2];
  return provider ? { provider: provider.trim().toLowerCase(), place: { provider } } : undefined;
}

/** The one way in which a provider's key is replaced, wherever it was asked for. */
export type ReplaceKey = (
  turn: Turn,
  seen: { slots: Slot[]; revision: string },
  place: KeyPlace,
  secret: string,
  trial: () => Promise<unknown>,
) => Promise<MoveReport>;

export function keyReplacer(deps: SecretsDeps, mover: Mover): ReplaceKey {
  function slotsAt(place: KeyPlace, slots: Slot[]): Slot[] {
    if ('provider' in place) {
      const path = ['models', 'providers', place.provider, 'apiKey'];
      return [{ name: path.join('.'), path, value: valueAt(deps.config.value(), path) }];
    }
    const named = slots.filter(({ profile, type }) => type && profile?.profileId === place.profileId);
    const ownedBy = (owner: string): Slot | undefined =>
      named.find(({ profile }) => profile!.owner === owner);
    const used = ownedBy(place.agentId) ?? ownedBy('shared') ?? named[0];
    if (!used)
      throw new Error(
        t('The auth profile {name} is not in a store that Clawtray can read. Change it in the dashboard.', {
          name: place.profileId,
        }),
      );
    // An agent that was given a copy of the same key needs the new one too.
    return named.filter(({ value }) => sameJson(value, used.value));
  }

  return async (turn, { slots, revision }, place, secret, trial) => {
    const items = slotsAt(place, slots).map((slot) => ({ slot, secret }));
    const id =
      'provider' in place ? `inline-api-key:${place.provider.trim().toLowerCase()}` : place.profileId;
    let isTried = false;
    async function endRest(): Promise<void> {
      await clearCooldown(turn, deps, id);
      if (isConnectedLocally(deps.gateway)) await reloadSecrets(deps.gateway.link);
    }
    async function tryAfresh(): Promise<void> {
      await endRest();
      isTried = true;
      await trial();
    }
    const report = await mover.move(turn, revision, items, { trial: tryAfresh }).catch(async (error) => {
      // Or the key that is back would be rested for the failure of the new one.
      if (isTried) await endRest().catch(() => {});
      throw error;
    });
    // A rest outlasts a restart.
    if (!isTried) await clearCooldown(turn, deps, id).catch(() => {});
    return report;
  };
}

export function providerKeys(mover: Mover, change: Change, replaceKey: ReplaceKey): ProviderKeys {
  const byHand = (): string => t('Give the provider its key where the config is managed.');
  return {
    replace: (turn, place, secret, trial) =>
      change(turn, byHand(), async (slots, revision) => {
        await replaceKey(turn, { slots, revision }, place, secret, trial);
      }),
    profilesWith: (turn, wanted) =>
      change(turn, byHand(), async (slots) => [
        ...new Set(
          slots.flatMap(({ profile, value }) => (profile && value === wanted ? profile.profileId : [])),
        ),
      ]),
    adopt: (turn, values) =>
      change(turn, byHand(), async (slots, revision) => {
        const items = slots
          .filter((slot) => isMovable(slot) && values.includes(slot.value as string))
          .map((slot) => ({ slot, secret: slot.value as string }));
        return items.length ? (await mover.move(turn, revision, items)).copies : [];
      }),
  };
}
