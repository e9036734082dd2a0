// A pasted gateway credential is tried on a connection of its own, before it takes the place of the last.
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { until } from '../../../common/observable.ts';
import { createConnection, type Target } from '../../openclaw/connection/connection.ts';
import { deviceOptions } from '../../openclaw/connection/device-key.ts';
import type { GatewayDeps } from './index.ts';

const TRIAL_MS = 20_000;

/** Nothing while it is not known to be the gateway that would get the credential. */
async function whereToTry(deps: GatewayDeps): Promise<Target['options'] | undefined> {
  const { gateway, services } = deps;
  if (!('target' in gateway))
    return (await gateway.endpoint.probe(true)) === 'up' ? gateway.endpoint.address() : undefined;
  const { url, ssh, key, fingerprint } = gateway.target;
  if (!url || (ssh && services.statusOf('tunnel')?.state !== 'running')) return undefined;
  const device = await deviceOptions(deps, key);
  // The token of an earlier pairing would let any credential pass, and a refusal must not clear it.
  const hostDeps = { ...device.hostDeps, loadDeviceAuthToken: () => null, clearDeviceAuthToken() {} };
  return { ...device, hostDeps, url, tlsFingerprint: fingerprint };
}

async function tryCredential(deps: GatewayDeps, value: string): Promise<void> {
  const untried = (cause = t('The gateway is not responding.')): Error =>
    new Error(t('The credential could not be tested, so nothing was changed. {cause}', { cause }));
  const options = await whereToTry(deps);
  if (!options) throw untried();
  const { authMode } = deps.gateway.state.get();
  const fields =
    authMode === 'remote' ? ['token', 'password'] : [authMode === 'token' ? 'token' : 'password'];
  const credential = {
    place: 'keychain' as const,
    ...Object.fromEntries(fields.map((field) => [field, value])),
  };
  const target: Target = {
    options,
    async *credentials() {
      yield credential;
    },
  };
  const trial = createConnection(
    async () => target,
    () => {},
  );
  trial.poke();
  await until(trial.state, ({ phase, problem }) => phase !== 'waiting' || problem !== undefined, TRIAL_MS);
  const { phase, problem } = trial.state.get();
  trial.stop();
  if (phase === 'refused')
    throw new FieldError(
      'value',
      t('The gateway rejects that credential, so nothing was changed. Check that you copied all of it.'),
    );
  // A gateway asks for pairing only once it has accepted the credential.
  if (phase !== 'connected' && phase !== 'pairing') throw untried(problem);
}

/** An empty one forgets what was pasted. */
export async function pasteCredential(deps: GatewayDeps, value: string): Promise<void> {
  deps.redactor.remember(value);
  if (value) await tryCredential(deps, value);
  await deps.gateway.paste(value);
}
