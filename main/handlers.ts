import { join } from 'node:path';
import type { Watched } from './base/cell.ts';
import type { Context } from './base/context.ts';
import { homeOf } from './base/env.ts';
import { writeAtomic } from './base/files.ts';
import { t } from './base/i18n.ts';
import { succeeded } from './base/run.ts';
import { lastLines, visibleLines } from './base/text.ts';
import { channelId, knownChannel } from './channels/catalog.ts';
import type { Channels } from './channels/channels.ts';
import { setupCode } from './channels/phone.ts';
import type { LiveConfig } from './config/live.ts';
import { listProfiles } from './config/profile.ts';
import { valueAt } from './config/tree.ts';
import type { Handlers } from './dispatch.ts';
import type { Drift } from './drift/drift.ts';
import type { Effects } from './drift/effects.ts';
import { dashboardUrl } from './gateway/dashboard.ts';
import type { Gateway } from './gateway/gateway.ts';
import type { OpenClaw } from './gateway/openclaw.ts';
import { discover } from './gateway/remote-target.ts';
import { repairAuth } from './gateway/repair-auth.ts';
import type { StalledRuns } from './gateway/stalled-runs.ts';
import type { Usage } from './gateway/usage.ts';
import type { Gloves } from './gloves/gloves.ts';
import type { Desktop, Host } from './host.ts';
import type { GatewaySources } from './inbox/gateway-sources.ts';
import type { DecisionHistory } from './inbox/history.ts';
import type { Inbox } from './inbox/inbox.ts';
import type { Origin } from './inbox/request.ts';
import { diagnostics } from './present/diagnostics.ts';
import type { Secrets } from './secrets/secrets.ts';
import { switchAutostart } from './setup/autostart.ts';
import { linkCommand } from './setup/command-link.ts';
import type { Setup } from './setup/setup.ts';
import type { Snapshot } from './snapshot.ts';
import type { Services } from './supervisor/services.ts';
import { setSidecarSecret } from './supervisor/sidecars.ts';

export interface Features {
  host: Host;
  context: Context;
  snapshot: Watched<Snapshot>;
  quit(leaveRunning: boolean): Promise<void>;
  openclaw: OpenClaw;
  services: Services;
  decisions: DecisionHistory;
  inbox: Inbox;
  gateway: Gateway;
  gloves: Gloves;
  sources: GatewaySources;
  config: LiveConfig;
  drift: Drift;
  effects: Effects;
  stalled: StalledRuns;
  secrets: Secrets;
  channels: Channels;
  usage: Usage;
  setup: Setup;
}

