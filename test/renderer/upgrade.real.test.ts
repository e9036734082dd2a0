import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { press, screenshot, startTray } from '../support/electron.ts';
import { newFolder } from '../support/home.ts';
import { startRegistry } from '../support/registry.ts';
import { FIRST, SECOND, allow, pack, standInHome, writeStandIn } from '../support/upgrade.ts';

test('a release is announced, reviewed, installed and undone by buttons', async () => {
  const folder = newFolder();
  const packages = join(folder, 'packages');
  pack(packages, SECOND, (content) => writeStandIn(content, SECOND));
  const registry = await startRegistry(packages);
  const home = await standInHome(registry, { folder });
  onTestFinished(home.remove);
  await startBus(home);
  await startKeyring(home);
  const [stopDisplay, notes] = [await startDisplay(home), await startNotifications(home)];
  onTestFinished(() => [stopDisplay, notes.stop, registry.close].forEach((end) => end()));
  allow(home, '101', '102');
  home.news(SECOND);
  const tray = await startTray(home);

  const note = await notes.next(/is available/);
  expect(registry.requests).toEqual([]);
  notes.press(note, 'review');
  const page = await tray.app.firstWindow();
  await page.emulateMedia({ reducedMotion: 'reduce' });
  async function see(text, name) {
    await page.getByText(text).last().waitFor();
    await page.getByText(text).last().scrollIntoViewIfNeeded();
    await screenshot(page, `update-${name}`);
  }
  await see('retired.dropped', 'plan');
  home.news(undefined);
  const goOn = home.tell('pause-migration', SECOND);
  await press(page, 'Update');
  await see('is migrating', 'under-way');
  goOn();
  await see(`${FIRST} is kept`, 'done');

  allow(home, '102');
  await press(page, 'Undo update');
  await see('revoked since the update will be restored', 'undo');
  await press(page, 'Undo update');
  await tray.until(({ openclaw, upgrade }) => openclaw.version === FIRST && !upgrade.progress);

  const accept = home.tell('refuse-config', SECOND);
  await press(page, 'Look for an update');
  await see('would refuse your config', 'refused');
  accept();
  home.tell('fail-start', SECOND);
  await press(page, 'Look for an update');
  await press(page, 'Update');
  await see('Clawtray went back', 'failed');
  await press(page, 'Dismiss');
  await tray.until(({ upgrade }) => !upgrade.failure);
});
