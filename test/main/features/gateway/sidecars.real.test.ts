// The supervisor with real processes that are small and quick.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROTATE_BYTES } from '../../../../main/supervisor/log.ts';
import { cli, isAlive, startHeadless } from '../../../support/clawtray.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startKeyring, startNotifications } from '../../../support/desktop.ts';
import { freePort, processesOf, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

const noGateway = () => scratchHome({ openclaw: '/nowhere' });
const shell = (id, script, fields = {}) => ({ id, command: 'sh', args: ['-c', script], ...fields });

test('a sidecar gets its folder and keychain values, none of Electron’s, and its log hides them', async () => {
  const home = await noGateway();
  await startBus(home);
  await startKeyring(home);
  home.env.ELECTRON_RUN_AS_NODE = '1';
  const core = startCore(home);
  const port = await freePort();
  const script = `console.log(process.cwd(), process.env.KEY, process.env.KEY.length, process.env.ELECTRON_RUN_AS_NODE);
    require('http').createServer((_, response) => response.end()).listen(${port}, '127.0.0.1')`;
  const sidecar = {
    id: 'web',
    command: process.execPath,
    args: ['-e', script],
    cwd: '~/run',
    env: { KEY: { keychain: 'k' } },
    health: `http://127.0.0.1:${port}/`,
  };
  await core.call('updateSettings', { sidecars: [sidecar] });
  expect((await core.service('web', 'failed')).reason).toContain('no value for KEY');
  await core.call('saveSidecar', { was: 'web', sidecar, secrets: { KEY: 'planted-value' } });
  const first = await core.service('web', 'running');
  expect(await core.call('logs', { id: 'web', lines: 5 })).toEqual([`${home.folder}/run •••• 13 undefined`]);
  expect(await core.call('logs', { id: 'web', lines: 5, search: 'planted-v' })).toEqual([]);
  expect(readFileSync(await core.call('exportLog', { id: 'web' }), 'utf8')).toContain('••••');

  // A new value takes effect by itself.
  await core.call('saveSidecar', { was: 'web', sidecar, secrets: { KEY: 'planted-longer-value' } });
  await expect
    .poll(() => core.call('logs', { id: 'web', lines: 1 }))
    .toEqual([`${home.folder}/run •••• 20 undefined`]);
  expect(isAlive(first.pid)).toBe(false);

  // A removed sidecar takes its secrets with it.
  const { pid } = await core.service('web', 'running');
  const { sidecars } = (await core.snapshot()).settings;
  await core.call('updateSettings', { sidecars: [] });
  await core.until(({ services }) => !services.some(({ id }) => id === 'web'));
  expect(isAlive(pid)).toBe(false);
  await core.call('updateSettings', { sidecars });
  expect((await core.service('web', 'failed')).reason).toContain('no value for KEY');
  await core.quit();
});

const printer = (id, fields) => shell(id, 'echo "$$ has $KEY, ${#KEY} long"; exec sleep 600', fields);
const lastLine = (core, id) => core.call('logs', { id, lines: 1 }).then(String, String);

test('neither present nor earlier secrets of a sidecar show after a relaunch, with the keychain locked or not', async () => {
  const home = await noGateway();
  await startBus(home);
  const keyring = await startKeyring(home);
  let core = startCore(home);
  for (const KEY of ['plan', 'planted words', 'planted words and more']) {
    await core.call('saveSidecar', { was: 'web', sidecar: printer('web'), secrets: { KEY } });
    await expect.poll(() => lastLine(core, 'web')).toContain(`has ••••, ${KEY.length} long`);
  }
  const lines = await core.call('logs', { id: 'web', lines: 9 });
  expect(lines).toHaveLength(3);
  const report = async () => readFileSync(await core.call('diagnostics'), 'utf8');

  await core.quit({ leaveRunning: true });
  core = startCore(home);
  expect(await report()).not.toContain('has plan');
  expect(await core.call('logs', { id: 'web', lines: 9 })).toEqual(lines);
  expect(await report()).toContain(lines.join('\n'));
  expect(readFileSync(join(home.data, 'logs', 'web.log'), 'utf8')).not.toContain('plan');

  await core.quit({ leaveRunning: true });
  await keyring.lock();
  core = startCore(home);
  expect(await lastLine(core, 'web')).toContain('is hidden until');
  await keyring.unlock();
  await core.call('retryKeychain');
  expect(await core.call('logs', { id: 'web', lines: 9 })).toEqual(lines);
  await core.quit();
});

test('a refused sidecar changes nothing, and a renamed one shares no secret with its old name', async () => {
  const home = await noGateway();
  await startBus(home);
  await startKeyring(home);
  const core = startCore(home);
  const save = (sidecar, KEY, was) => core.call('saveSidecar', { was, sidecar, secrets: KEY && { KEY } });
  await save(printer('one'), 'first');
  const { sidecars } = (await core.snapshot()).settings;
  for (const [field, sidecar, cause] of [
    ['id', printer('one'), 'Another sidecar'],
    ['command', printer('two', { command: 'no-such-program' }), 'not found on PATH'],
    ['command', printer('two', { command: 'sleep 5' }), 'its arguments below'],
    ['command', printer('two', { command: home.configPath }), 'not an executable program'],
    ['cwd', printer('two', { cwd: 'work' }), 'full path'],
    ['cwd', printer('two', { cwd: '~/nowhere' }), 'does not exist'],
  ])
    await expect(save(sidecar, 'the second')).rejects.toMatchObject({
      field,
      message: expect.stringContaining(cause),
    });
  expect((await core.snapshot()).settings.sidecars).toEqual(sidecars);

  await save({ ...sidecars[0], id: 'renamed' }, undefined, 'one');
  await save(printer('one', { command: ' "sh" ', cwd: "'~/run'" }), 'the second');
  await expect.poll(() => lastLine(core, 'one')).toContain('••••, 10 long');
  await expect.poll(() => lastLine(core, 'renamed')).toContain('••••, 5 long');
  const before = await lastLine(core, 'renamed');
  await core.call('service', { id: 'renamed', verb: 'restart' });
  await expect.poll(() => lastLine(core, 'renamed')).not.toBe(before);
  expect(await lastLine(core, 'renamed')).toContain('••••, 5 long');
  await core.quit();
});

test('a crash loop ends with the cause, the last lines and one notification', async () => {
  const home = await noGateway();
  await startBus(home);
  const notes = await startNotifications(home);
  home.settings({
    sidecars: [shell('flaky', 'echo no broker; exit 3'), { id: 'typo', command: '/no/such' }],
  });
  const tray = await startHeadless(home);
  await tray.service('flaky', 'failed');
  expect((await cli(home, ['status'])).stdout).toMatch(/flaky +failed .*exited with code 3.*\n +no broker/);
  expect((await tray.service('typo', 'failed')).reason).toContain('does not exist');
  expect(notes.all.map(({ title }) => title).filter((title) => title.includes('flaky'))).toEqual([
    'flaky is down',
  ]);
  expect(await cli(home, ['start', 'nope'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('gateway, gloves, flaky, typo'),
  });
  notes.stop();
});

test('quit signals the whole group, waits for its drain, and can be forced', async () => {
  const home = await noGateway();
  await startBus(home);
  const notes = await startNotifications(home);
  const worker = writeFile(
    join(home.folder, 'worker.cjs'),
    `process.on('SIGINT', () => console.log('draining')); console.log('ready'); setInterval(() => {}, 1000);`,
  );
  home.settings({
    sidecars: [shell('slow', `${process.execPath} ${worker} & wait`, { stopSignal: 'SIGINT' })],
  });
  const tray = await startHeadless(home);
  const log = async () => (await cli(home, ['logs', 'slow'])).stdout;
  await expect.poll(log).toBe('ready\n');
  const quitting = cli(home, ['quit']);
  await expect.poll(log).toBe('ready\ndraining\n');
  notes.press(await notes.next(/quitting/), 'force');
  expect(await quitting).toMatchObject({ code: 0, stderr: expect.stringContaining('Waiting for slow') });
  await tray.exited;
  expect(processesOf(home.folder).filter(({ command }) => command.includes('worker'))).toEqual([]);
  notes.stop();
});

test('“quit --force” does not advise itself', async () => {
  const home = await noGateway();
  home.settings({ sidecars: [shell('stubborn', 'trap "" TERM; echo ready; sleep 600')] });
  const tray = await startHeadless(home);
  await expect.poll(async () => (await cli(home, ['logs', 'stubborn'])).stdout).toBe('ready\n');
  expect(await cli(home, ['quit', '--force'])).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('--force'),
  });
  await tray.exited;
});