/** Maps each command of the contract to the feature that carries it out. */
export function createHandlers(features: Features): Handlers {
  const { host, context, snapshot, openclaw, services, inbox, gateway, gloves, drift, secrets, channels } =
    features;
  const { settings, alerts, keychain, redactor } = context;

  function desktop(): Desktop {
    if (host.desktop) return host.desktop;
    throw new Error(t('Clawtray is running headless, so it has no window. Use the clawtray command.'));
  }

  function exportFile(name: string, text: string, origin: Origin): string {
    const file = join(context.home, 'exports', name);
    writeAtomic(file, text);
    if (origin === 'window') host.desktop?.showFile(file);
    return file;
  }

  return {
    snapshot: () => snapshot.get(),
    open: ({ page, focus }) => desktop().openWindow(page && { page, focus }),
    quit({ leaveRunning = false, force }) {
      void features.quit(leaveRunning);
      if (force) services.force();
    },
    dismissAlert: ({ id }) => alerts.dismiss(id),
    async updateSettings(fields) {
      settings.update(fields);
      if (fields.openclawPath === undefined && fields.nodePath === undefined) return;
      await openclaw.find(true);
      await services.get('gateway').recheck(true);
    },
    retryKeychain: keychain.retry,

    decide: ({ id, ...choice }, origin) => inbox.decide(id, choice, origin),
    answer: ({ id, answers }, origin) => inbox.decide(id, { verdict: 'answer', answers }, origin),
    strayClick: () =>
      alerts.raise(
        t('Nothing was approved'),
        t('The menu changed just as you clicked. Look at the request again.'),
        'inbox',
        true,
      ),
    readRequest: ({ id }) => inbox.find(id),
    readInbox: inbox.refresh,
    decisions: () => features.decisions.state.get(),
    pause: ({ minutes }) => settings.update({ pausedUntil: minutes ? Date.now() + minutes * 60_000 : null }),
    removeDevice: ({ id }) => features.sources.removeDevice(id),

    service: ({ id, verb }) => services.get(id)[verb](),
    logs: ({ id, lines, search }) => services.get(id).log.read(lines, search),
    exportLog: ({ id }, origin) =>
      exportFile(`${id}.log`, `${services.get(id).log.read(Infinity).join('\n')}\n`, origin),
    async doctor() {
      const args = ['doctor', '--fix', '--yes', '--non-interactive'];
      const output = succeeded(await openclaw.run(args, { timeoutMs: 600_000 }));
      await services.get('gateway').recheck(true);
      return visibleLines(redactor.redact(lastLines(output, 60).join('\n')));
    },
    setSidecarSecret: ({ name, value }) => setSidecarSecret(context, services, name, value),
    pasteCredential: ({ value }) => gateway.paste(value.trim()),
    async protectGloves() {
      await gloves.protect();
      const supervisor = services.get('gateway');
      if (supervisor.status.get().owner === 'tray') await supervisor.restart();
      else {
        const body = t(
          'A gateway that Clawtray did not start does not get the token, and cannot use the daemon until Clawtray starts it.',
        );
        alerts.raise(t('gloves now needs its token'), body, 'status');
      }
    },
    lockVault: ({ name }) => gloves.lockVault(name),

    readDrift() {
      features.config.reload();
      features.effects.listRejected();
      return drift.state.get();
    },
    acceptDrift: ({ revision, paths }) => drift.accept(revision, paths),
    revertDrift: ({ revision, paths }) => drift.revert(revision, paths),
    compareVersion: ({ id }) => drift.compare(id),
    restoreVersion: ({ revision, id, reviewed }) => drift.restore(revision, id, reviewed),
    convertConfig: ({ revision, encoding }) => drift.convert(revision, encoding),
    repairAuth: () => repairAuth(gateway, services.get('gateway'), openclaw, drift.editor),
    continueRun: ({ sessionKey }) => features.stalled.resume(sessionKey),

    listSecrets: secrets.list,
    migrateSecrets: ({ paths }) => secrets.migrate(paths),
    restoreSecrets: ({ paths }) => secrets.restore(paths),
    setSecret: ({ path, value }) => secrets.set(path, value),
    rotateToken: secrets.rotate,

    channel: ({ verb, channel, accountId }) => channels.control(verb, channel, accountId),
    login({ channel, accountId }, origin) {
      if (origin === 'notification') desktop().openWindow({ page: 'channels' });
      return channels.login.start(channelId(channel), accountId, origin !== 'cli');
    },
    answerLogin: ({ number }) => channels.login.answer(number),
    cancelLogin: ({ id }) => void (channels.login.state.get()?.id === id && channels.login.cancel()),
    async addBot({ channel, accountId, token }) {
      const field = knownChannel(channel)?.tokenField;
      if (!field) throw new Error(t('This channel is not linked with a bot token.'));
      const path = ['channels', channel, ...(accountId ? ['accounts', accountId] : []), field];
      if (valueAt(features.config.value(), path))
        throw new Error(
          t('That account exists already. Give another name, or replace its token under Secrets.'),
        );
      await secrets.set(path.join('.'), token);
    },
    inspectPlugin: ({ channel }) => channels.plugins.inspect(channel),
    installPlugin: ({ channel, spec }) =>
      channels.plugins.install(channel, spec).then(channels.health.refresh),
    isolateConversations: channels.isolateConversations,
    setOpenImToken: ({ accountId, token }) => channels.setOpenImToken(accountId, token),
    pairPhone: ({ access }) => setupCode(gateway.link, access),
    refreshUsage: features.usage.refresh,
    openDashboard: async () => desktop().openUrl(await dashboardUrl(openclaw, gateway.state.get())),

    checkSetup: async () => void (await Promise.allSettled([openclaw.find(true), keychain.get('own', [])])),
    installOpenClaw: () => features.setup.install().then(() => services.get('gateway').recheck(true)),
    createConfig: features.setup.createConfig,
    testNotification: () =>
      alerts.raise(
        t('Notifications work'),
        t('Requests will show up like this, with buttons to answer them.'),
        'setup',
        true,
      ),
    autostart: ({ on }) => switchAutostart(host.autostart, on),
    linkCommand: () => linkCommand(host.env, host.bundles),
    diagnostics(_args, origin) {
      const logs = services.state
        .get()
        .map(({ id }): [string, string[]] => [id, services.get(id).log.read(200)]);
      return exportFile(
        'diagnostics.txt',
        diagnostics(snapshot.get(), logs, homeOf(host.env), redactor.redact),
        origin,
      );
    },
    listProfiles: () => listProfiles(host.env),
    discover: () => discover(openclaw),
    async relaunch() {
      const shell = desktop();
      // These two were started for the gateway that is being left.
      for (const { id } of services.state.get())
        if (id === 'gloves' || id === 'tunnel') await services.get(id).stopOwn();
      shell.relaunch();
    },
    async update({ verb }) {
      if (!host.updates) throw new Error(t('This build has no update feed.'));
      await host.updates[verb]();
    },
  };
}
