// The list of features, each with its dependencies by name. The snapshot, the commands and their types all follow from it.
import { join } from 'node:path';
import { t } from '../common/i18n.ts';
import { observable, type Watched } from '../common/observable.ts';
import type { Problem } from '../common/problems.ts';
import { createRedactor } from '../common/redact.ts';
import { version as ownVersion } from '../package.json';
import { createAlerts, type Alert } from './base/alerts.ts';
import { combine } from './base/combine.ts';
import type { CallerOf, CommandTable, Dispatch } from './base/commands.ts';
import type { About, Context } from './base/context.ts';
import { childEnv, dataFolder } from './base/env.ts';
import { removeTemporaryFiles, trackWrites } from './base/files.ts';
import type { Host } from './base/host.ts';
import { openKeychain } from './base/keychain.ts';
import { openSettings } from './base/settings.ts';
import { createDispatch } from './control/dispatch.ts';
import { ownCommands } from './control/own-commands.ts';
import { accessFeature } from './features/access/index.ts';
import { assistantFeature } from './features/assistant/index.ts';
import { channelsFeature } from './features/channels/index.ts';
import { driftFeature } from './features/drift/index.ts';
import { gatewayFeature } from './features/gateway/index.ts';
import { createEmergencyStop } from './features/gateway/stop-everything.ts';
import { merge, problemsOf, type CommandsOf, type StateOf } from './features/gather.ts';
import { glovesFeature } from './features/gloves/index.ts';
import { inboxFeature } from './features/inbox/index.ts';
import { modelsFeature } from './features/models/index.ts';
import { openClawUpdateFeature } from './features/openclaw-update/index.ts';
import { secretsFeature } from './features/secrets/index.ts';
import { selfUpdateFeature } from './features/self-update/index.ts';
import { setupFeature } from './features/setup/index.ts';
import { openLists } from './openclaw/api/lists.ts';
import { createOpenClaw } from './openclaw/command.ts';
import { watchConfig } from './openclaw/config/live.ts';
import { profileOf, withProfile } from './openclaw/config/profile.ts';
import { connectLocally, unusualPortOf } from './openclaw/connection/local.ts';
import { remoteTargetOf } from './openclaw/connection/remote-target.ts';
import { connectRemotely } from './openclaw/connection/remote.ts';
import { watchDatabase } from './openclaw/database/database.ts';
import { diagnostics } from './present/diagnostics.ts';
import { withHealth } from './present/health.ts';
import { showNotices } from './present/notice-board.ts';
import type { Health } from './present/shown.ts';
import { createLock } from './runtime/lock.ts';
import { createOperations } from './runtime/operation.ts';
import { createServices } from './supervisor/services.ts';

