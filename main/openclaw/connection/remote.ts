// The connection to a gateway on another computer, as a paired device.
import type { GatewayClientOptions } from '@openclaw/gateway-client';
import { t } from '../../../common/i18n.ts';
import { observable } from '../../../common/observable.ts';
import type { Context } from '../../base/context.ts';
import type { LiveConfig } from '../config/live.ts';
import type { Profile } from '../config/profile.ts';
import { resolveSecret } from '../config/resolve.ts';
import { variablesOf } from '../config/variables.ts';
import { createConnection, type Connection } from './connection.ts';
import type { Credential } from './credentials.ts';
import { deviceOptions } from './device-key.ts';
import type { Gateway, GatewayState } from './gateway.ts';
import type { RemoteTarget } from './remote-target.ts';

const remoteCredentialEntry = ({ key }: RemoteTarget): string => `remote-credential/${key}`;

export interface RemoteGateway extends Gateway {
  link: Connection;
  target: RemoteTarget;
}

/** `isTunnelUp` says whether our own SSH tunnel holds the target's port, where it has one. */
export function connectRemotely(
  context: Context,
  profile: Profile,
  config: LiveConfig,
  target: RemoteTarget,
  isTunnelUp: () => boolean,
): RemoteGateway {
  const { env, keychain } = context;
  let access: { device: GatewayClientOptions; credentials: Credential[] } | undefined;

  async function readAccess(): Promise<NonNullable<typeof access>> {
    const variables = variablesOf(env, profile, config.value());
    const scope = { config: config.value(), variables, home: profile.home };
    const [pasted] = await keychain.get('own', [remoteCredentialEntry(target)]);
    const credentials: Credential[] = pasted ? [{ place: 'keychain', token: pasted, password: pasted }] : [];
    for (const [field, input] of Object.entries(target.secrets)) {
      const value = input ? await resolveSecret(input, scope).catch(() => undefined) : undefined;
      if (value) credentials.push({ place: 'config', [field]: value });
    }
    // With none of those, the device token alone.
    return {
      device: await deviceOptions(context, target.key),
      credentials: [...credentials, { place: 'memory' }],
    };
  }

  const connection = createConnection(
    async () => {
      if (!target.url) throw new Error(t('The config is in remote mode but has no gateway.remote.url.'));
      if (target.ssh && !isTunnelUp()) return undefined;
      // Until it is ready again, asking would only start a helper on a timer.
      const { problem } = keychain.state.get();
      if (!access && problem) throw new Error(problem);
      const { device, credentials } = (access ??= await readAccess());
      return {
        options: { ...device, url: target.url, tlsFingerprint: target.fingerprint },
        async *credentials() {
          yield* credentials;
        },
      };
    },
    () => {},
  );

  const describe = (): GatewayState => {
    const { phase, problem = null } = connection.state.get();
    const refused = phase === 'refused';
    return {
      connection: connection.state.get(),
      auth: {
        matches: refused ? false : phase === 'connected' || null,
        stale: [],
        fix: refused ? 'paste' : null,
        reason: refused ? problem : null,
      },
      authMode: 'remote',
      port: null,
      remote: target.url,
    };
  };
  const state = observable(describe());

  connection.state.watch(() => state.set(describe()));

  async function refreshCredential(): Promise<void> {
    access = undefined;
    connection.reset();
  }
  connection.poke();

  return {
    state,
    link: connection,
    target,
    refreshCredential,
    async paste(credential) {
      const entry = remoteCredentialEntry(target);
      await (credential ? keychain.set('own', { [entry]: credential }) : keychain.delete('own', [entry]));
      await refreshCredential();
    },
    stop: connection.stop,
  };
}
