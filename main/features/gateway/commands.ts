import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { until } from '../../../common/observable.ts';
import { visibleLines } from '../../../common/text.ts';
import { once } from '../../base/alerts.ts';
import { command, nameArg, noArgs, secretArg } from '../../base/commands.ts';
import { desktopOf, exportFile } from '../../base/host.ts';
import { lastLines } from '../../base/run.ts';
import { repair } from '../../openclaw/cli/doctor.ts';
import { discoverGateways } from '../../openclaw/cli/gateway.ts';
import { listProfiles } from '../../openclaw/config/profile.ts';
import { serviceFile } from '../../openclaw/service-file.ts';
import { editingConfig, stoppingGateway } from '../../runtime/lock.ts';
import { desktopCommand } from '../declare.ts';
import { dashboardUrl } from './dashboard.ts';
import type { GatewayDeps } from './index.ts';
import { logReader } from './logs.ts';
import { createHandOver, handingOver } from './manager/hand-over.ts';
import { pasteCredential } from './paste-credential.ts';
import { repairAuth } from './repair-auth.ts';
import { saveSidecar, saveSidecarArgs } from './save-sidecar.ts';
import { systemInfo } from './system-info.ts';

export type GatewayCommands = ReturnType<typeof gatewayCommands>;

/** Where OpenClaw's command has to ask the manager, one look takes seconds. */
const TAKE_OVER_MS = 60_000;
const PAIRING_MS = 30_000;