/** Opens what the features share, and starts each with what it needs. */
// prettier-ignore
function start(host: Host) {
  const home = dataFolder(host.env);
  trackWrites(home);
  const alerts = createAlerts();
  const redactor = createRedactor();
  const settings = openSettings(home, alerts.warn);
  const env = withProfile(childEnv(host.env), settings.get().profile);
  const profile = profileOf(env);
  const profileHome = join(home, 'profiles', profile.key);
  const keychain = openKeychain(env, join(host.bundles, 'keychain.cjs'), profile.key, redactor);
  const context: Context = { env, home, profileHome, settings, keychain, alerts, redactor };

  const lock = createLock();
  const operations = createOperations(lock, redactor.redact);
  const config = watchConfig(profile, redactor);
  [...config.get().files.keys(), ...profile.envFiles].forEach(removeTemporaryFiles);
  const services = createServices(context);
  const remote = remoteTargetOf(settings.get().remote, config.value());
  const isTunnelUp = (): boolean => services.statusOf('tunnel')?.state === 'running';
  const gateway = remote
    ? connectRemotely(context, profile, config, remote, isTunnelUp)
    : connectLocally(context, profile, config);
  const openclaw = createOpenClaw(context, profile, lock.frozen, () => unusualPortOf(gateway));
  const lists = openLists(gateway.link);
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

  const drift = driftFeature({
    env, profile, profileHome, settings, keychain, alerts, redactor, config, openclaw, gateway, services,
    lock,
  });
  const { editor, history, reviewed, refuseRestart } = drift;
  const access = accessFeature({
    env, profile, profileHome, alerts, redactor, config, openclaw, gateway, lists, database, services, lock,
    isGatewayServing, version, editor, reviewed,
    isOwnConfig: () => history.state.get().versions[0]?.reason === 'clawtray',
  });
  const { granting, makeOwner } = access;
  const inbox = inboxFeature({
    profileHome, settings, alerts, redactor, config, gateway, lists, database, services, isGatewayServing,
    editor, granting, makeOwner,
  });
  const gloves = glovesFeature({
    env, home, profile, settings, keychain, alerts, redactor, config, gateway, services,
    addSource: inbox.addSource, refuseRestart,
  });
  const secrets = secretsFeature({
    env, home, host, profile, profileHome, keychain, alerts, redactor, config, openclaw, gateway, services,
    operations, editor, history,
  });
  const { keys, addTrier, newGatewayToken } = secrets;
  const channels = channelsFeature({
    host, profile, profileHome, alerts, redactor, config, openclaw, gateway, lists, services, lock,
    operations, isGatewayServing, editor, granting, addTrier, setSecret: secrets.set,
  });
  const { channelFaults } = channels;
  const emergencyStop = createEmergencyStop({
    ...context, host, profile, config, openclaw, gateway, services, lock,
  });
  const upgrade = openClawUpdateFeature({
    env, home, host, profile, profileHome, settings, keychain, alerts, redactor, config, openclaw, gateway,
    services, lock, operations, access, channelFaults, drift: drift.review,
    channels: channels.state.channels, compatiblePluginsFor: channels.compatiblePluginsFor,
    glovesPlaces: gloves.places, everythingStopped: emergencyStop.isHeld,
  });
  const supervision = gatewayFeature({
    env, host, profile, profileHome, settings, keychain, alerts, redactor, config, openclaw, gateway,
    services, lock, operations, version, editor, emergencyStop, newGatewayToken, glovesEnv: gloves.gatewayEnv,
    whyGatewayMustWait: secrets.whyGatewayMustWait, isMovingSecrets: secrets.isMoving,
    whyReserved: upgrade.whyReserved, aboutToRun: upgrade.aboutToRun, refuseRestart,
  });
  const assistant = assistantFeature({
    profileHome, settings, alerts, redactor, config, gateway, lists, services, isGatewayServing, granting,
    channelFaults, channelsInWords: channels.channelsInWords,
  });
  const models = modelsFeature({
    host, profileHome, keychain, alerts, redactor, config, gateway, operations, editor, keys, addTrier,
    history, checkIfFailing: assistant.checkIfFailing,
  });
  const setup = setupFeature({
    env, home, host, profileHome, settings, keychain, alerts, redactor, config, openclaw, gateway, services,
    newGatewayToken,
  });

  // Their problems are listed, and they are stopped, in this order. An update goes first, since it stops and starts
  // the gateway; then the gateway, which may drain for minutes.
  const features = [
    upgrade, supervision, assistant, models, inbox, access, drift, channels, secrets, gloves, setup,
    selfUpdateFeature({ host }),
  ] as const;
  const close = (): void =>
    [...Object.values(lists), gateway, database, openclaw, config, keychain, alerts].forEach((part) =>
      part?.stop(),
    );
  return { features, close, context, profile, gateway, services, lock, operations, assistant };
}

type Features = ReturnType<typeof start>['features'];
type State = StateOf<Features> & { about: About; quitting: boolean; alerts: Alert[]; unfinished: Problem[] };

/** Everything that is shown anywhere. It goes to the window and the command line, so it holds no secret. */
export type Snapshot = State & Health;
export type Call = CallerOf<CommandsOf<Features> & ReturnType<typeof ownCommands<Snapshot>>>;

export interface App {
  snapshot: Watched<Snapshot>;
  commands: CommandTable;
  dispatch: Dispatch;
}

export function createApp(host: Host): App {
  const { features, close, context, profile, gateway, services, lock, operations, assistant } = start(host);
  const { home, settings, alerts, redactor } = context;

  const about = observable<About>({
    version: ownVersion,
    desktop: Boolean(host.desktop),
    language: host.language,
    profile: profile.name,
    configPath: profile.configPath,
    home,
  });
  const quitting = observable(false);
  const parts = merge(
    { about, quitting, alerts: alerts.state, unfinished: operations.problems },
    ...features.map(({ state }) => state),
  );
  const snapshot = combine<State, Snapshot>(parts, (state) =>
    withHealth(state, [...features.flatMap(problemsOf), ...state.unfinished], redactor.redactKnown),
  );

  snapshot.watch(({ problems }) => assistant.reviewCheck(problems));

  async function leave(leaveRunning: boolean): Promise<void> {
    quitting.set(true);
    lock.refuseWaiting(t('Cancelled.'));
    for (const feature of features) await feature.stop({ leaveRunning });
    stopNotices();
    close();
    await host.notifier.stop();
    host.exit(services.refusals);
  }

  const own = ownCommands({
    host,
    alerts,
    snapshot,
    retryOperations: operations.retry,
    quit({ leaveRunning, force }) {
      if (!quitting.get()) void leave(leaveRunning);
      if (force) services.force();
    },
    report: () => diagnostics(snapshot.get(), { host, services, redactor }),
  });
  const commands = merge(own, ...features.map((feature) => feature.commands));
  const dispatch = createDispatch(commands, {
    home,
    settings,
    alerts,
    redactor,
    gateway,
    lock,
  });
  const stopNotices = showNotices(snapshot, host.notifier, dispatch);
  return { snapshot, commands, dispatch };
}
