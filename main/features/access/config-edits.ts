// The edits that take a sender out of the config, and leave it valid and no more open than it was.
import { entriesOf, get, valueAt, type Json, type Path } from '../../base/json.ts';
import type { Edit } from '../../openclaw/config/edit.ts';

export const listAt = (config: Json, path: Path): Json[] => [valueAt(config, path) ?? []].flat();
export const nameIn = (entry: Json): string => String(entry).trim();

/** The channel or account that a list is of, and whether it is for direct messages. */
export function placeOf(path: Path): { owner: Path; accountId: string | undefined; isDirect: boolean } {
  const accountId = path[2] === 'accounts' ? path[3] : undefined;
  const owner = path.slice(0, accountId ? 4 : 2);
  const isDirect = path[0] === 'channels' && /^(dm\.)?allowFrom$/.test(path.slice(owner.length).join('.'));
  return { owner, accountId, isDirect };
}

/** A channel's or an account's setting. An account has the channel's unless it has its own. */
const settingOf = (config: Json, owner: Path, name: string): Json | undefined =>
  get(valueAt(config, owner), name) ?? get(valueAt(config, owner.slice(0, 2)), name);

const hasAny = (list: Json | undefined): boolean => [list ?? []].flat().length > 0;

/**
 * Whether it has a group in which `allowFrom` alone decides who may speak. With that list empty, Telegram lets
 * every member of such a group in.
 */
function hasGroupOnDirectList(config: Json, owner: Path): boolean {
  const isUnguarded = ([, group]: [string, Json]): boolean =>
    get(group, 'enabled') !== false && !hasAny(get(group, 'allowFrom'));
  return (
    owner[1] === 'telegram' &&
    (settingOf(config, owner, 'groupPolicy') ?? 'allowlist') === 'allowlist' &&
    !hasAny(settingOf(config, owner, 'groupAllowFrom')) &&
    entriesOf(settingOf(config, owner, 'groups')).some(isUnguarded)
  );
}

/** OpenClaw rejects `open` without “*”, and `allowlist` with nobody on it. Neither replacement lets anyone new in. */
function dmPolicyAfter(policy: Json | undefined, rest: Json[]): string | undefined {
  if (policy === 'open' && !rest.map(nameIn).includes('*')) return 'pairing';
  return policy === 'allowlist' && !rest.length ? 'disabled' : undefined;
}

function policyEdits(config: Json, path: Path, rest: Json[]): Edit[] {
  const { owner, accountId } = placeOf(path);
  const accounts = accountId ? [] : entriesOf(valueAt(config, [...owner, 'accounts']));
  const places = accounts.map(([id, account]) => ({
    at: [...owner, 'accounts', id],
    isHeir: get(account, 'allowFrom') === undefined,
  }));
  const dm = (at: Path): Json | undefined =>
    dmPolicyAfter(settingOf(config, at, 'dmPolicy') ?? settingOf(config, at, 'dm.policy'), rest);
  const groups = (at: Path): Json | undefined =>
    !rest.length && hasGroupOnDirectList(config, at) ? 'disabled' : undefined;
  const isNested = path.at(-2) === 'dm' && valueAt(config, [...owner, 'dmPolicy']) === undefined;
  const policies = [
    { key: isNested ? ['dm', 'policy'] : ['dmPolicy'], after: dm },
    { key: ['groupPolicy'], after: groups },
  ];
  return policies.flatMap(({ key, after }) => {
    const own = after(owner);
    const ofAccounts = places.flatMap(({ at, isHeir }): Edit[] => {
      const isSet = valueAt(config, [...at, ...key]) !== undefined;
      // One with a list of its own must not inherit the change.
      const unchanged = own && !isSet ? (valueAt(config, [...owner, ...key]) ?? 'allowlist') : undefined;
      const next = isHeir ? (isSet || !own ? after(at) : undefined) : unchanged;
      return next ? [[[...at, ...key], next]] : [];
    });
    return own ? [[[...owner, ...key], own] as Edit, ...ofAccounts] : ofAccounts;
  });
}

/** The list's own edit comes first. */
export function editsToRemove(config: Json, path: Path, entry: string): Edit[] {
  const rest = listAt(config, path).filter((other) => nameIn(other) !== entry);
  return [[path, rest], ...(placeOf(path).isDirect ? policyEdits(config, path, rest) : [])];
}

/** A channel, an account or a group whose members may all speak, by its own setting or for lack of any list. */
export function opensGroups(config: Json, path: Path): boolean {
  if (get(valueAt(config, path), 'groupPolicy') === 'open') return true;
  const { owner, accountId } = placeOf(path);
  const has = (key: string): boolean => valueAt(config, [...path, key]) !== undefined;
  // A channel with accounts and no token of its own only holds their defaults.
  const isBot =
    owner.length === path.length && (accountId || !has('accounts') || has('botToken') || has('tokenFile'));
  return (
    Boolean(isBot) && hasGroupOnDirectList(config, owner) && !hasAny(settingOf(config, owner, 'allowFrom'))
  );
}
