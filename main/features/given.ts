// What every feature is given: Clawtray's own stores, OpenClaw with its config and connection, and the services.
import { join } from 'node:path';
import { createRedactor } from '../../common/redact.ts';
import { createAlerts } from '../base/alerts.ts';
import type { Context } from '../base/context.ts';
import { childEnv, dataFolder } from '../base/env.ts';
import type { Host } from '../base/host.ts';
import { openKeychain } from '../base/keychain.ts';
import { openSettings } from '../base/settings.ts';
import { createOpenClaw, type OpenClaw } from '../openclaw/command.ts';
import { watchConfig, type LiveConfig } from '../openclaw/config/live.ts';
import { profileOf, withProfile, type Profile } from '../openclaw/config/profile.ts';
import { connectLocally, type LocalGateway } from '../openclaw/connection/local.ts';
import { remoteTargetOf } from '../openclaw/connection/remote-target.ts';
import { connectRemotely, type RemoteGateway } from '../openclaw/connection/remote.ts';
import { watchDatabase, type Database } from '../openclaw/database/database.ts';
import { createServices, type Services } from '../supervisor/services.ts';

export interface Given extends Context {
  host: Host;
  profile: Profile;
  config: LiveConfig;
  openclaw: OpenClaw;
  gateway: LocalGateway | RemoteGateway;
  /** Absent for a gateway on another computer. */
  database: Database | undefined;
  services: Services;
  /**
   * Whether the gateway runs, is connected and takes requests. While it does not, the gateway feature has a
   * problem that says why, and a list that cannot be had from it is no problem of its own.
   */
  isGatewayServing(): boolean;
  /** The release of the gateway that is connected, or else of the install that would be started. */
  version(): string | undefined;
}

/** `close` lets go of it all, once the features have stopped. */
export function openGiven(host: Host): { given: Given; close(): void } {
  const home = dataFolder(host.env);
  const alerts = createAlerts();
  const redactor = createRedactor();
  const settings = openSettings(home, alerts.warn);
  const env = withProfile(childEnv(host.env), settings.get().profile);
  const profile = profileOf(env);
  const profileHome = join(home, 'profiles', profile.key);
  const keychain = openKeychain(env, join(host.bundles, 'keychain.cjs'), profile.key, redactor);
  const context: Context = { env, home, profileHome, settings, keychain, alerts, redactor };

  const config = watchConfig(profile, redactor);
  const openclaw = createOpenClaw(context, profile);
  const services = createServices(context);
  const remote = remoteTargetOf(settings.get().remote, config.value());
  const isTunnelUp = (): boolean => services.statusOf('tunnel')?.state === 'running';
  const gateway = remote
    ? connectRemotely(context, profile, config, remote, isTunnelUp)
    : connectLocally(context, profile, config);
  const database = remote ? undefined : watchDatabase(profile, config, openclaw, host.bundles);

  function isGatewayServing(): boolean {
    const { phase, draining, hindrance } = gateway.link.state.get();
    return (
      phase === 'connected' && !draining && !hindrance && services.statusOf('gateway')?.state === 'running'
    );
  }

  function version(): string | undefined {
    const install = remote ? null : openclaw.state.get();
    return gateway.link.state.get().version ?? (install && 'entry' in install ? install.version : undefined);
  }

  return {
    given: {
      ...context,
      host,
      profile,
      config,
      openclaw,
      gateway,
      database,
      services,
      isGatewayServing,
      version,
    },
    close: () => [gateway, database, openclaw, config, keychain, alerts].forEach((part) => part?.stop()),
  };
}
