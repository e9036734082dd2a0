// The real OpenClaw, as a version manager installs it, failing to start in each way. Each test goes on from the one before.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, startHeadless } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { expectFault } from '../../../support/faults.ts';
import { makeHome, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

let home, tray, notes, folder, database;
const fault = (name) => expectFault(name, tray, notes);
const environ = (pid) =>
  Object.fromEntries(
    fs
      .readFileSync(`/proc/${pid}/environ`, 'utf8')
      .split('\0')
      .map((entry) => entry.split(/=(.*)/s)),
  );
const replaced = (pid) => tray.until(({ ok, services: [gateway] }) => ok && gateway.pid !== pid && gateway);
/** Ends the outage, so that the next fault has a notification of its own. */
const stop = () => cli(home, ['stop', 'gateway']);

beforeAll(async () => {
  home = await makeHome({ audit: false });
  const version = join(home.folder, '.nvm/versions/node/v24.0.0');
  folder = join(version, 'lib/node_modules/openclaw');
  writeFile(
    join(folder, 'openclaw.mjs'),
    `import './late.mjs';\nprocess.argv[1] = ${JSON.stringify(home.env.OPENCLAW_BIN)};\nawait import(process.argv[1]);`,
  );
  fs.copyFileSync(join(dirname(home.env.OPENCLAW_BIN), 'package.json'), join(folder, 'package.json'));
  fs.mkdirSync(join(version, 'bin'));
  fs.symlinkSync(join(folder, 'openclaw.mjs'), join(version, 'bin/openclaw'));
  fs.copyFileSync(process.execPath, join(version, 'bin/node'), fs.constants.COPYFILE_FICLONE);
  writeFile(
    join(home.folder, '.profile'),
    'PATH="$HOME/.cargo/bin:$PATH"\nexport NO_PROXY=localhost PLANTED_KEY=secret\n',
  );
  // Another Node's copy, which must not stand in while the default one is being reinstalled.
  writeFile(join(home.folder, '.nvm/versions/node/v99.0.0/bin/openclaw'), '#!/bin/sh\nexit 9\n', 0o755);
  writeFile(join(home.folder, '.nvm/alias/default'), 'lts/*\n');
  writeFile(join(home.folder, '.nvm/alias/lts/*'), 'v24.0.0\n');
  database = join(home.stateDir, 'state/openclaw.sqlite');
  await startBus(home);
  notes = await startNotifications(home);
  const { OPENCLAW_BIN: _named, ...env } = home.env;
  tray = await startHeadless({ ...home, env: { ...env, PATH: '/usr/bin:/bin' } });
});

afterAll(() => {
  notes.stop();
  spawnSync('umount', ['--lazy', dirname(database)]);
  home.remove();
});

test('a missing module is named, and it starts by itself when that arrives', async () => {
  await tray.service('gateway', 'failed');
  const problem = await fault('An update leaves a module missing');
  expect((await cli(home, ['status', '--json'])).json().reason).toMatch(/late\.mjs.*5 times/);
  writeFile(database, 'junk'.repeat(2000));
  writeFile(join(folder, 'late.mjs'), '');
  await tray.until(({ services }) => services[0].trouble === 'database');
  await stop();
  await problem.cleared();
});

test('exit 78 for the database does not blame the config', async () => {
  await cli(home, ['start', 'gateway']);
  expect((await fault('The database is damaged at the start')).cause).not.toMatch(/config/);
  await stop();
  fs.rmSync(database);
  const newer = new DatabaseSync(database);
  newer.exec('PRAGMA user_version = 400');
  newer.close();
  await cli(home, ['start', 'gateway']);
  const problem = await fault('The database is from a newer OpenClaw');
  expect(problem.cause).toContain('400');
  fs.rmSync(database);
  await replaced();
  await problem.cleared();
});

test('a full disk is named, and it starts by itself when there is room', async () => {
  await stop();
  const ballast = join(dirname(database), 'ballast');
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=64m', 'none', dirname(database)]);
  expect(() => fs.writeFileSync(ballast, Buffer.alloc(65 * 2 ** 20))).toThrow('ENOSPC');
  await cli(home, ['start', 'gateway']);
  await tray.service('gateway', 'failed');
  const problem = await fault('The disk is full at the start');
  fs.rmSync(ballast);
  await replaced();
  await problem.cleared();
});

test('it has the terminal’s PATH and proxy, the system’s certificates, and the supervisor’s mark', async () => {
  const env = environ((await tray.service('gateway')).pid);
  expect(env.PATH.split(':')).toContain(join(home.folder, '.cargo/bin'));
  expect(env).toMatchObject({
    NO_PROXY: 'localhost',
    NODE_EXTRA_CA_CERTS: '/etc/ssl/certs/ca-certificates.crt',
    OPENCLAW_SUPERVISOR_MODE: 'external',
  });
  expect([env.PLANTED_KEY, env.OPENCLAW_NO_RESPAWN]).toEqual([undefined, undefined]);
});

test('a restart that it is asked for by anyone raises nothing', async () => {
  const before = notes.all.length;
  const { pid } = await tray.service('gateway');
  const operator = await connectOperator(home);
  await operator.request('gateway.restart.request', {});
  operator.stop();
  const second = await replaced(pid);
  expect(second.owner).toBe('tray');
  await cli(home, ['restart', 'gateway']);
  await replaced(second.pid);
  expect((await cli(home, ['logs', 'gateway', '--search', 'SIGUSR2'])).stdout).toContain('Clawtray');
  expect(notes.all.slice(before)).toEqual([]);
});

test('a second config’s gateway on the same state folder is told of the first', async () => {
  const other = await scratchHome();
  Object.assign(other.env, {
    OPENCLAW_STATE_DIR: home.stateDir,
    OPENCLAW_CONFIG_PATH: other.configPath,
    DBUS_SESSION_BUS_ADDRESS: home.env.DBUS_SESSION_BUS_ADDRESS,
  });
  const second = await startHeadless(other);
  const problem = await expectFault('Another gateway has the state folder', second, notes);
  await cli(other, ['stop', 'gateway']);
  await problem.cleared();
});

test('a stop from outside holds through a change of config', async () => {
  process.kill((await tray.service('gateway', 'running')).pid, 'SIGTERM');
  const problem = await fault('It is stopped from outside');
  home.edit((config) => (config.logging.level = 'info'));
  await tray.until(({ configVerdict }) => configVerdict.issues);
  expect(await tray.service('gateway')).toMatchObject({ state: 'stopped', pid: null });
  expect((await tray.snapshot()).problems.map(({ id }) => id)).not.toContain('config-suspect');
  expect((await cli(home, ['check', '--json'])).json()).toMatchObject({ ok: false, failed: 'gateway' });
  problem.press('Start');
  await tray.until(({ services }) => services[0].pid);
  await stop();
  await problem.cleared();
});

test('it is started again once a reinstall has put it back', async () => {
  fs.renameSync(folder, `${folder}-away`);
  await cli(home, ['start', 'gateway']);
  await fault('OpenClaw is removed, as during a reinstall');
  fs.renameSync(`${folder}-away`, folder);
  await tray.until(({ services }) => services[0].pid);
});
