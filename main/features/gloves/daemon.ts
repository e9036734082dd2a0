// How the supervisor starts and probes the gloves daemon.
import { messageOf } from '../../../common/errors.ts';
import type { Env } from '../../../native/environment.ts';
import { tcpProbe } from '../../base/probes.ts';
import { DEFAULT_POLICY } from '../../supervisor/policy.ts';
import type { Service } from '../../supervisor/service.ts';
import { glovesCommand, notInstalled, type GlovesInstall } from './install.ts';

export function glovesService(
  env: Env,
  install: (afresh?: boolean) => GlovesInstall,
  token: () => Promise<Env>,
): Service {
  return {
    id: 'gloves',
    label: 'gloves',
    policy: {
      ...DEFAULT_POLICY,
      quietBootMs: 30_000,
      longestBootMs: 60_000,
      drainMs: 5000,
      probeEveryMs: 15_000,
    },
    port: () => install().port,
    async probe() {
      const { binary, problem, host, port } = install();
      if (!binary || problem) return 'down';
      // A ping would add a line to its audit log, which is never rotated. A refusal adds none.
      const answer = await tcpProbe(host, port, '{}');
      if (typeof answer === 'string') return answer;
      return /"status":"error".*daemon/.test(answer.reply) ? 'up' : 'stranger';
    },
    async prepare() {
      const found = install(true);
      if (!found.binary) return { state: 'absent', reason: notInstalled() };
      if (found.problem) return { state: 'failed', reason: found.problem };
      // With its token out of reach it waits, rather than come up open to every local process.
      const secret = await token().catch(messageOf);
      if (typeof secret === 'string') return { state: 'starting', reason: secret };
      const bind = `${found.host.includes(':') ? `[${found.host}]` : found.host}:${found.port}`;
      return glovesCommand(found, { ...env, ...secret }, ['daemon', '--bind', bind]);
    },
  };
}

/** Whether the daemon serves a client that has no token. It costs one audit line, so ask once per daemon. */
export async function isOpenToAll({ host, port }: GlovesInstall): Promise<boolean> {
  const answer = await tcpProbe(host, port, '{"action":"ping"}');
  return typeof answer !== 'string' && answer.reply.includes('"pong"');
}
