// Model providers' keys, which are found by provider or by value and not by their path.
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import type { MoveReport } from '../../../common/wording/secrets.ts';
import { matches, sameJson, valueAt } from '../../base/json.ts';
import { reloadSecrets } from '../../openclaw/api/gateway.ts';
import type { KeyPlace, ProfilePlace, ProviderKeys } from '../provider-keys.ts';
import { clearCooldown, readAuthProfiles, writeAuthProfiles } from './auth-store.ts';
import { isConnectedLocally } from './confirm.ts';
import type { SecretsDeps } from './index.ts';
import { isMovable, type Slot } from './inventory.ts';
import { PROVIDER_PATH, keychainIdOf } from './launcher.ts';
import type { Mover } from './move.ts';
import type { SecretsRecord } from './record.ts';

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

/** The one that the agent reads. */
function slotOf({ profileId, agentId }: ProfilePlace, slots: Slot[]): Slot | undefined {
  const named = slots.filter(({ profile, type }) => type && profile?.profileId === profileId);
  const ownedBy = (owner: string): Slot | undefined => named.find(({ profile }) => profile!.owner === owner);
  return ownedBy(agentId) ?? ownedBy('shared') ?? named[0];
}

function requireSlot(place: ProfilePlace, slots: Slot[]): Slot {
  const slot = slotOf(place, slots);
  if (slot) return slot;
  throw new Error(
    t('The auth profile {name} is not in a store that Clawtray can read. Change it in the dashboard.', {
      name: place.profileId,
    }),
  );
}

export function keyReplacer(deps: SecretsDeps, mover: Mover): ReplaceKey {
  async function slotsAt(place: KeyPlace, slots: Slot[]): Promise<Slot[]> {
    if ('provider' in place) {
      const path = ['models', 'providers', place.provider, 'apiKey'];
      return [{ name: path.join('.'), path, value: valueAt(deps.config.value(), path) }];
    }
    const used = requireSlot(place, slots);
    const others = slots.filter(({ profile, type }) => type && profile?.provider === used.profile!.provider);
    const ids = others.flatMap(({ value }) => keychainIdOf(value) ?? []);
    const stored = ids.length > 1 ? await deps.keychain.get('gateway', ids) : [];
    const keyOf = ({ value }: Slot): Slot['value'] => stored[ids.indexOf(keychainIdOf(value)!)] ?? value;
    // An agent that was given a copy of the same key needs the new one too.
    return others.filter((slot) => sameJson(keyOf(slot), keyOf(used)));
  }

  return async (turn, { slots, revision }, place, secret, trial) => {
    const items = (await slotsAt(place, slots)).map((slot) => ({ slot, secret }));
    const ids =
      'provider' in place
        ? [`inline-api-key:${place.provider.trim().toLowerCase()}`]
        : items.map(({ slot }) => slot.profile!.profileId);
    let isTried = false;
    async function endRest(): Promise<void> {
      await clearCooldown(turn, deps, ids);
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
    if (!isTried) await clearCooldown(turn, deps, ids).catch(() => {});
    return report;
  };
}

export function providerKeys(
  deps: SecretsDeps,
  record: SecretsRecord,
  mover: Mover,
  change: Change,
  replaceKey: ReplaceKey,
): ProviderKeys {
  const byHand = (): string => t('Set the provider’s key where the config is managed.');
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
    copy: (turn, from, to) =>
      change(turn, byHand(), async (slots) => {
        const next = requireSlot(from, slots).value!;
        await writeAuthProfiles(turn, deps, [{ ...requireSlot(to, slots).profile!, next }]);
        await reloadSecrets(deps.gateway.link);
      }),
    overwrite: (turn, place, next) =>
      change(turn, byHand(), async (slots) => {
        const profile = slotOf(place, slots)?.profile;
        if (profile) await writeAuthProfiles(turn, deps, [{ ...profile, next }]);
      }),
    settle: mover.recover,
    entries: () => record.get().ids,
    async dropEntriesBut(turn, kept) {
      turn.require('config');
      const { ids } = record.get();
      if (!valueAt(deps.config.value(), PROVIDER_PATH) && ids.every((id) => kept.includes(id))) return [];
      // Unlike a sweep, this spares none for the history's sake: no version is worth a key that failed.
      const inUse = JSON.stringify([deps.config.reload().value, await readAuthProfiles(deps)]);
      const unused = ids.filter((id) => !kept.includes(id) && !inUse.includes(id));
      if (unused.length) await deps.keychain.delete('gateway', unused);
      record.update({ ids: record.get().ids.filter((id) => !unused.includes(id)) });
      return ids.some((id) => inUse.includes(id)) ? [] : [PROVIDER_PATH];
    },
  };
}
