// Starts a service on Windows so that it outlives Clawtray and has a hidden console.
//
// Node ends a child with its parent unless it is detached, and a detached one has no console, so that each
// console program that it runs opens a window. The keeper is a detached Node whose ordinary child is the service.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { win32 } from 'node:path';
import type { Detached } from './detached.ts';
import { nodeBehind } from './real-node.ts';
import type { Launch } from './types.ts';

/** Reads the launch from stdin, answers with one line, and exits as the service does. Its stderr is the log. */
const KEEPER = `
const { readFileSync, writeSync } = require('fs');
const { command, args, env, cwd } = JSON.parse(readFileSync(0, 'utf8'));
const say = (reply) => { try { writeSync(1, JSON.stringify(reply) + '\\n'); } catch {} };
const fail = ({ code, message }) => say({ code, message });
try {
  const child = require('child_process').spawn(command, args, { env, cwd, windowsHide: true, stdio: ['ignore', 2, 2] });
  child.on('error', fail).on('exit', (code) => process.exit(code ?? 1));
  if (child.pid) say({ pid: child.pid });
} catch (error) { fail(error); }
`.replace(/\s*\n\s*/g, ' ');

/** Never Clawtray's own executable: an update ends every process of that, and would end the service with it. */
async function keeperNodeFor({ command, env }: Launch): Promise<string | undefined> {
  if (!process.versions.electron) return process.execPath;
  const path = Object.entries(env).find(([name]) => name.toUpperCase() === 'PATH')?.[1] ?? '';
  const folders = [win32.dirname(command), ...path.split(';')].filter((folder) => win32.isAbsolute(folder));
  const found = folders.map((folder) => win32.join(folder, 'node.exe')).find(existsSync);
  return found && nodeBehind(found, env);
}

/** Nothing if there is no keeper that works. It rejects as `spawn` would have failed. */
export async function startKept(launch: Launch, output: number | 'ignore'): Promise<Detached | undefined> {
  const node = await keeperNodeFor(launch);
  if (!node) return undefined;
  const keeper = spawn(node, ['-e', KEEPER], {
    // The service's options for Node are not the keeper's.
    env: { ...launch.env, NODE_OPTIONS: '' },
    // Windows cannot remove the folder that a process is in, which would be Clawtray's.
    cwd: win32.dirname(node),
    detached: true,
    windowsHide: true,
    stdio: ['pipe', 'pipe', output],
  });
  keeper.on('error', () => {});
  keeper.stdin?.on('error', () => {}).end(JSON.stringify({ ...launch, cwd: launch.cwd ?? process.cwd() }));
  if (!keeper.pid) return undefined;
  for await (const line of createInterface({ input: keeper.stdout! })) {
    if (!line.startsWith('{')) continue;
    keeper.stdout!.destroy();
    const { pid, code, message } = JSON.parse(line);
    if (!pid) throw Object.assign(new Error(message), { code });
    keeper.unref();
    return { pid, handle: keeper };
  }
  keeper.unref();
  return undefined;
}
