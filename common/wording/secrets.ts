// The words about secrets that the window and the command line share.
import { t } from '../i18n.ts';

/** A credential as it is shown. */
export interface SecretRow {
  path: string;
  location: 'plaintext' | 'env' | 'file' | 'exec' | 'store' | 'keychain';
  provider: string | null;
  /** Null when only OpenClaw can tell. */
  resolves: boolean | null;
  movable: boolean;
  replaceable: boolean;
  /** Why it does not resolve, or cannot be a reference. */
  reason: string | null;
}

/** What was seen of a new secret in use. */
export interface Finding {
  words: string;
  /** It was seen to work. */
  isSure: boolean;
}

export interface MoveReport {
  moved: string[];
  /** Files that still hold one of the values. */
  copies: string[];
  /** `unapplied`: it runs, and goes on with the old values until it is restarted. */
  gateway: 'confirmed' | 'unapplied' | 'stopped';
  /** For a new value, as opposed to one that only moved. */
  finding?: Finding;
}

export const MOVE_STEPS = ['store', 'verify', 'dry-run', 'apply', 'confirm', 'clean'] as const;
export type MoveStep = (typeof MOVE_STEPS)[number];

export const locationLabel = ({ location, provider }: SecretRow): string =>
  ({
    plaintext: t('Plain text'),
    env: t('Environment'),
    file: t('File'),
    exec: t('Provider “{provider}”', { provider: provider ?? 'default' }),
    store: t('OpenClaw’s store'),
    keychain: t('Keychain'),
  })[location];

export const stepLabel = (step: MoveStep): string =>
  ({
    store: t('Storing in the keychain…'),
    verify: t('Reading it back from the keychain…'),
    'dry-run': t('Asking OpenClaw to check the changes…'),
    apply: t('Writing the references…'),
    confirm: t('Checking that the gateway works…'),
    clean: t('Removing the values from OpenClaw’s backups…'),
  })[step];

export const moveWarnings = (): string[] => [
  t('Comments in the config are kept, and the current version is saved in Clawtray’s encrypted history.'),
  t(
    'The secrets are also removed from OpenClaw’s .bak and .last-good copies. The originals are saved in the same history.',
  ),
  t('If any step fails, all changes are undone.'),
];

export const restoreWarning = (): string =>
  t('These values will be written back to OpenClaw’s files in plain text.');

export function moveOutcome({ moved, copies, gateway, finding }: MoveReport): string[] {
  return [
    t('Now in the keychain: {paths}', { paths: moved.join(', ') }),
    {
      confirmed: finding?.words ?? t('The gateway has reloaded the secrets and is working.'),
      unapplied: t('The running gateway still uses the old values. Restart it to apply the change.'),
      stopped: t('The gateway is not running. It will use the secrets when it next starts.'),
    }[gateway],
    ...(finding && gateway !== 'confirmed' ? [finding.words] : []),
    ...(copies.length
      ? [
          t('These files still contain a secret in plain text. Edit them by hand, or replace the secret:'),
          ...copies,
        ]
      : []),
  ];
}

export interface ReloadReport {
  /** The accounts and providers whose secrets the gateway could not read. */
  unresolved: string[];
}

export const reloadOutcome = ({ unresolved }: ReloadReport): string =>
  unresolved.length
    ? t('The gateway reloaded its secrets, but could not read the secrets for: {owners}', {
        owners: unresolved.join(', '),
      })
    : t('The gateway has reloaded its secrets. If you changed .env, restart the gateway too.');

interface TokenHolders {
  gateway: { auth: { stale: string[]; reason: string | null } };
  access: { devices: string[] };
}

/** Who will need a new gateway token. */
export const rotationNotes = ({ gateway, access: { devices } }: TokenHolders): string[] => [
  t('Clawtray and the openclaw command on this computer will use the new token automatically.'),
  t(
    'Dashboard tabs, scripts, apps and remote computers that have the old token will need the new one. Run “openclaw gateway auth-token --show” to see it.',
  ),
  ...(devices.length
    ? [
        t('Paired devices that sign in with the shared token need it too: {names}', {
          names: devices.join(', '),
        }),
      ]
    : []),
  ...(gateway.auth.stale.length ? [gateway.auth.reason!] : []),
];

export const othersSecret = (creator: string): string =>
  t('Only {creator}, who created this secret, can revoke it. Run gloves as that agent to do so.', {
    creator,
  });
