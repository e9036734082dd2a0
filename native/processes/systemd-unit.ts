// Asks systemd about a service, and gives it orders.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type { Env } from '../environment.ts';
import type { RunCommand } from './types.ts';

export interface UnitName {
  name: string;
  /** Of the user's own manager, and not the system's. */
  user: boolean;
}

export type UnitFacts = Partial<Record<(typeof PROPERTIES)[number], string>>;

export interface Unit {
  id: UnitName;
  show(): Promise<UnitFacts>;
  /** Throws with systemd's own words if it refuses. */
  order(args: string[], timeoutMs?: number): Promise<void>;
  /** Changes when the unit starts or stops. It starts no program. */
  stamp(): number;
  /** Empty where there is no journal, or it may not be read. */
  journal(count: number, invocation?: string): Promise<string>;
}

const PROPERTIES = [
  'LoadState',
  'UnitFileState',
  'ActiveState',
  'SubState',
  'MainPID',
  'Result',
  'ExecMainCode',
  'ExecMainStatus',
  'InvocationID',
] as const;
const QUICK_MS = 10_000;

/** The service that a process runs in, from its /proc/PID/cgroup. */
export function unitIn(cgroup: string): UnitName | undefined {
  const name = /^(?:0:|\d+:name=systemd):.*\/([\w:.@\\-]+\.service)$/m.exec(cgroup)?.[1];
  return name ? { name, user: /\/user@\d+\.service\//.test(cgroup) } : undefined;
}

export function systemdUnit({ name, user }: UnitName, env: Env, run: RunCommand): Unit {
  const runtime = env.XDG_RUNTIME_DIR ?? `/run/user/${process.getuid?.()}`;
  const call = (command: string, args: string[], timeoutMs = QUICK_MS): ReturnType<RunCommand> =>
    run(
      { command, args: [...(user ? ['--user'] : []), ...args], env: { ...env, XDG_RUNTIME_DIR: runtime } },
      { timeoutMs },
    );

  async function systemctl(args: string[], timeoutMs?: number): Promise<string> {
    const words = ['--no-ask-password', ...args, '--', name];
    const { code, stdout, stderr } = await call('systemctl', words, timeoutMs);
    if (code !== 0) throw new Error(stderr.trim().split('\n')[0] || `systemctl ${args[0]} ${name}`);
    return stdout;
  }

  return {
    id: { name, user },
    async show() {
      const lines = (await systemctl(['show', `--property=${PROPERTIES.join(',')}`])).split('\n');
      return Object.fromEntries(lines.map((line) => line.split('=', 2)));
    },
    order: async (args, timeoutMs) => void (await systemctl(args, timeoutMs)),
    stamp: () =>
      lstatSync(join(user ? runtime : '/run', 'systemd', 'units', `invocation:${name}`), {
        throwIfNoEntry: false,
      })?.ctimeMs ?? 0,
    async journal(count, invocation) {
      const which = invocation ? `_SYSTEMD_INVOCATION_ID=${invocation}` : `--unit=${name}`;
      const args = [which, `--lines=${count}`, '--output=cat', '--quiet', '--no-pager'];
      const reply = await call('journalctl', args).catch(() => undefined);
      return reply?.code === 0 ? reply.stdout : '';
    },
  };
}
