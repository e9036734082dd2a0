// A gateway under launchd or Task Scheduler, reached through OpenClaw's own commands.
import { messageOf } from '../../../../common/errors.ts';
import { sleep } from '../../../../common/tasks.ts';
import { orderService, readServiceStatus } from '../../../openclaw/cli/gateway.ts';
import { serviceFile } from '../../../openclaw/service-file.ts';
import type { GatewayDeps } from '../index.ts';
import type { Backend } from './backend.ts';

/** Its start and restart wait for the whole boot. Only a refusal that comes sooner than this is waited for. */
const REFUSAL_MS = 5000;

export function openClawBackend({ openclaw, env, profile }: GatewayDeps): Backend {
  const orders = { underWay: 0, done: 0 };
  let refusal: string | undefined;

  return {
    stamp: () => [orders.done, serviceFile(env, profile)],
    output: async () => [],
    async ask() {
      if (!serviceFile(env, profile)) return { state: 'removed' };
      const { runtime } = (await readServiceStatus(openclaw)).service;
      if (runtime?.status === 'running') return { state: 'running', pid: runtime.pid ?? undefined };
      if (orders.underWay) return { state: 'waiting' };
      const code = runtime?.lastExitStatus;
      if (!code && !refusal) return { state: 'stopped' };
      const exit = code ? { code, signal: null } : undefined;
      return { state: 'failed', failure: { exit, words: refusal, run: `${orders.done} ${code}` } };
    },
    async control(verb) {
      refusal = undefined;
      if (verb === 'stop') return orderService(openclaw, 'stop', true);
      orders.underWay++;
      const isForced = verb === 'replace';
      const done = orderService(openclaw, isForced ? 'restart' : verb, isForced).finally(() => {
        orders.underWay--;
        orders.done++;
      });
      // It may also give up on a slow boot that goes on to succeed, so this counts only if nothing runs.
      done.catch((error) => (refusal = messageOf(error)));
      await Promise.race([done, sleep(REFUSAL_MS)]);
    },
  };
}
