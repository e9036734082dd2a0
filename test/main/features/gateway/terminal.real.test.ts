// One real gateway, started in a terminal with `--port` and a clock that is hours behind, whose config enables a
// channel that it has no plugin for. Each test goes on from the one before.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { readLocks } from '../../../../main/openclaw/connection/lock-holder.ts';
import { cli, startGateway } from '../../../support/clawtray.ts';
import { connectOperator, newDevice } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startDisplay, startNotifications } from '../../../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../../../support/electron.ts';
import { startFakeGateway } from '../../../support/fake-gateway.ts';
import { expectFault } from '../../../support/faults.ts';
import { freePort, makeHome } from '../../../support/home.ts';
import { shiftedClock } from '../../../support/shifted-clock.ts';
import { startTelegram } from '../../../support/telegram.ts';
import { waitFor } from '../../../support/wait.ts';

const HOUR = 3_600_000;
const began = Date.now();
const TELEGRAM = { channel: 'telegram', accountId: 'default' };
let home, telegram, clock, port, gateway, neighbour, operator, notes, tray, page, stopDisplay;

const status = async () => (await cli(home, ['status', '--json'])).json();
const problem = (id) => tray.until(({ problems }) => problems.find((one) => one.id === id));
const connected = () =>
  tray.until(({ channels }) => channels.channels[0]?.accounts.find(({ state }) => state === 'connected'));
/** By our clock, that time lies in this file's run, or `laterMs` after it. */
function expectRecent(at, laterMs = 0) {
  expect(at - laterMs).toBeGreaterThan(began - 5000);
  expect(at - laterMs).toBeLessThan(Date.now() + 5000);
}

beforeAll(async () => {
  telegram = await startTelegram();
  home = await makeHome({ telegram, audit: false });
  home.edit(({ channels }) => (channels.discord = { enabled: true, token: 'planted.discord.token' }));
  clock = shiftedClock(home, -3 * HOUR);
  port = await freePort();
  await startBus(home);
  stopDisplay = await startDisplay(home);
  notes = await startNotifications(home);
  // As another profile's gateway, which is the usual reason for `--port`.
  neighbour = await startFakeGateway(home, {});
  const booting = startGateway(home, clock.env, port);
  await Promise.race([booting, waitFor(() => readLocks(profileOf(home.env)).length)]);
  tray = await startTray(home);
  page = await tray.app.firstWindow();
  gateway = await booting;
  operator = await connectOperator({ ...home, port });
});

afterAll(() => {
  operator?.stop();
  for (const server of [telegram, neighbour]) server.close();
  notes.stop();
  home.remove();
  stopDisplay();
});

test('it is joined on its own port, and the one in the config is not offered the token', async () => {
  expect(await tray.service('gateway', 'running')).toMatchObject({ owner: 'external', pid: gateway.pid });
  await tray.until(({ ok }) => ok);
  expect(await status()).toMatchObject({ ok: true, gatewayPort: port });
  const core = startCore({
    ...home,
    env: {
      ...home.env,
      CLAWTRAY_HOME: join(home.folder, 'second'),
      DBUS_SESSION_BUS_ADDRESS: undefined,
      XDG_RUNTIME_DIR: home.folder,
    },
  });
  await core.service('gateway', 'running');
  await core.call('openDashboard');
  await core.quit();
  const link = new URL(core.opened[0]);
  // Only OpenClaw's command, having reached the gateway, gives a link that signs in.
  expect([link.port, link.hash]).toEqual([String(port), expect.stringContaining('=')]);
  expect(neighbour.offered).toEqual([]);
  neighbour.close();
});

test.each([
  ['behind', -3 * HOUR],
  ['set ahead', 2 * HOUR],
])('requests and grants have our times while its clock is %s', async (name, aheadMs) => {
  expectRecent((await connected()).since);
  clock.set(aheadMs);
  await waitFor(async () => {
    await cli(home, ['channels']);
    return Math.abs((await tray.snapshot()).gateway.connection.clockAheadMs - aheadMs) < 5000;
  });
  expect((await cli(home, ['channels', '--json'])).json()[0].accounts).toMatchObject([
    { state: 'connected' },
  ]);
  const asking = { command: `echo ${name}`, timeoutMs: 600_000, twoPhase: true };
  await operator.request('exec.approval.request', asking);
  const command = await tray.item(new RegExp(asking.command));
  expectRecent(command.expiresAt, asking.timeoutMs);
  expect((await cli(home, ['deny', command.id])).code).toBe(0);

  await newDevice({ ...home, port }, name)
    .connect()
    .catch(() => {});
  const device = await tray.item(new RegExp(`${name} wants to pair`));
  expectRecent(device.expiresAt, 300_000);
  await cli(home, ['approve', device.id]);
  const grants = (await cli(home, ['access', '--json'])).json();
  expectRecent(Date.parse(grants.find(({ title }) => title.includes(name)).since));
});

test('a channel with no plugin is advice, and Install shows what would be installed', async () => {
  expect(await problem('channel-missing:discord')).toMatchObject({
    severity: 'advice',
    cause: 'The config enables Discord, but its plugin is not installed.',
  });
  await goTo(page, 'Channels');
  await page.getByText('Not loaded', { exact: true }).waitFor();
  await screenshot(page, 'channel-missing');
  await goTo(page, 'Status');
  await press(page, 'Install…');
  await page.getByRole('dialog').getByText('@openclaw/discord').waitFor();
  await screenshot(page, 'channel-install');
  await press(page, 'Cancel');
});

test('the last account, stopped here, is a problem with no notification', async () => {
  await press(page.locator('[id="telegram/default"]'), 'Stop');
  const { cause, notice } = await problem('no-chat');
  expect([cause, notice]).toEqual([expect.stringContaining('You stopped Telegram.'), undefined]);
  expect(await status()).toMatchObject({ ok: false });
  await goTo(page, 'Status');
  await screenshot(page, 'no-chat');
  await press(page, 'Start');
  await connected();
  await tray.until(({ ok }) => ok);
  expect(notes.all.filter(({ title }) => /Telegram|Discord|Nobody|Gateway/.test(title))).toEqual([]);
});

test('stopped from outside, it is announced', async () => {
  await operator.request('channels.stop', TELEGRAM);
  await cli(home, ['channels']);
  const fault = await expectFault('Every chat account is stopped from outside', tray, notes);
  fault.press('Start');
  await connected();
  await fault.cleared();
});

test('a plugin that the config denies is turned on with one click', async () => {
  const saved = () => JSON.parse(readFileSync(home.configPath, 'utf8'));
  home.edit((config) => (config.plugins = { deny: ['telegram', 'openai'] }));
  expect((await problem('channel-missing:telegram')).cause).toContain('plugins.deny');
  expect(await problem('no-chat')).toMatchObject({ severity: 'attention' });
  await goTo(page, 'Channels');
  await screenshot(page, 'channel-denied');
  await press(page, 'Turn it on');
  await connected();
  expect(saved().plugins).toEqual({ deny: ['openai'] });
});

test('when it has ended, the port is the config’s again, and its successor is offered nothing', async () => {
  gateway.kill('SIGKILL');
  await tray.service('gateway', 'stopped');
  await expect.poll(status).toMatchObject({ gatewayPort: home.port });
  neighbour = await startFakeGateway({ port }, {});
  await cli(home, ['start', 'gateway']);
  await tray.until(({ services }) => services[0].owner === 'tray' && services[0].pid);
  expect(neighbour.offered).toEqual([]);
});
