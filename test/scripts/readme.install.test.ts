// The README's own commands, each in a fresh clone with nothing installed. They need the npm registry.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { run, succeeded } from '../../main/base/run.ts';
import { ROOT } from '../support/clawtray.ts';
import { makeHome } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';
import { HANG_MS, waitFor } from '../support/wait.ts';

const SETTLED = /^Gateway: (Running|Failed.*|Not set up.*)/m;
let origin;

/** The person's own Node and npm, without this checkout's. */
const PATH = process.env.PATH.split(delimiter).filter((folder) => !/node_modules/.test(folder));
/** What npm needs to reach the registry and its cache from a throwaway home. */
const FOR_NPM =
  /^(npm_config_(registry|cache|userconfig|cafile|.*proxy)|(https?|no)_proxy|NODE_EXTRA_CA_CERTS|CLAWTRAY_DEV_CACHE)$/i;

/** A home with a config and no OpenClaw, and a shell in it. */
async function newcomer() {
  const home = await scratchHome({ openclaw: '' });
  const { npm_config_offline: _offline, ...own } = home.env;
  const env = {
    ...own,
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => FOR_NPM.test(name))),
    PATH: PATH.join(delimiter),
  };
  const shell = (command, args, more = {}) =>
    run({ command, args, env: { ...env, ...more }, cwd: home.folder }, { timeoutMs: HANG_MS });

  /** Runs a command in the foreground of a terminal, until Ctrl-C. */
  function begin(command, args, cwd, more = {}) {
    const child = spawn(command, args, {
      env: { ...env, ...more },
      cwd,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const closed = once(child, 'close');
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const interrupt = () => (
      child.exitCode ?? child.signalCode ?? process.kill(-child.pid, 'SIGINT'),
      closed
    );
    onTestFinished(({ task }) => (task.result.state === 'fail' && console.error(output), interrupt()));
    const ended = closed.then(() => Promise.reject(new Error(`It ended by itself:\n${output}`)));
    ended.catch(() => {});
    return {
      interrupt,
      says: (pattern) => Promise.race([waitFor(() => pattern.exec(output)), ended]),
    };
  }

  async function clone() {
    succeeded(await shell('git', ['clone', '--quiet', origin.repository, 'clone']));
    return join(home.folder, 'clone');
  }
  return { home, shell, begin, clone };
}

// The files as they are now, committed or not.
beforeAll(async () => {
  origin = await makeHome();
  origin.repository = join(origin.folder, 'clawtray.git');
  const git = (...args) =>
    execFileSync('git', args, { cwd: ROOT, env: { HOME: origin.folder, PATH: process.env.PATH } });
  git('init', '--quiet', '--bare', '--initial-branch=main', origin.repository);
  const here = [
    `--git-dir=${origin.repository}`,
    `--work-tree=${ROOT}`,
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.org',
  ];
  git(...here, 'add', '--all');
  git(...here, 'commit', '--quiet', '--message=Test');
});

afterAll(() => origin.remove());

test('“npm start” runs the pinned gateway, and Ctrl-C stops both', async () => {
  const { shell, begin, clone } = await newcomer();
  const started = begin('npm', ['start'], await clone());
  const [, script] = await started.says(/From another terminal: node (\S+) status/);
  await started.says(/runs headless/);
  expect((await started.says(SETTLED))[1]).toBe('Running');
  const status = JSON.parse(succeeded(await shell('node', [script, 'status', '--json'])));
  expect(status).toMatchObject({ ok: true, services: [{ owner: 'tray' }, {}] });
  await started.interrupt();
  expect((await shell('node', [script, 'status'])).code).toBe(3);
  expect(existsSync(`/proc/${status.pid}`)).toBe(false);
});

test('“npm run demo” brings a request, a question, an outside grant and a risky edit, and leaves nothing behind', async () => {
  const { shell, begin, clone } = await newcomer();
  const demo = begin('npm', ['run', 'demo'], await clone());
  const [, data, script] = await demo.says(/CLAWTRAY_HOME=(\S+) node (\S+) inbox/);
  const [, id] = await demo.says(/^(device-\w+) {2}Demo phone/m);
  expect(await shell('node', [script, 'approve', id], { CLAWTRAY_HOME: data })).toMatchObject({
    code: 0,
    stdout: 'Approved\n',
  });
  const ask = async (command) =>
    JSON.parse((await shell('node', [script, command, '--json'], { CLAWTRAY_HOME: data })).stdout);
  await expect.poll(() => ask('drift'), { interval: 3000 }).toMatchObject({ state: 'changed' });
  expect((await ask('drift')).changes).toContainEqual(expect.objectContaining({ severity: 'critical' }));
  expect((await ask('inbox')).map(({ kind }) => kind)).toEqual(expect.arrayContaining(['question', 'dm']));
  expect(await ask('access')).toContainEqual(expect.objectContaining({ kind: 'job', new: true }));
  await demo.interrupt();
  expect(existsSync(dirname(data))).toBe(false);
});

test('an install from a git URL gives a command that runs', async () => {
  const { home, shell, begin } = await newcomer();
  const prefix = join(home.folder, 'global');
  succeeded(
    await shell('npm', ['install', '--global', '--prefix', prefix, `git+file://${origin.repository}`]),
  );
  // OpenClaw needs a newer Node than the one that installed the command.
  home.settings({ nodePath: process.execPath });
  const clawtray = join(prefix, 'bin', 'clawtray');
  const running = begin(clawtray, ['run', '--headless'], home.folder, {
    OPENCLAW_BIN: process.env.TEST_OPENCLAW,
  });
  expect((await running.says(SETTLED))[1]).toBe('Running');
  expect(JSON.parse(succeeded(await shell(clawtray, ['status', '--json']))).ok).toBe(true);
  succeeded(await shell(clawtray, ['quit']));
});