export function gatewayCommands(deps: GatewayDeps) {
  const { host, gateway, services, openclaw, redactor, editor, emergencyStop } = deps;
  const readLog = logReader(deps);
  const handOver = createHandOver(deps);
  return {
    service: command({
      args: z.strictObject({ id: nameArg, verb: z.enum(['start', 'stop', 'restart', 'kill']) }),
      callers: 'anyone',
      writes({ id, verb }) {
        if (id !== 'gateway' || verb === 'kill') return undefined;
        // Work on the config checks the gateway, and would take its going for a failure.
        const request = verb === 'start' ? { reason: t('The gateway is being started.') } : stoppingGateway();
        return { ...request, whileFrozen: true };
      },
      async run({ id, verb }, _origin, turn): Promise<void> {
        if (id === 'gateway' && verb === 'restart') await deps.refuseRestart();
        if (id === 'gateway' && (verb === 'start' || verb === 'restart')) {
          await emergencyStop.release();
          if (emergencyStop.isHeld.get()) throw new Error(emergencyStop.reason());
        }
        // Its drain may take minutes.
        turn.end();
        return services.get(id)[verb]();
      },
    }),
    stopEverything: command({
      args: noArgs,
      callers: 'anyone',
      async run(): Promise<string | undefined> {
        const note = await emergencyStop.stop();
        const body = t(
          'No messages are answered and no jobs run until you start the gateway. A program that the assistant started on its own, for example with nohup, may still be running.',
        );
        deps.alerts.raise(
          t('Everything is stopped'),
          [body, note].filter(Boolean).join('\n'),
          'status',
          true,
          once(emergencyStop.isHeld, (isHeld) => !isHeld),
        );
        return note;
      },
    }),
    logs: command({
      args: z.strictObject({
        id: nameArg,
        lines: z.number().int().min(1).max(10_000),
        search: z.string().max(200).optional(),
      }),
      callers: 'anyone',
      run: ({ id, lines, search }) => readLog(id, lines, search),
    }),
    exportLog: desktopCommand({
      args: z.strictObject({ id: nameArg }),
      async run({ id }, origin): Promise<string> {
        const lines = await readLog(id, Infinity);
        return exportFile(host, `${id}.log`, `${lines.join('\n')}\n`, origin);
      },
    }),
    doctor: desktopCommand({
      local: true,
      writes: () => ({ reason: t('OpenClaw’s Doctor is running.'), exclusive: true }),
      async run(_args, _origin, turn): Promise<string> {
        const output = await editor.during(turn, [], () => repair(openclaw, { turn }));
        await services.get('gateway').recheck(true);
        return visibleLines(redactor.redact(lastLines(output, 60).join('\n')));
      },
    }),
    gatewayService: command({
      args: z.strictObject({ verb: z.enum(['install', 'remove']) }),
      callers: 'deciders',
      local: true,
      writes: handingOver,
      async run({ verb }, _origin, turn): Promise<void> {
        await deps.refuseRestart();
        await handOver(turn, verb);
        turn.end();
        const left = verb === 'remove' && serviceFile(deps.env, deps.profile);
        if (left)
          throw new Error(t('The service is still installed. Run “openclaw gateway uninstall” to see why.'));
        if (verb === 'remove') return;
        const { status } = services.get('gateway');
        await until(
          status,
          ({ owner, state }) => owner === 'service' || owner === 'tray' || state === 'failed',
          TAKE_OVER_MS,
        );
        if (status.get().owner !== 'service' || status.get().state === 'failed')
          throw new Error(
            t('The service is installed, but the gateway is not running under it. See the Status page.'),
          );
      },
      announce: ({ verb }) => ({
        title:
          verb === 'install'
            ? t('The gateway’s service was installed from the command line')
            : t('The gateway’s service was removed from the command line'),
        body: '',
      }),
    }),
    /** It only asks: the request is approved on the gateway. */
    pairWithGateway: command({
      args: noArgs,
      callers: 'anyone',
      async run(): Promise<'waiting' | 'paired'> {
        const { state } = gateway.link;
        const { phase, hindrance } = state.get();
        if (phase === 'pairing') return 'waiting';
        if (hindrance?.kind !== 'scopes')
          throw new Error(
            t(
              'Clawtray already has all the permissions that it needs, so there is nothing to pair. See “clawtray status”.',
            ),
          );
        await ('pair' in gateway ? gateway.pair() : gateway.refreshCredential());
        await until(state, (now) => now.phase !== 'waiting', PAIRING_MS);
        const now = state.get();
        if (now.phase === 'pairing') return 'waiting';
        if (now.phase === 'connected' && now.hindrance?.kind !== 'scopes') return 'paired';
        throw new Error(t('The gateway did not accept the pairing request. See “clawtray status”.'));
      },
    }),
    systemInfo: desktopCommand({ run: () => systemInfo(gateway.link) }),
    saveSidecar: desktopCommand({ args: saveSidecarArgs, run: (args) => saveSidecar(deps, args) }),
    pasteCredential: desktopCommand({
      args: z.strictObject({ value: secretArg }),
      run: ({ value }) => pasteCredential(deps, value.trim()),
    }),
    /** Lets the system ask for its password. Services that wait for the keychain then start. */
    retryKeychain: desktopCommand({ run: () => deps.keychain.retry() }),
    repairAuth: desktopCommand({
      local: true,
      writes: editingConfig,
      run: (_args, _origin, turn) => repairAuth(deps, turn),
    }),
    openDashboard: desktopCommand({
      args: z.strictObject({ conversation: z.strictObject({ key: nameArg, agentId: nameArg }).optional() }),
      run: async ({ conversation }) =>
        desktopOf(host).openUrl(await dashboardUrl(openclaw, gateway.state.get(), conversation)),
    }),
    listProfiles: desktopCommand({ run: () => listProfiles(host.env) }),
    discover: desktopCommand({ run: () => discoverGateways(openclaw) }),
    /** Starts afresh on the gateway that was just chosen in Settings. */
    relaunch: desktopCommand({
      async run(): Promise<void> {
        const desktop = desktopOf(host);
        // These two were started for the gateway that is being left.
        for (const id of ['gloves', 'tunnel']) if (services.statusOf(id)) await services.get(id).stopOwn();
        desktop.relaunch();
      },
    }),
  };
}
