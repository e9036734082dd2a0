// Setup's last steps on the real WeChat plugin, which sends no pairing request and reports no sent message.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../../../support/clawtray.ts';
import { startBus, startDisplay } from '../../../support/desktop.ts';
import { press, screenshot, startTray } from '../../../support/electron.ts';
import { writeFile } from '../../../support/home.ts';
import { startModel } from '../../../support/model.ts';
import { startRegistry } from '../../../support/registry.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { installWeChat, startWeChat } from '../../../support/wechat.ts';

test('whoever scanned the code is made owner, and sees the first reply', async () => {
  const home = await scratchHome({ audit: false });
  const servers = await Promise.all([
    startModel(() => ({ text: 'Awake.' })),
    startWeChat(home),
    startRegistry(process.env.TEST_PLUGINS),
  ]);
  onTestFinished(() => servers.forEach(({ close }) => close()));
  const [model, wechat, registry] = servers;
  const config = () => JSON.parse(readFileSync(home.configPath, 'utf8'));
  await installWeChat(home, registry);
  const linked = { ...config(), channels: { 'openclaw-weixin': { channelConfigUpdatedAt: '2026-01-01' } } };
  model.configure(linked);
  writeFile(home.configPath, linked);
  wechat.addAccount('me@im.wechat');
  await startBus(home);
  onTestFinished(await startDisplay(home));
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  await tray.service('gateway', 'running');
  await page.keyboard.press('Control+8');

  const owner = page.locator('#step-owner');
  await owner.getByText('instead of using OpenClaw’s pairing').waitFor();
  await press(owner, 'Make owner');
  await screenshot(page, 'setup-wechat');
  await press(page.locator('dialog:visible'), 'Make owner');
  await page.locator('#step-reply').getByText('Waiting for your message…').waitFor();
  expect(config().commands.ownerAllowFrom).toEqual(['openclaw-weixin:me@im.wechat']);

  // A new owner restarts the channel, and a message that the old one had fetched would be lost.
  await expect
    .poll(async () => (await cli(home, ['logs', 'gateway'])).stdout)
    .toMatch(/reload applied \(commands\)/);
  wechat.message('me@im.wechat', 'Are you there?');
  await expect.poll(() => wechat.sent.join()).toContain('Awake.');
  await page.getByRole('button', { name: 'Finish', exact: true }).waitFor();
  expect(await page.locator('#step-reply').textContent()).toContain('has not confirmed sending it');
  expect(await page.locator('#step-reply blockquote').textContent()).toBe('Awake.');
  await screenshot(page, 'setup-wechat-done');
});
