// How the supervisor starts and probes the gloves daemon.
import type { Env } from '../../../native/environment.ts';
import { tcpProbe } from '../../base/probes.ts';
import { DEFAULT_POLICY } from '../../supervisor/policy.ts';
import type { Blocked, Service } from '../../supervisor/service.ts';
import { glovesCommand, notInstalled, type GlovesInstall } from './install.ts';

export function glovesService(
  env: Env,
  install: (afresh?: boolean) => GlovesInstall,
  token: (install: GlovesInstall) => Promise<{ env: Env } | Blocked>,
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
      const ready = await token(found);
      if ('state' in ready) return ready;
      const bind = `${found.host.includes(':') ? `[${found.host}]` : found.host}:${found.port}`;
      return glovesCommand(found, { ...env, ...ready.env }, ['daemon', '--bind', bind]);
    },
  };
}

/** Whether the daemon serves a client with that token, or with none. Nothing if it does not say. */
export async function ping(
  { host, port }: GlovesInstall,
  token?: string,
): Promise<'served' | 'refused' | undefined> {
  const answer = await tcpProbe(host, port, JSON.stringify({ action: 'ping', token }));
  if (typeof answer === 'string') return undefined;
  if (answer.reply.includes('"pong"')) return 'served';
  return /token/i.test(answer.reply) ? 'refused' : undefined;
}