test('a sidecar’s command is found where a login shell would find it', async () => {
  const home = await noGateway();
  writeFile(join(home.folder, '.cargo/bin/my-relay'), '#!/bin/sh\necho found; exec sleep 600\n', 0o755);
  home.settings({ sidecars: [{ id: 'relay', command: 'my-relay' }] });
  await startHeadless(home);
  await expect.poll(async () => (await cli(home, ['logs', 'relay'])).stdout).toBe('found\n');
});

test('a recorded pid that now names another process is not signalled', async () => {
  const home = await noGateway();
  const other = spawn('sleep', ['600'], { env: home.env, detached: true });
  writeFile(join(home.data, 'run', 'job.json'), { version: 1, pid: other.pid, startTime: 'some other time' });
  home.settings({ sidecars: [shell('job', 'sleep 600')] });
  const tray = await startHeadless(home);
  expect((await tray.service('job', 'running')).pid).not.toBe(other.pid);
  await cli(home, ['quit']);
  expect(isAlive(other.pid)).toBe(true);
});

test('a flooded log rotates', async () => {
  const home = await noGateway();
  home.settings({
    sidecars: [shell('loud', 'yes flood | head -c 30000000; touch done; while echo calm; do sleep 1; done')],
  });
  await startHeadless(home);
  const log = join(home.data, 'logs', 'loud.log');
  await expect
    .poll(() => existsSync(join(home.folder, 'done')) && statSync(log).size <= ROTATE_BYTES)
    .toBe(true);
  await expect.poll(() => statSync(`${log}.1`).size).toBeLessThanOrEqual(ROTATE_BYTES);
  await expect.poll(async () => (await cli(home, ['logs', 'loud', '--lines', '1'])).stdout).toBe('calm\n');
});

