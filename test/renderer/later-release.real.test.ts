// What the window shows of a release that has more, and less, than Clawtray knows.
import { expect, onTestFinished, test } from 'vitest';
import { startBus, startDisplay } from '../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../support/electron.ts';
import { QUIET, startFakeGateway } from '../support/fake-gateway.ts';
import { scratchHome } from '../support/scratch.ts';
import { call } from '../support/upgrade.ts';

test('what cannot be read is named on each page, and an app is revoked by clicks', async () => {
  const home = await scratchHome({ audit: false });
  home.settings({ setupSeen: true });
  await startBus(home);
  onTestFinished(await startDisplay(home));
  const apps = [{ grantId: 'g', clientName: 'Notes app', ceiling: ['operator.read'] }];
  const { 'cron.list': _jobs, 'tasks.list': _tasks, ...offered } = QUIET;
  const gateway = await startFakeGateway(home, {
    ...offered,
    'plugin.approval.list': () => [{ id: 'p', title: 'Open the <b>door</b>', terms: { room: 4 } }],
    'device.pair.list': () => ({ pending: [], paired: [{ kind: 'hologram', name: 'Hall projector' }] }),
    'exec.approvals.get': () => ({ hash: 'h', file: { defaults: { security: 'supervised' } } }),
    'channels.status': () => ({ channelAccounts: { telegram: [{ accountId: 'work', running: 'mostly' }] } }),
    'openclawId.people': () => ({
      hostname: 'home.example',
      members: [{ accountId: 'a', email: 'a@example.com' }],
    }),
    'mcp-relay.grants': () => ({ grants: apps }),
    'mcp-relay.revoke': () => apps.pop(),
  });
  onTestFinished(gateway.close);
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();

  for (const [name, words] of [
    ['Status', 'List jobs, and notice one that fails'],
    ['Inbox', 'Open the <b>door</b>'],
    ['Channels', 'cannot read'],
    ['Access', 'cannot tell whether commands'],
    ['Access', 'Hall projector'],
  ]) {
    await goTo(page, name);
    await page.getByText(words).first().scrollIntoViewIfNeeded();
    await screenshot(page, `later-${name}-${words.split(' ')[0]}`.toLowerCase());
  }
  expect(await page.locator('.tallies strong').allTextContents()).toEqual(['1+', '0', '3', '0', '0', '?']);
  expect((await tray.snapshot()).ok).toBe(true);

  const { id } = (await call(home, 'readAccess')).rows.find(({ title }) => title === 'Notes app');
  await press(page.locator(`[id="${id}"]`), 'Revoke');
  await expect.poll(() => apps).toEqual([]);
});
