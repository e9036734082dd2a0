// Checks that the running gateway works with its secrets after they have moved.
import { t } from '../../../common/i18n.ts';
import { until } from '../../../common/observable.ts';
import type { Redactor } from '../../../common/redact.ts';
import { sleep, waitUntil } from '../../../common/tasks.ts';
import type { ReloadReport } from '../../../common/wording/secrets.ts';
import { valueAt } from '../../base/json.ts';
import { readApplied } from '../../openclaw/api/config.ts';
import {
  canReadStatus,
  canReloadSecrets,
  reloadSecrets,
  unresolvedSecretOwners,
} from '../../openclaw/api/gateway.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Gateway } from '../../openclaw/connection/gateway.ts';
import type { SecretsDeps } from './index.ts';
import { PROVIDER_PATH } from './launcher.ts';

const APPLY_MS = 20_000;
const RECONNECT_MS = 90_000;
/** The supervisor gives up on a boot after this. */
const BOOT_MS = 15 * 60_000;

/** OpenClaw ends with an error if its config is rewritten meanwhile. */
export function isBooting({ services, gateway }: Pick<SecretsDeps, 'services' | 'gateway'>): boolean {
  const status = services.statusOf('gateway');
  return status?.state === 'starting' && status.pid !== null && !isConnected(gateway.link);
}

/** Resolves to whether no boot is under way any longer. */
export const bootEnded = (deps: Pick<SecretsDeps, 'services' | 'gateway'>): Promise<boolean> =>
  waitUntil(() => !isBooting(deps), BOOT_MS, 250);

export interface Patience {
  /** How long the gateway may take to apply the config. */
  applyMs?: number;
  /** Its reading of the config before the write. While that stands, it answers for the old values. */
  readingBefore?: string | null;
  /** Resolves to true if it was booting, once that is over. */
  outlastBoot?(): Promise<boolean>;
}

export const isConnectedLocally = ({ link, state }: Gateway): boolean =>
  isConnected(link) && !state.get().remote;

/** Without these methods nothing could show that it works. */
export const canConfirm = ({ link }: Gateway): boolean => canReloadSecrets(link) && canReadStatus(link);

export const connectsSoon = ({ link }: Gateway, ms = APPLY_MS): Promise<boolean> =>
  until(link.state, ({ phase }) => phase === 'connected', ms);

/** For a secret that was changed where it lives: in a file, a vault or OpenClaw's store. */
export async function reloadGateway(gateway: Gateway, redactor: Redactor): Promise<ReloadReport> {
  const { link } = gateway;
  if (!isConnected(link))
    throw new Error(
      t('The gateway is not connected, so nothing was reloaded. It reads its secrets whenever it starts.'),
    );
  if (!canReloadSecrets(link))
    throw new Error(t('This version of OpenClaw cannot reload its secrets. Restart the gateway.'));
  try {
    await reloadSecrets(link);
  } catch (error) {
    const cause = redactor.safeError(error, 300).replace(/\.$/, '');
    // A new gateway token closes the connection, perhaps under this very request.
    if (isConnected(link))
      throw new Error(
        t(
          'The gateway could not reload its secrets, and still uses the old ones: {cause}. See “clawtray secrets list”.',
          { cause },
        ),
        { cause: error },
      );
  }
  await gateway.refreshCredential();
  const ask = async (): Promise<string[]> => {
    if (await connectsSoon(gateway)) return unresolvedSecretOwners(link);
    throw new Error(t('The gateway closed the connection while it reloaded. See “clawtray status”.'));
  };
  const unresolved = await ask().catch(() => sleep(1000).then(ask));
  return { unresolved: unresolved.map((owner) => redactor.safeLine(owner, 100)) };
}

/** Resolves to whether the running gateway has applied the config, and rejects if it does not work with it. */
export async function confirmGateway(
  gateway: Gateway,
  unresolvedBefore: string[],
  reloads: boolean,
  { applyMs = APPLY_MS, readingBefore, outlastBoot }: Patience = {},
): Promise<boolean> {
  const { link } = gateway;
  const reconnected = async (): Promise<void> => {
    const connects = (): Promise<boolean> => connectsSoon(gateway, RECONNECT_MS);
    if ((await connects()) || ((await outlastBoot?.()) && (await connects()))) return;
    throw new Error(t('The gateway did not restart with the new config.'));
  };
  async function runsOnIt(): Promise<boolean> {
    await reconnected();
    const now = await readApplied(link);
    if (!now?.isApplied || (readingBefore && now.reading === readingBefore)) return false;
    return valueAt(now.config, PROVIDER_PATH) !== undefined;
  }
  const applied = (ms: number): Promise<boolean> => waitUntil(runsOnIt, reloads ? ms : 0, 500);
  // A new token may have closed the connection, and only a connected gateway tells what it offers.
  await reconnected();
  // It reads its secrets when it next starts.
  if (!canConfirm(gateway)) return false;
  // A reload before the gateway has read the file would only try the old references. One that it
  // has not applied may be one that it cannot resolve, which the reload brings out.
  await applied(applyMs);
  // A new token closes the connection, perhaps under this very request.
  const reload = (): Promise<string[]> => reloadSecrets(link).then(() => unresolvedSecretOwners(link));
  const unresolved = await reload().catch(() => sleep(1000).then(reconnected).then(reload));
  if (unresolved.some((owner) => !unresolvedBefore.includes(owner)))
    throw new Error(t('The gateway could not read the secrets from the keychain. See its log.'));
  await gateway.refreshCredential();
  return applied(APPLY_MS);
}