// There is no service manager to be had in a test, so a script stands in for `openclaw gateway` under one.
test('a gateway with a service unit is controlled through OpenClaw, after what must start before it', async () => {
  const home = await scratchHome();
  const calls = join(home.folder, 'calls');
  writeFile(join(home.folder, '.config/systemd/user/openclaw-gateway.service'), '');
  home.env.OPENCLAW_BIN = writeFile(
    join(home.folder, 'openclaw.cjs'),
    `const fs = require('fs'), verb = process.argv[3], pidFile = '${home.folder}/pid';
     if (verb === 'status') console.log(JSON.stringify({ service: { loaded: true, runtime: { status: fs.existsSync(pidFile) ? 'running' : 'stopped' } } }));
     else if (verb === 'serve') require('http').createServer((_, response) => response.end('{"status":"live"}')).listen(${home.port}, '127.0.0.1');
     else fs.appendFileSync('${calls}', process.argv.slice(2).join(' ') + '\\n');
     if (verb === 'stop') process.kill(+fs.readFileSync(pidFile)), fs.rmSync(pidFile);
     if (verb === 'start') {
       const child = require('child_process').spawn(process.execPath, [__filename, 'gateway', 'serve'], { detached: true, stdio: 'ignore' });
       child.unref();
       fs.writeFileSync(pidFile, String(child.pid));
     }`,
  );
  const port = await freePort();
  const early = `setTimeout(() => { require('fs').appendFileSync('${calls}', 'early\\n'); require('net').createServer().listen(${port}, '127.0.0.1') }, 1500)`;
  home.settings({
    sidecars: [
      {
        id: 'early',
        command: process.execPath,
        args: ['-e', early],
        health: String(port),
        beforeGateway: true,
      },
    ],
  });
  const tray = await startHeadless(home);
  await tray.until(({ services: [gateway] }) => gateway.owner === 'service' && gateway.pid);
  await cli(home, ['restart', 'gateway']);
  await cli(home, ['stop', 'gateway']);
  await tray.service('gateway', 'stopped');
  await cli(home, ['start', 'gateway']);
  const { pid } = await tray.until(({ services: [gateway] }) => gateway.pid && gateway);
  await cli(home, ['quit']);
  expect(readFileSync(calls, 'utf8')).toBe(
    'early\ngateway start\ngateway restart\ngateway stop --force\ngateway start\n',
  );
  expect(isAlive(pid)).toBe(true);
});
