// The words about chat accounts and their logins that the window and the command line share.
import { t } from '../i18n.ts';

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

export type AccountState = 'connected' | 'down' | 'stopped' | 'unlinked';
export type AccountFix = 'start' | 'login' | 'token';

export const accountKey = (channel: string, account: { id: string }): string => `${channel}/${account.id}`;

export const loginLabel = ({ phase, message }: LoginState): string =>
  message ??
  {
    starting: t('Getting a code…'),
    waiting: t('Scan this code with the app on your phone.'),
    refreshing: t('That code has expired. Getting a new one…'),
    scanned: t('Scanned. Confirm on your phone.'),
    number: t('Type the digits that your phone shows.'),
    confirmed: t('Linked.'),
    expired: t('The code expired before it was scanned.'),
    failed: t('The login ended without being confirmed.'),
  }[phase];

export const isOver = ({ phase }: LoginState): boolean => ['confirmed', 'expired', 'failed'].includes(phase);

export const fixLabel = (fix: AccountFix | undefined): string =>
  ({ start: t('Reconnect'), login: t('Scan a new code'), token: t('Enter the token…') })[fix ?? 'start'];

export const accountStateLabel = (state: AccountState): string =>
  ({
    connected: t('Connected'),
    down: t('Disconnected'),
    stopped: t('Stopped'),
    unlinked: t('Not linked'),
  })[state];
