// Logins and a plugin's update from the real window, with the real WeChat plugin in the real gateway.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import jsQR from 'jsqr';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli } from '../../../support/clawtray.ts';
import { startBus, startDisplay, startNotifications } from '../../../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../../../support/electron.ts';
import { makeHome, processesOf } from '../../../support/home.ts';
import { openImToken, writeOpenImPlugin } from '../../../support/openim-plugin.ts';
import { startReleases, wechatRelease } from '../../../support/plugin-releases.ts';
import { addQrPlugin } from '../../../support/qr-plugin.ts';
import { startRegistry } from '../../../support/registry.ts';
import { startTelegram } from '../../../support/telegram.ts';
import { HANG_MS, waitFor } from '../../../support/wait.ts';
import { startWeChat } from '../../../support/wechat.ts';

let home, telegram, registry, releases, wechat, phone, notes, tray, page, stopDisplay;
const dialog = (name) => page.getByRole('dialog', { name });
const accounts = async (channel) =>
  (await tray.snapshot()).channels.channels
    .find(({ id }) => id === channel)
    ?.accounts.map(({ id, state }) => `${id} ${state}`);

async function scan() {
  const { data, width, height } = PNG.sync.read(await screenshot(page, 'qr'));
  return jsQR(new Uint8ClampedArray(data), width, height, { inversionAttempts: 'dontInvert' })?.data;
}

async function showsCode(text) {
  await page.getByRole('img', { name: 'QR code' }).waitFor();
  await expect.poll(scan, { interval: 500 }).toBe(text);
}

async function addAccount(label) {
  await press(page, 'Add an account…');
  await dialog('Add an account').getByLabel('Channel').selectOption({ label });
}

beforeAll(async () => {
  telegram = await startTelegram();
  home = await makeHome({ telegram, audit: false });
  registry = await startRegistry(process.env.TEST_PLUGINS);
  releases = await startReleases(home, registry.env.npm_config_registry);
  releases.publish(wechatRelease('2.4.9'));
  wechat = await startWeChat(home);
  phone = addQrPlugin(home);
  home.edit(({ plugins }) => {
    plugins.load.paths.push(writeOpenImPlugin(join(home.folder, 'openim-plugin')));
    plugins.entries['multi-openim'] = { enabled: true };
  });
  await startBus(home);
  stopDisplay = await startDisplay(home);
  notes = await startNotifications(home);
  tray = await startTray(home);
  // There is no tray host here, so the window opens by itself.
  page = await tray.app.firstWindow();
  await page.emulateMedia({ colorScheme: 'dark', reducedMotion: 'reduce' });
  await tray.service('gateway', 'running');
  await goTo(page, 'Channels');
  await waitFor(async () => (await accounts('telegram'))[0] === 'default connected');
});

afterAll(() => {
  for (const server of [telegram, registry, releases, wechat]) server.close();
  notes.stop();
  home.remove();
  stopDisplay();
});

test('rotating PNG codes are redrawn, and an expired one is never shown', async () => {
  await phone.show('2@first,code');
  await press(page, 'Scan a new code');
  await showsCode('2@first,code');
  await phone.show('2@second,code');
  await showsCode('2@second,code');
  phone.set({ expired: true });
  await page.getByText('expired before it was scanned').waitFor();
  expect(await scan()).toBeUndefined();

  phone.set({ code: 'data:image/svg+xml,<svg onload="alert(1)"/>' });
  await press(page, 'Try again');
  await page.getByText('not a QR code').waitFor();
  await press(page, 'Cancel');
});

test('“clawtray login” draws the code in the terminal', async () => {
  await phone.show('2@terminal');
  let output = '';
  const login = cli(home, ['login', 'qrchat'], { onOutput: (text) => (output += text) });
  await waitFor(() => output.includes('Scan this'));
  const lines = output.split('\n').flatMap((line) => /30;107m([ ▀▄█]+)/.exec(line)?.[1] ?? []);
  const [width, height] = [lines[0].length * 4, lines.length * 8];
  const pixels = Uint8ClampedArray.from({ length: width * height * 4 }, (_, at) => {
    const [x, y] = [(at >> 2) % width, Math.floor((at >> 2) / width)];
    return (y % 8 < 4 ? '▀█' : '▄█').includes(lines[y >> 3][x >> 2]) && at % 4 < 3 ? 0 : 255;
  });
  expect(jsQR(pixels, width, height).data).toBe('2@terminal');
  phone.set({ linked: true });
  expect(await login).toMatchObject({ code: 0, stdout: expect.stringContaining('Linked.') });
  await expect.poll(() => accounts('qrchat')).toEqual(['default connected']);
});

