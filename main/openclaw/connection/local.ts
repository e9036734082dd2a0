// The connection to the gateway on this computer, with the credential that its config names.
import type { GatewayClientOptions } from '@openclaw/gateway-client';
import { observable } from '../../../common/observable.ts';
import { createTimer, queue } from '../../../common/tasks.ts';
import type { Context } from '../../base/context.ts';
import { reloadsByItself } from '../api/config.ts';
import type { LiveConfig } from '../config/live.ts';
import type { Profile } from '../config/profile.ts';
import { variablesOf } from '../config/variables.ts';
import { APPLY_PATIENCE_MS, reportAuth, type AuthReport } from './auth-report.ts';
import { createConnection, sameSecret, type Connection } from './connection.ts';
import {
  PASTED_CREDENTIAL,
  authModeOf,
  localCredentials,
  type Credential,
  type Credentials,
} from './credentials.ts';
import { deviceOptions, wasPaired } from './device-key.ts';
import { localEndpoint, type Endpoint } from './endpoint.ts';
import type { Gateway, GatewayState } from './gateway.ts';

/** When to try a changed credential, unless the gateway has applied it by then, which closes our connection. */
const APPLY_MS = 4000;

export interface LocalGateway extends Gateway {
  link: Connection;
  endpoint: Endpoint;
  /** Asks to be a paired device, which is how a gateway that does not see us on its own loopback grants scopes. */
  pair(): Promise<void>;
}

/** Its port, while it answers on another than the configured one. */
export function unusualPortOf(gateway: Gateway | LocalGateway): number | undefined {
  const endpoint = 'endpoint' in gateway ? gateway.endpoint : undefined;
  return endpoint?.port() === endpoint?.configuredPort() ? undefined : endpoint?.port();
}

export function connectLocally(context: Context, profile: Profile, config: LiveConfig): LocalGateway {
  const { env, keychain, settings } = context;
  const endpoint = localEndpoint(env, profile, config, () => state.set(describe()));
  /** Kept until something changes, since reading it may start a program. */
  let credentials: Credentials | undefined;
  let lastAccepted: Credential | undefined;
  const read = async (): Promise<Credentials> =>
    (credentials = await localCredentials(context, profile, config.value()));

  const deviceKey = `local/${profile.key}`;
  let device: GatewayClientOptions | undefined;
  /** One at a time: a second pairing would drop the first one's connection, and waiting approvals end with it. */
  const pairings = queue();
  async function pair(): Promise<void> {
    device ??= await deviceOptions(context, deviceKey);
    connection.reset();
  }
  /** A new pairing leaves a request on the gateway, so without a click only an earlier one is used. */
  async function resumePairing(): Promise<void> {
    const lacksScopes = connection.state.get().hindrance?.kind === 'scopes';
    if (!device && lacksScopes && (await wasPaired(context, deviceKey))) await pair();
  }

  const connection = createConnection(
    async () => {
      // The credential goes only to something that answers as OpenClaw, and is no other user's.
      if ((await endpoint.probe(true)) !== 'up') return undefined;
      return {
        options: { ...device, ...endpoint.address() },
        async *credentials() {
          const { configured, others } = credentials ?? (await read());
          if (configured) yield configured;
          yield* others;
          if (lastAccepted) yield { ...lastAccepted, place: 'memory' };
        },
      };
    },
    () => {
      credentials = undefined;
      config.reload();
    },
  );

  let changedAt = -Infinity;
  function describeAuth(): AuthReport {
    const report = reportAuth(connection.state.get().phase, credentials, connection.accepted());
    const isFresh = performance.now() - changedAt < APPLY_PATIENCE_MS;
    return report.matches === false && credentials?.configured && isFresh && reloadsByItself(config.value())
      ? { ...report, mayBeApplying: true }
      : report;
  }

  const describe = (): GatewayState => ({
    connection: connection.state.get(),
    auth: describeAuth(),
    authMode: authModeOf(config.value(), variablesOf(env, profile, config.value())),
    port: endpoint.port(),
    remote: null,
  });
  const state = observable(describe());

  async function refreshCredential(): Promise<void> {
    const { configured } = await read();
    const accepted = connection.accepted();
    if (accepted && configured && !sameSecret(accepted, configured)) connection.reset();
    else connection.poke();
    state.set(describe());
  }
  const afterApply = createTimer(refreshCredential);

  function configChanged(): void {
    if (connection.accepted()) return afterApply.set(APPLY_MS);
    credentials = undefined;
    afterApply.set(0);
  }

  const disposers = [
    connection.state.watch(() => {
      lastAccepted = connection.accepted() ?? lastAccepted;
      state.set(describe());
      pairings(resumePairing).catch(() => {});
    }),
    config.watch(() => {
      changedAt = performance.now();
      configChanged();
    }),
    config.dotEnv.watch(configChanged),
    keychain.state.watch(({ status }) => {
      if (status !== 'ready') return;
      pairings(resumePairing).catch(() => {});
      if (connection.state.get().phase === 'refused') afterApply.set(0);
    }),
  ];
  connection.poke();

  return {
    state,
    link: connection,
    endpoint,
    pair: () => pairings(pair),
    refreshCredential,
    async paste(credential) {
      if (credential) await keychain.set('own', { [PASTED_CREDENTIAL]: credential });
      else await keychain.delete('own', [PASTED_CREDENTIAL]);
      const others = settings.get().pastedFor.filter((key) => key !== profile.key);
      settings.update({ pastedFor: credential ? [...others, profile.key] : others });
      await refreshCredential();
    },
    stop() {
      for (const dispose of disposers) dispose();
      afterApply.dispose();
      connection.stop();
    },
  };
}
