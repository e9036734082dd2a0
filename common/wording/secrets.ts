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
    verify: t('Reading back…'),
    'dry-run': t('Having OpenClaw check the plan…'),
    apply: t('Writing the references…'),
    confirm: t('Checking that the gateway works…'),
    clean: t('Removing the values from OpenClaw’s backups…'),
  })[step];

export const moveWarnings = (): string[] => [
  t('The config keeps its comments, and its present version stays in Clawtray’s encrypted history.'),
  t('OpenClaw’s .bak and .last-good copies are cleaned too; their originals go to that history.'),
  t('If any step fails, everything is put back.'),
];

export const restoreWarning = (): string =>
  t('These values will be written back to OpenClaw’s files in plain text.');

export function moveOutcome({ moved, copies, gateway, finding }: MoveReport): string[] {
  return [
    t('Now in the keychain: {paths}', { paths: moved.join(', ') }),
    {
      confirmed: finding?.words ?? t('The gateway has reloaded them and works.'),
      unapplied: t('The running gateway has not applied this, and still uses the old values. Restart it.'),
      stopped: t('The gateway is not running, and will use them when it next starts.'),
    }[gateway],
    ...(finding && gateway !== 'confirmed' ? [finding.words] : []),
    ...(copies.length
      ? [
          t('These files still hold a value in plain text. Clean them by hand, or replace the secret:'),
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
    ? t('The gateway reloaded its secrets, but could not read those of: {owners}', {
        owners: unresolved.join(', '),
      })
    : t('The gateway has reloaded its secrets. A change to .env takes a restart.');

interface TokenHolders {
  gateway: { auth: { stale: string[]; reason: string | null } };
  access: { devices: string[] };
}

/** Who will need a new gateway token. */
export const rotationNotes = ({ gateway, access: { devices } }: TokenHolders): string[] => [
  t('Clawtray and the openclaw command on this computer pick up the new token by themselves.'),
  t(
    'Dashboard tabs, scripts, and apps or remote computers that were given the old token will need the new one: “openclaw gateway auth-token --show” prints it.',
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
  t('Only {creator}, who created it, may revoke it. Do that with gloves, as that agent.', { creator });
