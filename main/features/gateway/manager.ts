// Finds out whether a service manager runs the gateway, and controls it through OpenClaw.
import { z } from 'zod';
import type { Env } from '../../../native/environment.ts';
import { succeeded } from '../../base/run.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import { serviceFile } from '../../openclaw/service-file.ts';
import type { Manager } from '../../supervisor/service.ts';

const report = z.object({
  service: z.object({
    loaded: z.boolean().nullish(),
    runtime: z.object({ status: z.string().optional(), pid: z.number().optional() }).nullish(),
  }),
  config: z.object({ daemon: z.object({ path: z.string() }).optional() }).optional(),
});

/** Asking OpenClaw takes seconds, so it is asked only where a service file exists. */
export async function findManager(
  env: Env,
  profile: Profile,
  openclaw: OpenClaw,
  listenerPid: number | undefined,
): Promise<Manager | undefined> {
  if (!serviceFile(env, profile)) return undefined;
  const { service, config } = report.parse(await openclaw.json(['gateway', 'status', '--no-probe']));
  const active = service.runtime?.status === 'running';
  const forAnotherConfig = config?.daemon && config.daemon.path !== profile.configPath;
  // With the service idle, whatever listens was started by hand.
  if (forAnotherConfig || !(active || (service.loaded && listenerPid === undefined))) return undefined;
  return {
    async control(verb) {
      const ask = (...flags: string[]): ReturnType<OpenClaw['run']> =>
        openclaw.run(['gateway', verb, ...flags], { timeoutMs: 360_000 });
      // Newer releases refuse to stop from a non-interactive shell without a flag that older ones lack.
      const first = await ask(...(verb === 'stop' ? ['--force'] : []));
      succeeded(/unknown option/.test(first.stderr) ? await ask() : first);
    },
  };
}
