// How the supervisor starts the local gateway, and how patient it is with it.
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { outsideAppService } from '../../../native/processes/systemd-scope.ts';
import { readText } from '../../base/files.ts';
import { run } from '../../base/run.ts';
import { get } from '../../openclaw/config/tree.ts';
import type { Endpoint } from '../../openclaw/connection/endpoint.ts';
import { configIssues } from '../../openclaw/validate.ts';
import { DEFAULT_POLICY, type Policy } from '../../supervisor/policy.ts';
import type { Blocked, Service } from '../../supervisor/service.ts';
import type { Given } from '../given.ts';
import { findManager } from './manager.ts';

export interface GatewayParts extends Given {
  /** Waits for what the gateway relies on. Gives variables to add, or the reason to hold it back. */
  beforeStart(): Promise<{ env: Env } | Blocked>;
}

const EX_CONFIG = 78;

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

export function gatewayService(parts: GatewayParts, endpoint: Endpoint): Service {
  const { env, profile, config, openclaw } = parts;
  return {
    id: 'gateway',
    label: t('Gateway'),
    policy: GATEWAY_POLICY,
    probe: endpoint.probe,
    port: endpoint.port,
    manager: (pid) => findManager(env, profile, openclaw, pid),
    async prepare() {
      const install = await openclaw.find('missing' in (openclaw.state.get() ?? {}));
      if ('missing' in install) return { state: 'absent', reason: install.problem };
      const { problem } = config.reload();
      if (problem?.kind === 'missing') {
        return {
          state: 'absent',
          reason: t('OpenClaw has no config yet. Create one under Setup, or run “clawtray setup”.'),
        };
      }
      // OpenClaw would only say the same less clearly, and may put an old backup over the file.
      if (problem) return { state: 'failed', reason: problem.message };
      const ready = await parts.beforeStart();
      if ('state' in ready) return ready;
      const launch = await openclaw.launch(['gateway', 'run']);
      const cgroup = readText('/proc/self/cgroup') ?? '';
      return outsideAppService({ ...launch, env: { ...launch.env, ...ready.env } }, cgroup, run);
    },
    async explain() {
      const issues =
        get(config.value(), 'gateway.mode') === 'local' ? [] : [t('gateway.mode must be "local".')];
      issues.push(...(await configIssues(openclaw)));
      const cause = issues.join('; ') || t('See its last log lines.');
      return t('It refuses its config, and will start once the file is fixed. {cause}', { cause });
    },
  };
}
