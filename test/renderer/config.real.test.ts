// The Config page with OpenClaw's own validator.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../support/clawtray.ts';
import { startBus, startDisplay, startNotifications } from '../support/desktop.ts';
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
  await dialog.getByText('so that you can fix it').waitFor();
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

  await compare('Rejected by OpenClaw');
  await dialog.getByText(/would refuse the config.*prot/).waitFor();
  await screenshot(page, 'config-rejected-version');
  expect((await tray.snapshot()).history.versions.find(({ id }) => id === rejected).fault).toBe('rejected');
});

test('a config with a retired setting is named, and its notification leads to Doctor, which asks first', async () => {
  const home = await scratchHome({ audit: false });
  home.settings({ setupSeen: true });
  // The gateway migrates a retired setting by itself, unless something else is wrong too.
  home.edit((config) => (config.gateway.controlUi = { allowInsecureAuth: true, prot: 1 }));
  await startBus(home);
  const notes = await startNotifications(home);
  onTestFinished(await startDisplay(home));
  const text = () => readFileSync(home.configPath, 'utf8');
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  const dialog = page.getByRole('dialog');

  notes.press(await notes.next(/Gateway is down\n.*gateway.controlUi.allowInsecureAuth/), 'doctor');
  await dialog.getByText('rewrites the config').waitFor();
  await screenshot(page, 'doctor-asks');
  expect(text()).toContain('allowInsecureAuth');
  await press(dialog, 'Run Doctor');
  await dialog.getByText('Doctor has finished').waitFor();
  await screenshot(page, 'doctor-finished');
  expect(text()).not.toMatch(/allowInsecureAuth|"prot"/);
  await tray.service('gateway', 'running');
});
