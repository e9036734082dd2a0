import { kill } from './kill.ts';
import type { Identity, Processes, RunCommand } from './types.ts';

export function macProcesses(run: RunCommand): Processes {
  /** The start time is printed in the locale and zone, so both are fixed. */
  const ask = async (command: string, ...args: string[]): Promise<string> =>
    (await run({ command, args, env: { LC_ALL: 'C', TZ: 'UTC' } }, { timeoutMs: 10_000 })).stdout.trim();

  async function identify(pid: number): Promise<Identity | undefined> {
    const startTime = await ask('/bin/ps', '-o', 'lstart=', '-p', String(pid));
    return startTime ? { pid, startTime } : undefined;
  }

  return {
    identify,
    liveness: ({ pid }) => (kill(pid, 0) ? 'running' : kill(-pid, 0) ? 'remnants' : 'gone'),
    async signal({ pid, startTime }, signal, group) {
      const now = await identify(pid);
      if (now ? now.startTime === startTime : group) kill(group ? -pid : pid, signal);
    },
    async isForeignPort(port, alsoUid) {
      // Only root sees other users' sockets, so one that answers and is not listed is another's.
      const [own, all] = await Promise.all([
        ask('/usr/sbin/lsof', '-nP', `-iTCP:${port}`, '-sTCP:LISTEN', '-Fp'),
        ask('/usr/sbin/netstat', '-an', '-p', 'tcp'),
      ]);
      const isListening = new RegExp(`\\.${port} .* LISTEN`).test(all);
      return isListening && !own && (alsoUid ?? process.getuid!()) === process.getuid!();
    },
    async listener(port) {
      const fields = await ask('/usr/sbin/lsof', '-nP', '+c0', `-iTCP:${port}`, '-sTCP:LISTEN', '-Fpc');
      const [, pid, program] = /^p(\d+)\nc(.*)/.exec(fields) ?? [];
      return program ? { pid: Number(pid), program } : undefined;
    },
  };
}
