// The one place where the features meet.
import { join } from 'node:path';
import { openKeychain } from '../native/keychain/index.ts';
import { version } from '../package.json';
import { createAlerts } from './base/alerts.ts';
import { cell, type Watched } from './base/cell.ts';
import { combine } from './base/combine.ts';
import type { Context } from './base/context.ts';
import { childEnv, dataFolder } from './base/env.ts';
import { createRedactor } from './base/redact.ts';
import { endPauses, openSettings } from './base/settings.ts';
import { createChannels } from './channels/channels.ts';
import { watchConfig } from './config/live.ts';
import { profileOf, withProfile } from './config/profile.ts';
import { createDispatch, type Dispatch } from './dispatch.ts';
import { createDrift } from './drift/drift.ts';
import { watchEffects } from './drift/effects.ts';
import { openHistory } from './drift/history.ts';
import { localGateway } from './gateway/gateway.ts';
import { createOpenClaw } from './gateway/openclaw.ts';
import { remoteTargetOf } from './gateway/remote-target.ts';
import { remoteGateway } from './gateway/remote.ts';
import type { GatewayParts } from './gateway/service.ts';
import { watchStalledRuns } from './gateway/stalled-runs.ts';
import { watchUsage } from './gateway/usage.ts';
import { createGloves } from './gloves/gloves.ts';
import { createHandlers } from './handlers.ts';
import type { Host } from './host.ts';
import { addGatewaySources } from './inbox/gateway-sources.ts';
import { openDecisionHistory } from './inbox/history.ts';
import { createInbox } from './inbox/inbox.ts';
import { localSenders, remoteSenders } from './inbox/senders.ts';
import { showNotices } from './present/notice-board.ts';
import { finishSnapshot } from './present/services.ts';
import { createSecrets } from './secrets/secrets.ts';
import { followAppImage } from './setup/command-link.ts';
import { createSetup } from './setup/setup.ts';
import type { Snapshot } from './snapshot.ts';
import { createServices } from './supervisor/services.ts';
import { followSidecars } from './supervisor/sidecars.ts';

export interface App {
  snapshot: Watched<Snapshot>;
  dispatch: Dispatch;
}

/** A broken helper delays the gateway by no more than this. */
const HEAD_START_MS = 10_000;

export function createApp(host: Host): App {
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
  const decisions = openDecisionHistory(profileHome, alerts.warn);
  const inbox = createInbox(decisions.record, redactor);
  const history = openHistory(context, profile.configPath);
  const drift = createDrift(context, config, history);

  const beforeStart: GatewayParts['beforeStart'] = async () => {
    const early = settings.get().sidecars.filter(({ beforeGateway }) => beforeGateway);
    await services.settled(['gloves', ...early.map(({ id }) => id)], HEAD_START_MS);
    const reason = await secrets.obstacle();
    if (reason) return { state: 'starting', reason };
    return { env: await gloves.gatewayEnv() };
  };
  const parts = { profile, config, openclaw, beforeStart };
  const remote = remoteTargetOf(settings.get().remote, config.value());
  const gateway = remote
    ? remoteGateway(context, parts, services, remote)
    : localGateway(context, parts, services);
  const gloves = createGloves(context, profile.stateDir, services, inbox);
  const { link } = gateway;
  const senders = remote
    ? remoteSenders(link, drift.editor)
    : localSenders(link, drift.editor, { ...parts, bundles: host.bundles, scratch: profileHome });
  const sources = addGatewaySources(inbox, link, senders);
  const stalled = watchStalledRuns(context, link, openclaw);
  const effects = watchEffects(context, {
    live: config,
    history,
    drift,
    openclaw,
    link,
    gateway: remote ? undefined : services.get('gateway').status,
  });

  const channels = createChannels(context, { profile, config, editor: drift.editor, openclaw, gateway });
  const usage = watchUsage(context, link);
  const setup = createSetup(context, config, openclaw);
  const secrets = createSecrets(
    { ...context, profile, live: config, editor: drift.editor, archive: history, openclaw, gateway },
    host.bundles,
    host.env.APPIMAGE ? undefined : process.execPath,
  );

  const disposers = [followSidecars(context, services), endPauses(settings, alerts.warn)];

  const quitting = cell(false);
  const about = {
    version,
    desktop: Boolean(host.desktop),
    language: host.language,
    profile: profile.name,
    configPath: profile.configPath,
    home,
  };
  const snapshot = combine<Snapshot, Snapshot>(
    {
      about: cell(about),
      quitting,
      settings,
      alerts: alerts.state,
      keychain: keychain.state,
      notifier: host.notifier.state,
      openclaw: openclaw.state,
      services: services.state,
      gateway: gateway.state,
      gloves: gloves.state,
      inbox: inbox.state,
      devices: sources.devices,
      drift: drift.state,
      effects: effects.state,
      history: history.state,
      stalled: stalled.state,
      secrets: secrets.state,
      channels: channels.state,
      usage: usage.state,
      installing: setup.progress,
      update: host.updates?.state ?? cell(null),
    },
    (whole) => finishSnapshot(whole, redactor.redact),
  );

  followAppImage(host.env, host.bundles, alerts.warn);

  let leaving: Promise<void> | undefined;
  async function leave(leaveRunning: boolean): Promise<void> {
    quitting.set(true);
    for (const dispose of disposers) dispose();
    await services.shutDown(leaveRunning);
    stopNotices();
    await history.flush().catch(() => {});
    for (const part of [
      setup,
      channels,
      usage,
      effects,
      sources,
      gloves,
      gateway,
      inbox,
      decisions,
      openclaw,
      config,
      keychain,
      alerts,
    ])
      part.stop();
    await host.notifier.stop();
    host.exit();
  }
  const quit = (leaveRunning: boolean): Promise<void> => (leaving ??= leave(leaveRunning));

  const features = {
    host,
    context,
    snapshot,
    quit,
    openclaw,
    services,
    decisions,
    inbox,
    gateway,
    gloves,
    sources,
    config,
    drift,
    effects,
    stalled,
    secrets,
    channels,
    usage,
    setup,
  };
  const dispatch = createDispatch(createHandlers(features), context, snapshot.get);
  const stopNotices = showNotices(snapshot, host.notifier, dispatch);
  return { snapshot, dispatch };
}
