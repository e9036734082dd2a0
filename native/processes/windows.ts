import { win32 } from 'node:path';
import { kill } from './kill.ts';
import type { Identity, Processes, RunCommand } from './types.ts';

export function windowsProcesses(run: RunCommand): Processes {
  async function system(program: string, ...args: string[]): Promise<string> {
    const command = win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', program);
    return (await run({ command, args, env: process.env }, { timeoutMs: 20_000 })).stdout.trim();
  }

  const powershell = (script: string): Promise<string> =>
    system('WindowsPowerShell\\v1.0\\powershell.exe', '-NoProfile', '-NonInteractive', '-Command', script);

  async function identify(pid: number): Promise<Identity | undefined> {
    const startTime = await powershell(`(Get-Process -Id ${pid}).StartTime.ToFileTimeUtc()`);
    return /^\d+$/.test(startTime) ? { pid, startTime } : undefined;
  }

  return {
    identify,
    liveness: ({ pid }) => (kill(pid, 0) ? 'running' : 'gone'),
    // Windows has no signal that asks a windowless process to finish, so every stop ends the tree.
    async signal({ pid, startTime }) {
      if ((await identify(pid))?.startTime === startTime)
        await system('taskkill.exe', '/PID', String(pid), '/T', '/F');
    },
    async listener(port) {
      const found = await powershell(
        `$p = Get-Process -Id @(Get-NetTCPConnection -State Listen -LocalPort ${port})[0].OwningProcess; $p.Id; $p.Name`,
      );
      const [, pid, program] = /^(\d+)\s+(.+)/.exec(found) ?? [];
      return program ? { pid: Number(pid), program } : undefined;
    },
  };
}
