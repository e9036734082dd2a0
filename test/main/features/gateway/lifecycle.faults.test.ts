// One real gateway's life under a headless Clawtray. Each test goes on from the one before.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, isAlive, startHeadless } from '../../../support/clawtray.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { expectFault } from '../../../support/faults.ts';
import { makeHome, processesOf, writeFile } from '../../../support/home.ts';

let home, tray, notes;
const gateways = () =>
  processesOf(home.folder).filter(({ command }) => command.startsWith('openclaw-gateway'));
const titles = () => notes.all.map(({ title }) => title).filter((title) => title.startsWith('Gateway'));
const replaced = (pid) =>
  tray.until(({ services: [gateway] }) => gateway.state === 'running' && gateway.pid !== pid && gateway);

beforeAll(async () => {
  home = await makeHome({ audit: false });
  await startBus(home);
  notes = await startNotifications(home);
  writeFile(join(home.stateDir, '.env'), 'MY_PASSWORD=planted-password\n');
  home.edit((config) => (config.gateway.auth = { mode: 'password', password: '${MY_PASSWORD}' }));
});

afterAll(() => {
  notes.stop();
  home.remove();
});

test('a stranger on the port is named, and gets no credential', async () => {
  const upgrades = [];
  const stranger = createServer((_request, response) => response.end('hello')).on('upgrade', (request) =>
    upgrades.push(request),
  );
  await once(stranger.listen(home.port, '127.0.0.1'), 'listening');
  home.edit((config) => (config.gateway.controlUi = { nonsenseAboutAuth: true }));
  tray = await startHeadless(home);
  expect((await tray.service('gateway', 'failed')).reason).toContain(`(pid ${process.pid})`);
  expect(await cli(home, ['inbox', '--json'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cannot be read'),
  });
  expect((await cli(home, ['run', '--headless'])).stderr).toContain('already running');
  await expectFault('Another program has the port', tray, notes);
  expect(upgrades).toEqual([]);
  // Otherwise the next cause would be part of this outage.
  await cli(home, ['stop', 'gateway']);
  await once(stranger.close(), 'close');
  await cli(home, ['start', 'gateway']);
});

test('exit 78 names the key, and it starts by itself once the file is fixed', async () => {
  const { reason } = await tray.until(({ services: [gateway] }) => gateway.fatal && gateway);
  expect(reason).toContain('gateway.controlUi.nonsenseAboutAuth');
  await expectFault('The config has an unknown key', tray, notes);
  const { stdout } = await cli(home, ['status']);
  expect(stdout).toMatch(/Unrecognized key: "nonsenseAboutAuth"[^]*→ Run “openclaw doctor --fix”/);
  expect((await cli(home, ['logs', 'gateway', '--search', 'nonsense'])).stdout).toContain('nonsense');
  home.edit((config) => delete config.gateway.controlUi);
  await tray.service('gateway', 'running');
  expect((await cli(home, ['status', '--json'])).json()).toMatchObject({ ok: true, authMode: 'password' });
  await expect.poll(titles).toEqual(['Gateway is down', 'Gateway is down', 'Gateway is running again']);
});

test('a crash is one notice, a restart and one more notice', async () => {
  const { pid } = await tray.service('gateway');
  process.kill(pid, 'SIGKILL');
  await expectFault('The gateway crashes', tray, notes);
  expect((await notes.next(/Gateway is down/)).body).toBe('The process was ended by the signal SIGKILL.');
  await replaced(pid);
  await expect.poll(() => titles().slice(3)).toEqual(['Gateway is down', 'Gateway is running again']);
  expect(notes.open(/is down/)).toEqual([]);
});

test('it outlives a killed Clawtray, and is adopted without a second copy', async () => {
  const { pid } = await tray.service('gateway');
  await tray.kill();
  tray = await startHeadless(home);
  expect(await tray.service('gateway', 'running')).toMatchObject({ pid, owner: 'tray' });
  expect(gateways()).toHaveLength(1);
});

test('a frozen one is replaced, and no auth at all works too', async () => {
  const { pid } = await tray.service('gateway');
  process.kill(pid, 'SIGSTOP');
  home.edit((config) => (config.gateway.auth = { mode: 'none' }));
  await replaced(pid);
  expect(isAlive(pid)).toBe(false);
  await expect.poll(async () => (await cli(home, ['inbox'])).code).toBe(0);
});

test('stop stays stopped, ensure brings it up, and quit can leave it running', async () => {
  expect(await cli(home, ['stop', 'gateway'])).toMatchObject({ code: 0, stdout: 'Gateway: Stopped\n' });
  expect([gateways(), (await cli(home, ['status'])).code]).toEqual([[], 1]);
  // One cause is one problem, though nothing that the gateway lists can be read either.
  const { problems } = (await cli(home, ['status', '--json'])).json();
  expect(problems.filter(({ id }) => !['config-changed', 'no-model'].includes(id))).toMatchObject([
    { id: 'service:gateway', severity: 'down', fix: 'Run “clawtray start gateway”.' },
  ]);
  expect(await cli(home, ['channels', '--json'])).toMatchObject({
    code: 1,
    stdout: '[]\n',
    stderr: expect.stringContaining('Unknown until'),
  });
  expect(await cli(home, ['ensure', '--', 'sh', '-c', 'echo ran; exit 7'])).toMatchObject({
    code: 7,
    stdout: 'ran\n',
  });
  expect((await cli(home, ['inbox'])).code).toBe(0);
  await cli(home, ['quit', '--leave-running']);
  expect(await tray.exited).toEqual([0, null]);
  expect(gateways()).toHaveLength(1);
});
