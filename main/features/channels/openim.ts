// The `multi-openim` plugin's accounts: adding one, when its token expires, and replacing one that it could not renew.
import { existsSync, rmSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { OPENIM } from '../../../common/channel-catalog.ts';
import { FieldError, attempt, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { expandHome } from '../../base/env.ts';
import { entriesOf, get, isTree, textAt, valueAt, type Json, type Tree } from '../../base/json.ts';
import type { ConfigIssue } from '../../openclaw/cli/config.ts';
import { untilReread } from '../../openclaw/config/reread.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { controllingAccount } from './control.ts';
import type { ChannelHealth } from './health.ts';
import type { ChannelsDeps } from './index.ts';

export interface NewOpenImAccount {
  accountId: string;
  wsAddr: string;
  apiAddr: string;
  token: string;
}

export interface OpenImAccount {
  /** Its token refresh gave up, and left a marker to say so. */
  needsToken: boolean;
  tokenExpiresAt: number | null;
}

function markerOf(profile: Profile, config: Tree, accountId: string): string {
  const custom = textAt(config, `channels.${OPENIM}.tokenRefresh.manualLoginMarkerPath`);
  const base = custom
    ? resolve(profile.stateDir, expandHome(custom, profile.home))
    : join(profile.stateDir, OPENIM, 'manual-login.json');
  const extension = extname(base);
  return `${base.slice(0, base.length - extension.length)}.${accountId.replace(/[\\/]/g, '_')}${extension}`;
}

function claimsOf(token: unknown): Tree | undefined {
  const claims = attempt(() => JSON.parse(Buffer.from(String(token).split('.')[1]!, 'base64url').toString()));
  return isTree(claims) ? claims : undefined;
}

export function jwtExpiry(token: unknown): number | null {
  const exp = claimsOf(token)?.exp;
  return typeof exp === 'number' && Math.abs(exp) < 1e12 ? exp * 1000 : null;
}

export const openImAccounts = (profile: Profile, config: Tree): Map<string, OpenImAccount> =>
  new Map(
    entriesOf(get(config, `channels.${OPENIM}.accounts`)).map(([id, account]) => [
      id,
      {
        needsToken: existsSync(markerOf(profile, config, id)),
        tokenExpiresAt: jwtExpiry(valueAt(account, ['token'])),
      },
    ]),
  );

function refuseBadToken(token: string): void {
  if (!/^[\w-]+\.[\w-]+\.[\w-]+$/.test(token) || !claimsOf(token))
    throw new FieldError(
      'token',
      t('That is not an OpenIM token. A token begins with “eyJ” and contains two dots.'),
    );
  if ((jwtExpiry(token) ?? Infinity) < Date.now())
    throw new FieldError('token', t('That token has already expired. Get a new one.'));
}

/**
 * It stays in the config, not the keychain: the plugin rewrites it there at every refresh. An account that was
 * connected, and does not connect with it, gets its old one back.
 */
export async function tryOpenImToken(
  { profile, config, editor, gateway, lock }: ChannelsDeps,
  health: ChannelHealth,
  turn: Turn,
  accountId: string,
  token: string,
): Promise<void> {
  if (!openImAccounts(profile, config.value()).has(accountId))
    throw new Error(t('There is no such account in the config.'));
  refuseBadToken(token);
  const path = ['channels', OPENIM, 'accounts', accountId, 'token'];
  const old = valueAt(config.value(), path);
  const wasConnected = health.accountsOf(OPENIM)?.find(({ id }) => id === accountId)?.state === 'connected';
  const write = (ownTurn: Turn, value: Json | undefined): Promise<unknown> =>
    untilReread({ gateway, config }, () => editor.set(ownTurn, [[path, value]]));
  const start = (): Promise<void> =>
    lock.during(controllingAccount(OPENIM, accountId), () => health.control('start', OPENIM, accountId));

  await write(turn, token);
  rmSync(markerOf(profile, config.value(), accountId), { force: true });
  turn.end();
  if (!isConnected(gateway.link)) return;
  await start().catch(async (error) => {
    if (!wasConnected) throw new FieldError('token', `${t('The token is saved.')} ${messageOf(error)}`);
    await lock.during(editingConfig(), (next) => write(next, old));
    rmSync(markerOf(profile, config.value(), accountId), { force: true });
    await start().catch(() => {});
    throw new FieldError('token', `${t('The old token was restored.')} ${messageOf(error)}`);
  });
}

/** OpenClaw rewrites any other id into this form, and then finds no account by it. */
const ACCOUNT_ID = /^[a-z0-9][a-z0-9_-]{0,63}$/;
const RESERVED_IDS = ['constructor', 'prototype'];

/** Paths are added to it, and OpenClaw would take `${NAME}` in it for a variable. */
function isAddress(text: string, protocol: RegExp): boolean {
  if (!/^[a-z]+:\/\/[^\s/@?#$\\]+(\/[^\s?#$\\]*)?$/.test(text) || !URL.canParse(text)) return false;
  return protocol.test(new URL(text).protocol);
}

function refuseBadAccount(config: Tree, { accountId, wsAddr, apiAddr, token }: NewOpenImAccount): void {
  if (!ACCOUNT_ID.test(accountId) || RESERVED_IDS.includes(accountId))
    throw new FieldError(
      'account',
      t('Choose another account name, of up to 64 lowercase letters, digits, - and _, such as “work”.'),
    );
  if (entriesOf(get(config, `channels.${OPENIM}.accounts`)).some(([id]) => id.toLowerCase() === accountId))
    throw new FieldError(
      'account',
      t('That account already exists. Choose another name, or replace the token of the existing account.'),
    );
  if (!isAddress(wsAddr, /^wss?:$/))
    throw new FieldError(
      'wsAddr',
      t('The WebSocket address must look like wss://im.example.com/msg_gateway, with no login or query.'),
    );
  if (!isAddress(apiAddr, /^https?:$/))
    throw new FieldError(
      'apiAddr',
      t('The API address must look like https://im.example.com/api, with no login or query.'),
    );
  refuseBadToken(token);
}

/** `issues` is OpenClaw's validator, which holds the account against the installed plugin's own schema. */
export async function addOpenImAccount(
  { profile, config: live, editor }: ChannelsDeps,
  turn: Turn,
  issues: () => Promise<ConfigIssue[]>,
  account: NewOpenImAccount,
): Promise<void> {
  const config = live.value();
  refuseBadAccount(config, account);
  const { accountId, wsAddr, apiAddr, token } = account;
  const path = ['channels', OPENIM, 'accounts', accountId];
  const firstMade = path.findIndex((_, at) => valueAt(config, path.slice(0, at + 1)) === undefined);
  const [ws, api] = [wsAddr, apiAddr].map((address) => address.replace(/\/+$/, ''));
  await editor.set(turn, [[path, { wsAddr: ws!, apiAddr: api!, token }]]);
  const refusals = await issues().then(
    (all) => all.flatMap(({ raw, words }) => (raw.startsWith(`channels.${OPENIM}`) ? words : [])),
    (error) => [messageOf(error)],
  );
  if (refusals.length) {
    await editor.set(turn, [[path.slice(0, firstMade + 1), undefined]]);
    const cause = refusals.join(' ');
    throw new Error(t('OpenClaw did not accept the account, so it was removed again. {cause}', { cause }));
  }
  // One may be left from an earlier account of that name.
  rmSync(markerOf(profile, config, accountId), { force: true });
}
