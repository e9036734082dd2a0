// Compares the credential that the gateway accepts with the configured one and its copies.
import { t } from '../../../common/i18n.ts';
import { sameSecret, type ConnectionState } from './connection.ts';
import type { Credential, Credentials, Place } from './credentials.ts';

/** Whether the running gateway accepts the configured credential. It names places, never values. */
export interface AuthReport {
  /** Null while that cannot be known. */
  matches: boolean | null;
  /** Copies that differ from the configured credential. */
  stale: Place[];
  /** The one thing to do about it. */
  fix: 'restart' | 'reinstall-service' | 'paste' | 'generate' | 'forget-pasted' | null;
  reason: string | null;
  /** The config was just changed, and the gateway reloads by itself, so a mismatch should pass. */
  mayBeApplying?: boolean;
}

/** How long a busy gateway may take to apply a changed credential. It outlasts the second wait after a refusal. */
export const APPLY_PATIENCE_MS = 60_000;

const placeName = (place: Place): string =>
  ({
    config: t('the config'),
    environment: t('Clawtray’s environment'),
    dotenv: t('the .env file'),
    service: t('the service unit'),
    keychain: t('the keychain'),
    memory: t('the previous config'),
  })[place];

export function reportAuth(
  phase: ConnectionState['phase'],
  credentials: Credentials | undefined,
  accepted: Credential | undefined,
): AuthReport {
  const report: AuthReport = { matches: null, stale: [], fix: null, reason: null };
  if (!credentials || (phase !== 'connected' && phase !== 'refused')) return report;
  const { configured, others, problem = null } = credentials;
  if (!configured) {
    // A pasted copy is all there can be of a credential that other programs cannot read.
    if (accepted) return report;
    return { ...report, matches: false, fix: credentials.absent ? 'generate' : 'paste', reason: problem };
  }
  const stale = others.filter((copy) => !sameSecret(copy, configured)).map(({ place }) => place);
  if (accepted && sameSecret(accepted, configured)) {
    if (!stale.length) return { ...report, matches: true };
    const reason = t(
      'The gateway accepts the configured credential, but the copy in {places} is out of date. Remove or update it.',
      { places: stale.map(placeName).join(', ') },
    );
    if (stale.includes('service')) return { matches: true, stale, reason, fix: 'reinstall-service' };
    return { matches: true, stale, reason, fix: stale.includes('keychain') ? 'forget-pasted' : null };
  }
  if (accepted?.place === 'service') {
    const reason = t('The gateway is using an old credential from its service unit. Reinstall the service.');
    return { matches: false, stale, fix: 'reinstall-service', reason };
  }
  const reason = accepted
    ? t('The gateway still uses the credential from {place}, not the configured one. Restart it.', {
        place: placeName(accepted.place),
      })
    : t('The gateway does not accept the configured credential. Restart it to apply the config.');
  return { matches: false, stale, fix: 'restart', reason };
}
