// Where a chat account's settings lie. A channel's only account has them in the channel's section, and several are
// under `accounts`, where each inherits what it does not set.
import { entriesOf, isTree, valueAt, type Path, type Tree } from '../../base/json.ts';
import type { Edit } from './edit.ts';

export const DEFAULT_ACCOUNT = 'default';

/** An account with one of these can log in. */
const LOGIN_FIELDS = [
  'token',
  'botToken',
  'tokenFile',
  'appToken',
  'accessToken',
  'authToken',
  'password',
  'appPassword',
  'appSecret',
  'botSecret',
  'clientSecret',
  'privateKey',
  'serviceAccount',
];
/** Those of the keys that `openclaw channels add` moves which a second account must not inherit. */
const OWN_FIELDS = [
  'name',
  'botId',
  'token',
  'botToken',
  'tokenFile',
  'appToken',
  'accessToken',
  'password',
  'secret',
  'webhookPath',
  'webhookUrl',
  'webhookSecret',
];

/** The name as OpenClaw reports it. Empty if nothing of it is left. */
export function accountIdOf(name: string): string {
  const lower = name.trim().toLowerCase();
  const id = /^[a-z0-9][\w-]{0,63}$/.test(lower)
    ? lower
    : lower
        .replace(/[^\w-]+/g, '-')
        .replace(/^-+|-+$/g, '')
        .slice(0, 64);
  return ['__proto__', 'constructor', 'prototype'].includes(id) ? '' : id;
}

const sectionOf = (channel: string): Path => ['channels', channel];
export const accountsPath = (channel: string): Path => [...sectionOf(channel), 'accounts'];
export const accountKeys = (config: Tree, channel: string): string[] =>
  entriesOf(valueAt(config, accountsPath(channel))).map(([key]) => key);

/** The account's entry, under the spelling that the config has for it. */
export function entryOf(config: Tree, channel: string, id: string): Path | undefined {
  const keys = accountKeys(config, channel);
  const key = keys.includes(id) ? id : keys.find((other) => accountIdOf(other) === id);
  return key === undefined ? undefined : [...accountsPath(channel), key];
}

/** Where the account has this setting, or else where it would be given one of its own. */
export function settingOf(config: Tree, channel: string, id: string, field: string): Path {
  const shared = [...sectionOf(channel), field];
  const own = [...(entryOf(config, channel, id) ?? [...accountsPath(channel), id]), field];
  if (id !== DEFAULT_ACCOUNT || valueAt(config, own) !== undefined) return own;
  return valueAt(config, shared) !== undefined || !accountKeys(config, channel).length ? shared : own;
}

export const hasLogin = (config: Tree, channel: string, id: string): boolean =>
  LOGIN_FIELDS.some((field) => valueAt(config, settingOf(config, channel, id, field)));

/** What a path names, if it is a setting of a channel's section or of one of its accounts. */
export function accountSetting(path: Path): { channel: string; id?: string; field: string } | undefined {
  const [top, channel, third, key, field] = path;
  if (top !== 'channels') return undefined;
  if (path.length === 3) return { channel: channel!, field: third! };
  if (path.length !== 5 || third !== 'accounts') return undefined;
  return { channel: channel!, id: accountIdOf(key!), field: field! };
}

/** The path under the spelling that the config has for its account, or else OpenClaw's: it takes `WORK` for `work`. */
export function withKnownAccount(config: Tree, path: Path): Path {
  const [top, channel, third, key, ...rest] = path;
  const id = top === 'channels' && third === 'accounts' && key && accountIdOf(key);
  return id ? [...(entryOf(config, channel!, id) ?? [...accountsPath(channel!), id]), ...rest] : path;
}

/** Gives a channel's only account an entry of its own, as OpenClaw does before it adds a second. */
export function makingRoom(config: Tree, channel: string): Edit[] {
  const section = valueAt(config, sectionOf(channel));
  const own = entriesOf(section).filter(([field]) => OWN_FIELDS.includes(field));
  return [
    [[...accountsPath(channel), DEFAULT_ACCOUNT], Object.fromEntries(own)],
    ...own.map(([field]): Edit => [[...sectionOf(channel), field], undefined]),
  ];
}

/**
 * What keeps the default account working when a reference is written at `path`. Once there are `accounts`, OpenClaw
 * resolves a reference in the channel's section only if one of them inherits it.
 */
export function keepingDefaultAccount(config: Tree, path: Path): Edit[] {
  const [top, channel = '', third, key] = path;
  if (top !== 'channels' || entryOf(config, channel, DEFAULT_ACCOUNT)) return [];
  const accounts = entriesOf(valueAt(config, accountsPath(channel)));
  const logins = LOGIN_FIELDS.filter(
    (field) => field === third || valueAt(config, [...sectionOf(channel), field]),
  );
  if (!accounts.length)
    return third === 'accounts' && key !== DEFAULT_ACCOUNT && logins.length
      ? makingRoom(config, channel)
      : [];
  const isLeftOut = (field: string): boolean =>
    accounts.every(([, entry]) => isTree(entry) && (field in entry || 'tokenFile' in entry));
  const isBeingMade = third === 'accounts' && key === DEFAULT_ACCOUNT;
  return logins.some(isLeftOut) && !isBeingMade ? [[[...accountsPath(channel), DEFAULT_ACCOUNT], {}]] : [];
}
