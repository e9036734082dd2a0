// A gateway under launchd or Task Scheduler, reached through OpenClaw's own commands.
import { z } from 'zod';
import { messageOf } from '../../../../common/errors.ts';
import { sleep } from '../../../../common/tasks.ts';
import { succeeded } from '../../../base/run.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import { serviceFile } from '../../../openclaw/service-file.ts';
import type { Given } from '../../given.ts';
import type { Backend } from './backend.ts';

const status = z.object({
  service: z.object({
    loaded: z.boolean().nullish(),
    runtime: z
      .object({
        status: z.string().optional(),
        pid: z.number().optional(),
        lastExitStatus: z.number().nullish().catch(null),
      })
      .nullish(),
  }),
  config: z.object({ daemon: z.object({ path: z.string() }).optional() }).optional(),
});

const CONTROL_MS = 360_000;
/** Its start and restart wait for the whole boot. Only a refusal that comes sooner than this is waited for. */
const REFUSAL_MS = 5000;

export const serviceStatusOf = async (openclaw: OpenClaw): Promise<z.output<typeof status>> =>
  status.parse(await openclaw.json(['gateway', 'status', '--no-probe']));

export function openClawBackend({ openclaw, env, profile }: Given): Backend {
  let orders = { underWay: 0, done: 0 };
  let refusal: string | undefined;

  async function order(verb: string, ...flags: string[]): Promise<void> {
    const ask = (...more: string[]): ReturnType<OpenClaw['run']> =>
      openclaw.run(['gateway', verb, ...more], { timeoutMs: CONTROL_MS });
    const first = await ask(...flags);
    // Newer releases refuse to stop from a non-interactive shell without a flag that older ones lack.
    succeeded(/unknown option/.test(first.stderr) ? await ask() : first);
  }

  return {
    stamp: () => [orders.done, serviceFile(env, profile)],
    output: async () => [],
    async ask() {
      if (!serviceFile(env, profile)) return { state: 'removed' };
      const { runtime } = (await serviceStatusOf(openclaw)).service;
      if (runtime?.status === 'running') return { state: 'running', pid: runtime.pid };
      if (orders.underWay) return { state: 'waiting' };
      const code = runtime?.lastExitStatus;
      if (!code && !refusal) return { state: 'stopped' };
      return {
        state: 'failed',
        failure: {
          exit: code ? { code, signal: null } : undefined,
          words: refusal,
          run: `${orders.done} ${code}`,
        },
      };
    },
    async control(verb) {
      refusal = undefined;
      if (verb === 'stop') return order('stop', '--force');
      orders.underWay++;
      const done = (verb === 'replace' ? order('restart', '--force') : order(verb)).finally(() => {
        orders = { underWay: orders.underWay - 1, done: orders.done + 1 };
      });
      // It may also give up on a slow boot that goes on to succeed, so this counts only if nothing runs.
      done.catch((error) => (refusal = messageOf(error)));
      await Promise.race([done, sleep(REFUSAL_MS)]);
    },
  };
}
