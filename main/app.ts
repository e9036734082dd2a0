// The list of features, and what each is given. The snapshot, the commands and their types all follow from it.
import { observable, type Watched } from '../common/observable.ts';
import { version } from '../package.json';
import type { Alert } from './base/alerts.ts';
import { combine } from './base/combine.ts';
import type { CallerOf, Dispatch } from './base/commands.ts';
import type { About } from './base/context.ts';
import type { Host } from './base/host.ts';
import { createDispatch } from './control/dispatch.ts';
import { ownCommands } from './control/own-commands.ts';
import { accessFeature } from './features/access/index.ts';
import { assistantFeature } from './features/assistant/index.ts';
import { channelsFeature } from './features/channels/index.ts';
import { driftFeature } from './features/drift/index.ts';
import { gatewayFeature } from './features/gateway/index.ts';
import { merge, problemsOf, type CommandsOf, type StateOf } from './features/gather.ts';
import { openGiven, type Given } from './features/given.ts';
import { glovesFeature } from './features/gloves/index.ts';
import { inboxFeature } from './features/inbox/index.ts';
import { modelsFeature } from './features/models/index.ts';
import { secretsFeature } from './features/secrets/index.ts';
import { setupFeature } from './features/setup/index.ts';
import { updatesFeature } from './features/updates/index.ts';
import { upgradeFeature } from './features/upgrade/index.ts';
import { diagnostics } from './present/diagnostics.ts';
import { withHealth } from './present/health.ts';
import { showNotices } from './present/notice-board.ts';
import type { Health } from './present/shown.ts';

/**
 * Their problems are listed, and they are stopped, in this order. An update goes first, since it stops and starts
 * the gateway; then the gateway, which may drain for minutes.
 */
function startFeatures(given: Given) {
  const drift = driftFeature(given);
  const { editor } = drift.shared;
  const access = accessFeature(given, drift.shared);
  const { granting } = access.shared;
  const inbox = inboxFeature(given, { editor, granting });
  const gloves = glovesFeature(given, inbox.shared.addSource);
  const secrets = secretsFeature(given, drift.shared);
  const channels = channelsFeature(given, { editor, granting, ...secrets.shared });
  const upgrade = upgradeFeature(given, {
    ...drift.shared,
    ...access.shared,
    ...secrets.shared,
    ...channels.shared,
    ...gloves.shared,
    channels: channels.state.channels,
    isEverythingStopped: (): boolean => gateway.state.everythingStopped.get(),
  });
  const gateway = gatewayFeature(given, { editor, ...gloves.shared, ...secrets.shared, ...upgrade.shared });
  return [
    upgrade,
    gateway,
    assistantFeature(given, { granting, ...channels.shared }),
    modelsFeature(given, { editor, ...secrets.shared }),
    inbox,
    access,
    drift,
    channels,
    secrets,
    gloves,
    setupFeature(given),
    updatesFeature(given),
  ] as const;
}

type Features = ReturnType<typeof startFeatures>;
type State = StateOf<Features> & { about: About; quitting: boolean; alerts: Alert[] };

/** Everything that is shown anywhere. It goes to the window and the command line, so it holds no secret. */
export type Snapshot = State & Health;
export type Call = CallerOf<CommandsOf<Features> & ReturnType<typeof ownCommands<Snapshot>>>;

export interface App {
  snapshot: Watched<Snapshot>;
  dispatch: Dispatch;
}

export function createApp(host: Host): App {
  const { given, close } = openGiven(host);
  const { profile, home, alerts, redactor, services } = given;
  const features = startFeatures(given);

  const about = observable<About>({
    version,
    desktop: Boolean(host.desktop),
    language: host.language,
    profile: profile.name,
    configPath: profile.configPath,
    home,
  });
  const quitting = observable(false);
  const parts = merge({ about, quitting, alerts: alerts.state }, ...features.map(({ state }) => state));
  const snapshot = combine<State, Snapshot>(parts, (state) =>
    withHealth(state, features.flatMap(problemsOf), redactor.redactKnown),
  );

  async function leave(leaveRunning: boolean): Promise<void> {
    quitting.set(true);
    for (const feature of features) await feature.stop({ leaveRunning });
    stopNotices();
    close();
    await host.notifier.stop();
    host.exit(services.refusals);
  }

  const own = ownCommands({
    host,
    alerts,
    snapshot: snapshot.get,
    quit({ leaveRunning, force }) {
      if (!quitting.get()) void leave(leaveRunning);
      if (force) services.force();
    },
    report: () => diagnostics(snapshot.get(), given),
  });
  const dispatch = createDispatch(merge(own, ...features.map(({ commands }) => commands)), given);
  const stopNotices = showNotices(snapshot, host.notifier, dispatch);
  return { snapshot, dispatch };
}
