// The `multi-openim` plugin's tokens: when they expire, and replacing one that it could not renew.
import { existsSync, rmSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { OPENIM } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { expandHome } from '../../base/env.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import { entriesOf, get, textAt, valueAt, type Tree } from '../../openclaw/config/tree.ts';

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

export function jwtExpiry(token: unknown): number | null {
  try {
    const { exp } = JSON.parse(Buffer.from(String(token).split('.')[1]!, 'base64url').toString());
    return typeof exp === 'number' && Math.abs(exp) < 1e12 ? exp * 1000 : null;
  } catch {
    return null;
  }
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

/** It stays in the config, not the keychain: the plugin rewrites it there at every refresh. */
export async function replaceOpenImToken(
  profile: Profile,
  config: Tree,
  editor: ConfigEditor,
  accountId: string,
  token: string,
): Promise<void> {
  if (!openImAccounts(profile, config).has(accountId))
    throw new Error(t('There is no such account in the config.'));
  if (!/^[\w-]+\.[\w-]+\.[\w-]+$/.test(token))
    throw new Error(t('That is not an OpenIM token, which has three parts with dots between them.'));
  if ((jwtExpiry(token) ?? Infinity) < Date.now())
    throw new Error(t('That token has expired already. Get a new one.'));
  await editor.set([[['channels', OPENIM, 'accounts', accountId, 'token'], token]]);
  rmSync(markerOf(profile, config, accountId), { force: true });
}
