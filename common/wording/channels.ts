// The words about chat accounts, their logins and their plugins that the window and the command line share.
import { t } from '../i18n.ts';
import { shellWord, visible } from '../text.ts';

export interface LoginState {
  id: number;
  channel: string;
  accountId?: string;
  /** Started from the window, and so ended when that closes. */
  inWindow: boolean;
  phase: 'starting' | 'waiting' | 'refreshing' | 'scanned' | 'number' | 'confirmed' | 'expired' | 'failed';
  /** Only while the code can be scanned. */
  qr: string[] | null;
  message: string | null;
}

export type AccountState = 'connected' | 'down' | 'stopped' | 'unlinked' | 'unknown';
export type AccountFix = 'start' | 'login' | 'token';

export const accountKey = (channel: string, account: { id: string }): string => `${channel}/${account.id}`;

export const accountName = (
  channel: { label: string; accounts: unknown[] },
  account: { name: string },
): string => (channel.accounts.length > 1 ? `${channel.label} (${account.name})` : channel.label);

export const loginLabel = ({ phase, message }: LoginState): string =>
  message ??
  {
    starting: t('Getting a code…'),
    waiting: t('Scan this code with the app on your phone.'),
    refreshing: t('That code has expired. Getting a new one…'),
    scanned: t('Scanned. Confirm on your phone.'),
    number: t('Type the number shown on your phone.'),
    confirmed: t('Linked.'),
    expired: t('The code expired before it was scanned.'),
    failed: t('The login ended without being confirmed.'),
  }[phase];

export const isOver = ({ phase }: LoginState): boolean => ['confirmed', 'expired', 'failed'].includes(phase);

export const fixLabel = ({ fix = 'start', isRefused }: { fix?: AccountFix; isRefused?: boolean }): string =>
  isRefused && fix === 'token'
    ? t('Replace the token…')
    : { start: t('Reconnect'), login: t('Scan a new code'), token: t('Enter the token…') }[fix];

/** Opens the Channels page with the dialog for that account's token over it. */
export const tokenFocus = (key: string): string => `token:${key}`;

export const accountStateLabel = ({
  state,
  isConnecting,
}: {
  state: AccountState;
  isConnecting?: boolean;
}): string =>
  isConnecting
    ? t('Connecting…')
    : {
        connected: t('Connected'),
        down: t('Disconnected'),
        stopped: t('Stopped'),
        unlinked: t('Not linked'),
        unknown: t('Unknown'),
      }[state];

export const pluginKey = (id: string): string => `plugin:${id}`;

/** How to update a plugin without the window's button. */
export function byHand(plugin: {
  id: string;
  source: string;
  package: string | null;
  offer: string | null;
}): string {
  if (plugin.source === 'path')
    return t('Update the plugin the way it was installed, then restart the gateway.');
  const name = visible(plugin.package ? [plugin.package, plugin.offer].filter(Boolean).join('@') : plugin.id);
  const target = /^[\w@/.+-]+$/.test(name) ? name : shellWord(name);
  const command = `openclaw plugins update ${target}`;
  return plugin.source === 'remote'
    ? t('To update it, run “{command}” on the gateway’s computer.', { command })
    : t('To update it, run “{command}”, and stop or restart the gateway if it says so.', { command });
}

export function outcomeWords(outcome: {
  ending: 'updated' | 'unchanged' | 'restored' | 'stranded';
  label: string;
  from: string | null;
  to: string;
  cause: string;
}): string {
  const words = { label: outcome.label, from: outcome.from ?? '?', to: outcome.to, cause: outcome.cause };
  return {
    updated: t('The {label} plugin is now {to}.', words),
    unchanged: t('The {label} plugin is still {from}, since {to} could not be installed: {cause}', words),
    restored: t(
      'Version {to} of the {label} plugin did not work, so Clawtray reinstalled {from}: {cause}',
      words,
    ),
    stranded: t('The {label} plugin does not work after the change from {from} to {to}: {cause}', words),
  }[outcome.ending];
}
