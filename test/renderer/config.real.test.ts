// The Config page with OpenClaw's own validator. No gateway is started on these configs.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../support/clawtray.ts';
import { startBus, startDisplay } from '../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../support/electron.ts';
import { writeFile } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';

test('a rejection outlasts Keep all, and no broken version can be put over a working config', async () => {
  const home = await scratchHome({ audit: false });
  home.settings({ setupSeen: true, attachOnly: true });
  await startBus(home);
  onTestFinished(await startDisplay(home));
  const text = () => readFileSync(home.configPath, 'utf8');
  const working = text();
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  const dialog = page.getByRole('dialog');
  const compare = (words) => press(page.locator('.row', { hasText: words }), 'Compare…');
  await goTo(page, 'Config');

  writeFile(home.configPath, `${working}oops`);
  await press(page, 'Revert');
  await compare('Cannot be read');
  await press(dialog, 'Save a copy');
  await dialog.getByText('for you to mend').waitFor();
  expect(await dialog.getByRole('button', { name: 'Restore' }).count()).toBe(0);
  await screenshot(page, 'config-unreadable-version');
  await press(dialog, 'Close');

  writeFile(home.configPath, working.replace('"mode": "local"', '"mode": "local", "prot": 1'));
  await press(page, 'Keep all');
  await page.getByText('OpenClaw rejects its config').waitFor();
  await screenshot(page, 'config-rejected');
  const rejected = (await tray.snapshot()).drift.version;

  await press(page.locator('.row', { hasText: 'Saved through Clawtray' }), 'Compare…');
  await press(dialog, 'Restore');
  await page.getByText('Nothing has changed').waitFor();
  expect([text(), (await cli(home, ['drift'])).stdout]).toEqual([working, 'Nothing has changed\n']);

  await compare('OpenClaw rejects it');
  await dialog.getByText(/would refuse the config.*prot/).waitFor();
  await screenshot(page, 'config-rejected-version');
  expect((await tray.snapshot()).history.versions.find(({ id }) => id === rejected).fault).toBe('rejected');
});
