// Checks that the running gateway works with its secrets after they have moved.
import { t } from '../../../common/i18n.ts';
import { until } from '../../../common/observable.ts';
import type { Redactor } from '../../../common/redact.ts';
import { sleep, waitUntil } from '../../../common/tasks.ts';
import type { ReloadReport } from '../../../common/wording/secrets.ts';
import { valueAt } from '../../base/json.ts';
import { isApplied } from '../../openclaw/api/config.ts';
import {
  canReadStatus,
  canReloadSecrets,
  reloadSecrets,
  unresolvedSecretOwners,
} from '../../openclaw/api/gateway.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Gateway } from '../../openclaw/connection/gateway.ts';
import { PROVIDER_PATH } from './launcher.ts';

const APPLY_MS = 20_000;
const RECONNECT_MS = 90_000;

export const isConnectedLocally = ({ link, state }: Gateway): boolean =>
  isConnected(link) && !state.get().remote;

/** For a secret that was changed where it lives: in a file, a vault or OpenClaw's store. */
export async function reloadGateway(gateway: Gateway, redactor: Redactor): Promise<ReloadReport> {
  const { link } = gateway;
  if (!isConnected(link))
    throw new Error(
      t('The gateway is not connected, so nothing was reloaded. It reads its secrets whenever it starts.'),
    );
  if (!canReloadSecrets(link))
    throw new Error(t('This OpenClaw cannot reload its secrets. Restart the gateway.'));
  try {
    await reloadSecrets(link);
  } catch (error) {
    const cause = redactor.safeError(error, 300).replace(/\.$/, '');
    // A new gateway token closes the connection, perhaps under this very request.
    if (isConnected(link))
      throw new Error(
        t(
          'The gateway could not reload its secrets, and keeps those that it had: {cause}. See “clawtray secrets list”.',
          { cause },
        ),
        { cause: error },
      );
  }
  await gateway.refreshCredential();
  const ask = async (): Promise<string[]> => {
    if (await until(link.state, ({ phase }) => phase === 'connected', APPLY_MS))
      return unresolvedSecretOwners(link);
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
): Promise<boolean> {
  const { link } = gateway;
  const reconnected = async (): Promise<void> => {
    if (await until(link.state, ({ phase }) => phase === 'connected', RECONNECT_MS)) return;
    throw new Error(t('The gateway did not come back with the new config.'));
  };
  const applied = (): Promise<boolean> =>
    waitUntil(
      () =>
        reconnected().then(() => isApplied(link, (config) => valueAt(config, PROVIDER_PATH) !== undefined)),
      reloads ? APPLY_MS : 0,
      500,
    );
  // A new token may have closed the connection, and only a connected gateway tells what it offers.
  await reconnected();
  // Without these nothing could show that it works, and it reads its secrets when it next starts.
  if (!canReloadSecrets(link) || !canReadStatus(link)) return false;
  // A reload before the gateway has read the file would only try the old references. One that it
  // has not applied may be one that it cannot resolve, which the reload brings out.
  await applied();
  // A new token closes the connection, perhaps under this very request.
  const reload = (): Promise<string[]> => reloadSecrets(link).then(() => unresolvedSecretOwners(link));
  const unresolved = await reload().catch(() => sleep(1000).then(reconnected).then(reload));
  if (unresolved.some((owner) => !unresolvedBefore.includes(owner)))
    throw new Error(t('The gateway could not read the secrets from the keychain. See its log.'));
  await gateway.refreshCredential();
  return applied();
}