test('an account is stopped and started', async () => {
  const row = page.locator('[id="qrchat/default"]');
  await press(row, 'Stop');
  await press(row, 'Start');
  await row.getByText('Connected', { exact: true }).waitFor();
});

test('the WeChat plugin is shown before it is installed, and installing it is no drift', async () => {
  await addAccount('WeChat');
  await page.getByText('@tencent-weixin/openclaw-weixin@2.4.9').waitFor();
  await screenshot(page, 'install-plugin');
  await press(page, 'Install');
  await page.getByRole('progressbar').waitFor();
  await page.getByRole('button', { name: 'Show the code' }).waitFor();
  expect((await tray.snapshot()).drift.changes).toEqual([]);
});

test('WeChat goes through expiry, refresh, the verification number and confirmation', async () => {
  await press(page, 'Show the code');
  await showsCode('https://wechat.example/q/1');
  wechat.status = 'expired';
  await showsCode('https://wechat.example/q/2');
  wechat.status = 'scaned';
  await page.getByText('Scanned.').waitFor();
  wechat.status = 'need_verifycode';
  await page.getByLabel('Verification number').fill('1111');
  await press(page, 'Continue');
  await page.getByText('does not match').waitFor();
  await screenshot(page, 'qr-number');
  await page.keyboard.type(wechat.number);
  await page.keyboard.press('Enter');
  await page.getByText('Linked.', { exact: true }).waitFor();
  await press(page, 'Close');
  await expect.poll(() => accounts('openclaw-weixin')).toEqual(['first-im-bot connected']);
  await page.getByText('instead of using OpenClaw’s pairing').waitFor();
  expect((await tray.snapshot()).drift.changes).toEqual([]);
});

test('a second WeChat account brings the offer to separate their conversations', async () => {
  wechat.bot = 'second';
  await addAccount('WeChat');
  await press(page, 'Show the code');
  await showsCode('https://wechat.example/q/3');
  wechat.status = 'confirmed';
  await page.getByText('Linked.', { exact: true }).waitFor();
  await press(page, 'Close');
  await press(page, 'Keep them separate');
  await expect
    .poll(() => JSON.parse(readFileSync(home.configPath, 'utf8')).session)
    .toEqual({ dmScope: 'per-account-channel-peer' });
});

test('WeChat moves to the newest release for this OpenClaw, once its new tool is allowed', async () => {
  const both = ['first-im-bot connected', 'second-im-bot connected'];
  await expect.poll(() => accounts('openclaw-weixin')).toEqual(both);
  releases.publish(
    wechatRelease('2.4.10', ({ manifest }) => (manifest.contracts = { tools: ['weixin_pay'] })),
  );
  releases.publish(
    wechatRelease('2.5.0', ({ packageJson }) => (packageJson.openclaw.install.minHostVersion = '>=2027.1.1')),
  );
  await page.locator('[id="plugin:qrchat"]').getByText('From a folder').waitFor();
  await press(page, 'Check for updates');
  await page.getByText('2.5.0 is available, but needs OpenClaw >=2027.1.1.').waitFor();
  await press(page, 'Install 2.4.10…');
  await page.getByText('tools: weixin_pay').waitFor();
  await screenshot(page, 'update-plugin');
  await press(page, 'Allow and install');
  const outcome = await tray.until(({ channels }) => channels.plugins.outcome);
  expect(outcome).toMatchObject({ ending: 'updated', cause: '' });
  await page.locator('[id="plugin:openclaw-weixin"]').getByText('WeChat 2.4.10').waitFor();
  expect([await accounts('openclaw-weixin'), (await tray.snapshot()).drift.changes]).toEqual([both, []]);
});

