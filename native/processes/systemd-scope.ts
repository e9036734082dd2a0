// Starts a program outside the systemd service that a desktop runs Clawtray in.
import type { Launch, RunCommand } from './types.ts';

const SCOPE = ['--user', '--scope', '--quiet', '--collect', '--'];

/**
 * Some desktops run each app as a systemd service, with 5 s to stop when it was started at login. OpenClaw
 * takes the timeout of the service that it finds itself in for its own, and would abandon running work at
 * every stop. In a scope it does not. `systemd-run` becomes the program, so the pid is the program's.
 */
export async function outsideAppService(launch: Launch, cgroup: string, run: RunCommand): Promise<Launch> {
  const words = [launch.command, ...launch.args];
  // Some releases of systemd-run would expand a dollar sign.
  if (!/\/app-[^/\n]*\.service$/m.test(cgroup) || words.some((word) => word.includes('$'))) return launch;
  const inScope = (...args: string[]): Launch => ({
    ...launch,
    command: 'systemd-run',
    args: [...SCOPE, ...args],
  });
  const trial = await run(inScope('true'), { timeoutMs: 5000 }).catch(() => undefined);
  return trial?.code === 0 ? inScope(...words) : launch;
}
