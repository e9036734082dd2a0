import { win32 } from 'node:path';
import { t } from '../../common/i18n.ts';
import { waitUntil } from '../../common/tasks.ts';
import { kill } from './kill.ts';
import type { Identity, Launch, Processes, RunCommand } from './types.ts';

/** taskkill's exit code for a process that had ended by itself. */
const NOT_FOUND = 128;

/** By its full path, since Windows looks in the current folder first. */
export const systemProgram = (name: string): string =>
  win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', name);

const system = (program: string, ...args: string[]): Launch => ({
  command: systemProgram(program),
  args,
  env: process.env,
});

export const powershell = (script: string): Launch =>
  system('WindowsPowerShell\\v1.0\\powershell.exe', '-NoProfile', '-NonInteractive', '-Command', script);

export const taskkill = (pid: number): Launch => system('taskkill.exe', '/PID', String(pid), '/T', '/F');

export function windowsProcesses(run: RunCommand): Processes {
  const finish = (launch: Launch): ReturnType<RunCommand> => run(launch, { timeoutMs: 20_000 });
  const ask = async (script: string): Promise<string> => (await finish(powershell(script))).stdout.trim();

  async function identify(pid: number): Promise<Identity | undefined> {
    const startTime = await ask(`(Get-Process -Id ${pid}).StartTime.ToFileTimeUtc()`);
    return /^\d+$/.test(startTime) ? { pid, startTime } : undefined;
  }

  // Windows has no signal that asks a windowless process to finish, so every stop ends the tree.
  async function endTree(pid: number): Promise<string | void> {
    const ended = await finish(taskkill(pid)).catch(() => undefined);
    if (ended?.code === 0) return;
    const endedByUs = kill(pid, 'SIGKILL');
    // A process that is being ended stays for a moment.
    if (!(await waitUntil(() => !kill(pid, 0), 2000, 100)))
      throw new Error(t('Windows refused to end process {pid}. End it in Task Manager.', { pid }));
    if (endedByUs || ended?.code !== NOT_FOUND)
      return t(
        'Process {pid} has ended, but programs that it started may still be running, because taskkill failed. Check in Task Manager.',
        { pid },
      );
  }

  /** The processes whose pid turned out to name another by now. */
  const replaced = new WeakSet<Identity>();

  return {
    identify,
    endTree,
    liveness: (identity) => (!replaced.has(identity) && kill(identity.pid, 0) ? 'running' : 'gone'),
    async signal(identity) {
      const { pid, startTime } = identity;
      const now = await identify(pid).catch(() => undefined);
      if (now?.startTime === startTime) return endTree(pid);
      if (now) replaced.add(identity);
      else if (kill(pid, 0))
        throw new Error(
          t(
            'Process {pid} was left running, because PowerShell could not confirm that Clawtray started it. End it in Task Manager.',
            { pid },
          ),
        );
    },
    async isForeignPort(port) {
      // Each signed-in user has a session. Services and scheduled tasks share session 0, and do not tell whose they are.
      const found = await ask(
        `(Get-Process -Id @(Get-NetTCPConnection -State Listen -LocalPort ${port})[0].OwningProcess).SessionId; (Get-Process -Id $PID).SessionId`,
      );
      const [, theirs, ours] = /^(\d+)\s+(\d+)$/.exec(found) ?? [];
      return theirs !== ours && theirs !== '0' && ours !== '0';
    },
    async listener(port) {
      const found = await ask(
        `$p = Get-Process -Id @(Get-NetTCPConnection -State Listen -LocalPort ${port})[0].OwningProcess; $p.Id; $p.Name`,
      );
      const [, pid, program] = /^(\d+)\s+(.+)/.exec(found) ?? [];
      return program ? { pid: Number(pid), program } : undefined;
    },
  };
}
