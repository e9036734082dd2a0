// How the supervisor starts the local gateway, and how patient it is with it.
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import type { Env } from '../../../native/environment.ts';
import { kill } from '../../../native/processes/kill.ts';
import { outsideAppService } from '../../../native/processes/systemd-scope.ts';
import { isFile, readText, statOf } from '../../base/files.ts';
import { run } from '../../base/run.ts';
import { gatewayLaunch } from '../../openclaw/cli/gateway-process.ts';
import type { Endpoint } from '../../openclaw/connection/endpoint.ts';
import type { Install, NotFound } from '../../openclaw/locate.ts';
import { isMigratingAtStartup } from '../../openclaw/startup-migration.ts';
import { DEFAULT_POLICY, type Policy } from '../../supervisor/policy.ts';
import type { Blocked, Service } from '../../supervisor/service.ts';
import { EX_CONFIG, explainFailure, watchForRepair } from './explain.ts';
import type { Handoff } from './handoff.ts';
import type { GatewayDeps } from './index.ts';
import { findManager } from './manager/find.ts';

/** A broken helper delays the gateway by no more than this. */
const HEAD_START_MS = 10_000;
const REINSTALL_MS = 3 * 60_000;

export const GATEWAY_POLICY: Policy = {
  ...DEFAULT_POLICY,
  fatalCodes: [EX_CONFIG],
  // It answers nothing while it compiles for its first message, which on a busy computer takes
  // over a minute. A restart then would lose that message.
  frozenMs: 180_000,
  // OpenClaw drains for up to 330 s, and needs its helpers while it does.
  stopGroup: false,
  drainMs: 335_000,
};

/** Waits for what the gateway relies on. Gives variables to add, or the reason to hold it back. */
async function beforeStart(deps: GatewayDeps): Promise<{ env: Env } | Blocked> {
  const early = deps.settings.get().sidecars.filter(({ beforeGateway }) => beforeGateway);
  if (!deps.emergencyStop.isHeld.get())
    await deps.services.settled(['gloves', ...early.map(({ id }) => id)], HEAD_START_MS);
  if (deps.emergencyStop.isHeld.get()) return { state: 'stopped', reason: deps.emergencyStop.reason() };
  const reason = await deps.whyGatewayMustWait();
  return reason ? { state: 'starting', reason } : { env: await deps.glovesEnv() };
}

export function gatewayService(deps: GatewayDeps, endpoint: Endpoint, handoff: Handoff): Service {
  const { config, openclaw, settings } = deps;
  const { name } = deps.profile;
  const repair = watchForRepair(deps);
  /** The copy that last ran. Another may be of another version, and would open the same database. */
  let ran: { entry: string; at: number } | undefined;
  let waitUntil: number | undefined;
  let awaited: number | undefined;

  /** During a reinstall, the search finds whichever older copy is next on the PATH. */
  function isStandingIn({ entry }: Install): boolean {
    if (!ran || isFile(ran.entry) || (statOf(entry)?.ctimeMs ?? 0) > ran.at) return false;
    waitUntil ??= performance.now() + REINSTALL_MS;
    return true;
  }

  function whyNot(install: Install | NotFound): Blocked | undefined {
    if (settings.get().attachOnly)
      return {
        state: 'stopped',
        trouble: 'attach-only',
        reason:
          settings.unreadable.get() ??
          t('No gateway is running, and the “Only attach” setting keeps Clawtray from starting one.'),
      };
    if ('missing' in install && !ran) return { state: 'absent', reason: install.problem };
    if ('missing' in install || isStandingIn(install)) {
      const problem =
        'missing' in install
          ? install.problem
          : t('If it is not back in three minutes, Clawtray will use {file} instead.', {
              file: install.entry,
            });
      const reason = t(
        'OpenClaw is missing from its usual place. Clawtray will start the gateway when it is back. {problem}',
        {
          problem,
        },
      );
      return { state: 'absent', trouble: 'install', reason };
    }
    const { problem } = config.reload();
    if (problem?.kind === 'missing')
      return {
        state: 'absent',
        reason: t('OpenClaw has no config yet. Create one under Setup, or run “clawtray setup”.'),
      };
    // OpenClaw would only say the same less clearly, and may put an old backup over the file.
    return problem && { state: 'failed', trouble: 'config', reason: problem.message };
  }

  /** One that has its lock and has not opened its port. A service's is left to its manager. */
  async function whoIsAhead(): Promise<Blocked | undefined> {
    const holder = await endpoint.lockHolder();
    if (!holder || (await findManager(deps, undefined))) return undefined;
    awaited = holder.pid;
    const reason = t(
      'The gateway was started outside Clawtray (pid {pid}), and is not answering on port {port} yet.',
      {
        pid: holder.pid,
        port: holder.port,
      },
    );
    return { state: 'starting', trouble: 'rival', reason };
  }

  return {
    id: 'gateway',
    label: name === 'default' ? t('Gateway') : t('Gateway ({profile})', { profile: nameOf(name) }),
    policy: GATEWAY_POLICY,
    probe: endpoint.probe,
    isMigrating: () => isMigratingAtStartup(deps.profile.stateDir),
    port: endpoint.port,
    manager: (pid) => findManager(deps, pid),
    wishes: settings.get,
    askToEnd: handoff.askToEnd,
    intent: handoff.intent,
    mayBeMended() {
      const hasWaited = waitUntil !== undefined && performance.now() >= waitUntil;
      if (hasWaited) ran = waitUntil = undefined;
      return hasWaited || (awaited !== undefined && !kill(awaited, 0)) || repair.mayBeMended();
    },
    async prepare() {
      awaited = undefined;
      const reason = deps.whyReserved();
      if (reason) {
        // The next to run may be another copy, on purpose.
        ran = waitUntil = undefined;
        return { state: 'starting', reason };
      }
      const install = await openclaw.find(true);
      repair.trying();
      const blocked = whyNot(install);
      if (blocked || 'missing' in install) return blocked!;
      const ready = await beforeStart(deps);
      if ('state' in ready) return ready;
      const ahead = await whoIsAhead();
      if (ahead) return ahead;
      const launch = await gatewayLaunch(openclaw, install, ready.env);
      [ran, waitUntil] = [{ entry: install.entry, at: Date.now() }, undefined];
      handoff.starting(install.entry);
      deps.aboutToRun(install);
      return outsideAppService(launch, readText('/proc/self/cgroup') ?? '', run);
    },
    async explain({ fatal, lines }) {
      const cause = await explainFailure(deps, lines, fatal);
      repair.failed(cause?.trouble, lines);
      return cause;
    },
  };
}
