// The built product, as a user runs it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { readTail, readText } from '../../main/base/files.ts';
import { httpProbe } from '../../main/base/probes.ts';
import { run } from '../../main/base/run.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { kill } from '../../native/processes/kill.ts';
import { isLinux } from './system.ts';
import { HANG_MS, waitFor } from './wait.ts';

export const ROOT = resolve(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist', 'cli.cjs');

async function command(home, script, args, options) {
  const result = await run(
    { command: process.execPath, args: [script, ...args], env: home.env, cwd: home.folder },
    { timeoutMs: HANG_MS, ...options },
  );
  return { ...result, json: () => JSON.parse(result.stdout) };
}

export const cli = (home, args, options) => command(home, CLI, args, options);
export const openclaw = (home, args, options) => command(home, home.env.OPENCLAW_BIN, args, options);

/** Helpers over any way of reading the snapshot. */
export function observer(snapshot) {
  const until = (check, ms) =>
    waitFor(async () => check(await snapshot()), ms).catch(async (error) => {
      const { services, gateway, problems } = await snapshot().catch(() => ({}));
      throw new Error(`${check}\n${JSON.stringify({ services, gateway, problems }, null, 1)}`, {
        cause: error,
      });
    });
  return {
    snapshot,
    until,
    service: (id, state) =>
      until(({ services }) => services.find((found) => found.id === id && (!state || found.state === state))),
    item: (pattern) =>
      until(({ inbox }) => inbox.items.find(({ title, detail }) => pattern.test(`${title} ${detail}`))),
  };
}

export const observeSocket = (home) => observer(() => clientFor(controlAddress(home.data))('snapshot', {}));

export async function startHeadless(home, script = CLI, node = process.execPath) {
  const child = spawn(node, [script, 'run', '--headless'], {
    env: home.env,
    cwd: home.folder,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const tray = {
    ...observeSocket(home),
    child,
    exited,
    output: '',
    kill: () => (child.kill('SIGKILL'), exited),
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (tray.output += text));
  await tray.until(() => true);
  return tray;
}

/** A gateway as if started in a terminal, with `--port` if one is given. */
export async function startGateway(home, env = {}, port = undefined) {
  const flags = port ? ['--port', String(port)] : [];
  const child = spawn(process.execPath, [home.env.OPENCLAW_BIN, 'gateway', 'run', ...flags], {
    env: { ...home.env, OPENCLAW_NO_RESPAWN: '1', ...env },
    cwd: home.folder,
    stdio: 'ignore',
  });
  child.unref();
  const ready = `${home.config.gateway.tls ? 'https' : 'http'}://127.0.0.1:${port ?? home.port}/readyz`;
  await waitFor(async () => child.exitCode || (await httpProbe(ready)).status === 200, HANG_MS, 250);
  if (child.exitCode)
    throw new Error(`The gateway ended with ${child.exitCode}.\n${readTail(home.config.logging.file, 4000)}`);
  return child;
}

/** In a Linux container nothing may reap an orphan, and a zombie still takes signals. */
export const isAlive = (pid) =>
  isLinux ? /\) [^Z] /.test(readText(`/proc/${pid}/stat`) ?? '') : kill(pid, 0);