test('an OpenIM account is added, and the dialog says where its token goes', async () => {
  const fields = {
    wsAddr: 'ws://127.0.0.1:10001',
    apiAddr: 'http://127.0.0.1:10002',
    token: openImToken(4e9),
  };
  await addAccount('OpenIM');
  await page.getByText('in the config as plain text').waitFor();
  await page.getByLabel('Account name').fill('work');
  await page.getByLabel('WebSocket address').fill(fields.wsAddr);
  await page.getByLabel('API address').fill(fields.apiAddr);
  await page.getByLabel('User token').fill(fields.token);
  await press(page, 'Save');
  await dialog('Add an account').waitFor({ state: 'hidden' });
  await expect.poll(() => accounts('multi-openim')).toEqual(['work connected']);
  const { channels } = JSON.parse(readFileSync(home.configPath, 'utf8'));
  const snapshot = await tray.snapshot();
  expect([channels['multi-openim'].accounts, snapshot.drift.changes]).toEqual([{ work: fields }, []]);
  expect(JSON.stringify(snapshot)).not.toContain(fields.token);
});

test('an ended session asks for a new scan, and cancelling that leaves no process', async () => {
  await expect
    .poll(() => accounts('openclaw-weixin'))
    .toEqual(['first-im-bot connected', 'second-im-bot connected']);
  wechat.ended = true;
  const note = await notes.next(/WeChat.*disconnected\nWeChat ended the session/);
  await screenshot(page, 'channels');
  const running = () =>
    processesOf(home.folder).filter(({ command }) => /channels login|^openclaw(-channels)?$/.test(command));
  notes.press(note, 'fix');
  await showsCode('https://wechat.example/q/4');
  expect(running()).not.toEqual([]);
  await page.keyboard.press('Escape');
  await expect.poll(running).toEqual([]);
});

test('pairing a phone explains the loopback refusal, and shows a code once there is an address', async () => {
  await press(page, 'Pair a phone…');
  await press(page, 'Show the code');
  await page.getByText('listens only on this computer').waitFor();
  Object.assign(home.config, JSON.parse(readFileSync(home.configPath, 'utf8')));
  home.edit(
    ({ plugins }) => (plugins.entries['device-pair'] = { config: { publicUrl: 'wss://gateway.example' } }),
  );
  await waitFor(
    () =>
      page.evaluate(() => window.clawtray.call('pairPhone', { access: 'node' })).then(({ result }) => result),
    HANG_MS,
    1000,
  );
  await press(page, 'Show the code');
  const code = await waitFor(() => scan());
  expect(JSON.parse(Buffer.from(code, 'base64url')).url).toBe('wss://gateway.example');
  await page.getByText(/^\d+:\d\d$/).waitFor();
  expect(JSON.stringify(await tray.snapshot())).not.toContain(code);
  await press(page, 'Close');
});

test('cutting off Telegram’s server raises one notice, and the gateway is not restarted for it', async () => {
  // Not earlier, though it takes over a minute to show: the tests above have the gateway reload its channels.
  await expect.poll(() => accounts('telegram')).toEqual(['default connected']);
  const earlier = notes.all.length;
  telegram.close();
  const note = await notes.next(/Telegram is disconnected/);
  expect(await tray.service('gateway', 'degraded')).toMatchObject({ outage: null });
  const listed = (await cli(home, ['channels', '--json'])).json().find(({ id }) => id === 'telegram');
  expect(listed).toMatchObject({
    label: 'Telegram',
    accounts: [{ id: 'default', state: 'down', fix: 'start' }],
  });
  expect((await cli(home, ['channels'])).stdout).toContain(`\n    ${listed.accounts[0].reason}\n`);
  expect((await cli(home, ['status', '--json'])).json()).toMatchObject({
    ok: false,
    problems: expect.arrayContaining([
      expect.objectContaining({ id: 'channel:telegram/default', cause: expect.any(String) }),
    ]),
  });
  await telegram.reopen();
  notes.press(note, 'fix');
  await expect.poll(() => accounts('telegram')).toEqual(['default connected']);
  const titles = notes.all.slice(earlier).map(({ title }) => title);
  expect(titles.filter((title) => /Telegram|Gateway/.test(title))).toEqual(['Telegram is disconnected']);
});
