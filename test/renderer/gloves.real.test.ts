import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { startBus, startDisplay } from '../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../support/electron.ts';
import { startFakeGateway } from '../support/fake-gateway.ts';
import { addGloves } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';

const VALUE = ' -----BEGIN KEY-----\nplanted-value\n-----END KEY----- ';

test('a gloves secret is added and revoked by clicks, and a daemon with no keychain starts only when asked', async () => {
  const home = await scratchHome({ audit: false });
  home.settings({ setupSeen: true });
  await addGloves(home);
  await startBus(home);
  onTestFinished(await startDisplay(home));
  onTestFinished((await startFakeGateway(home, {})).close);
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  const dialog = page.getByRole('dialog');
  await goTo(page, 'Secrets');

  await press(page, 'Add to gloves…');
  await dialog.getByLabel('Name').fill('db password');
  await dialog.getByLabel(/^Value/).fill(VALUE);
  await press(dialog, 'Save');
  expect(await dialog.getByRole('alert').textContent()).toContain('such as db/password');
  await screenshot(page, 'gloves-add');
  await dialog.getByLabel('Name').fill('db/password');
  await dialog.getByRole('combobox').selectOption('never');
  await press(dialog, 'Save');
  await dialog.waitFor({ state: 'hidden' });
  expect((await tray.snapshot()).gloves.secrets).toMatchObject([{ name: 'db/password', expiresAt: null }]);
  const get = ['--root', (await tray.snapshot()).gloves.root, '--no-config', 'secrets', 'get', 'db/password'];
  const env = { ...home.env, GLOVES_GET_PIPE_ALLOWLIST: 'cat' };
  expect(String(execFileSync(process.env.TEST_GLOVES, [...get, '--pipe-to', 'cat'], { env }))).toBe(VALUE);
  await press(page, 'Revoke…');
  await press(dialog, 'Revoke');
  await page.getByText('gloves holds no secrets yet').waitFor();

  await press(page, 'Start without a token');
  await press(dialog, 'Start without a token');
  await page.getByRole('button', { name: 'Protect' }).waitFor();
});
