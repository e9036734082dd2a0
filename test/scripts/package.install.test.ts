// The packaged app, outside the checkout, from a mount that changes between launches.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { run } from '../../main/base/run.ts';
import { observeSocket } from '../support/clawtray.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { electronArgs, goTo, press } from '../support/electron.ts';
import { freePort, makeHome, writeFile } from '../support/home.ts';
import { buildAppDir } from '../support/package.ts';
import { startTelegram } from '../support/telegram.ts';
import { waitFor } from '../support/wait.ts';

let build, home, telegram, notes, stopDisplay, mount, image, tray;

/** What the AppImage's runtime does: a new mount, and the variables that name it. */
function remount(name) {
  const next = join(build.folder, `.mount_${Math.random().toString(36).slice(2, 8)}`);
  renameSync(mount, next);
  mount = next;
  const flags = electronArgs([]).join(' ');
  image = writeFile(
    join(build.folder, name),
    `#!/bin/sh\nAPPIMAGE="$0" APPDIR=${mount} exec ${mount}/AppRun ${flags} "$@"\n`,
    0o700,
  );
}
const command = (...args) => run({ command: image, args, env: { ...home.env, DISPLAY: undefined } });

beforeAll(async () => {
  build = await makeHome();
  mount = await buildAppDir(build.folder);
  telegram = await startTelegram();
  home = await makeHome({ telegram, audit: false });
  await startBus(home);
  await startKeyring(home);
  notes = await startNotifications(home);
  stopDisplay = await startDisplay(home);
  tray = observeSocket(home);
});

afterAll(() => {
  telegram.close();
  notes.stop();
  home.remove();
  build.remove();
  stopDisplay();
});

test('it ships one keytar binary, a valid desktop entry and tight fuses', async () => {
  const unpacked = join(mount, 'resources/app.asar.unpacked/node_modules');
  expect([readdirSync(unpacked), readdirSync(join(unpacked, 'keytar/prebuilds'))]).toEqual([
    ['keytar'],
    [`linux-${process.arch}`],
  ]);
  expect(existsSync(join(mount, 'resources/app-update.yml'))).toBe(false);
  execFileSync('desktop-file-validate', [join(mount, 'clawtray.desktop')]);
  expect(readFileSync(join(mount, 'clawtray.desktop'), 'utf8')).not.toContain('no-sandbox');
  const wire = await getCurrentFuseWire(join(mount, 'clawtray'));
  const on = (fuse) => String.fromCharCode(wire[FuseV1Options[fuse]]) === '1';
  expect(
    [
      'RunAsNode',
      'OnlyLoadAppFromAsar',
      'EnableNodeOptionsEnvironmentVariable',
      'EnableNodeCliInspectArguments',
    ].map(on),
  ).toEqual([true, true, false, false]);
});

test('it moves the secrets to the keychain and sets itself to start at login', async () => {
  remount('Clawtray.AppImage');
  const port = await freePort();
  const app = spawn(image, [`--remote-debugging-port=${port}`], { env: home.env, stdio: 'ignore' });
  const exited = once(app, 'exit');
  const { pid } = await tray.service('gateway', 'running');
  expect(readFileSync(`/proc/${pid}/environ`, 'utf8')).not.toMatch(/\.mount_|APPIMAGE|ELECTRON/);
  expect(await command('secrets', 'migrate', '--yes')).toMatchObject({ code: 0 });

  const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
  const [page] = browser.contexts()[0].pages();
  await goTo(page, 'Settings');
  await page.getByLabel('Start at login').click();
  await press(page, 'Put it on PATH');
  await page.getByText(/Saved as/).waitFor();
  await browser.close();
  expect((await command('autostart', 'status')).stdout).toBe('on\n');
  expect((await command('quit')).code).toBe(0);
  await exited;
});

test('moved and mounted elsewhere, it follows; the desktop starts it from its entry; and the main job works', async () => {
  remount(`My "apps" 100% $HOME's \\ 爪.AppImage`);
  const app = spawn(image, ['--hidden'], { env: home.env, stdio: 'ignore' });
  await tray.until(() => true);
  app.kill('SIGKILL');
  await once(app, 'exit');

  const entry = join(home.folder, '.config/autostart/clawtray.desktop');
  execFileSync('desktop-file-validate', [entry]);
  expect(readFileSync(entry, 'utf8')).not.toContain('.mount_');
  spawn('gio', ['launch', entry], { env: home.env, stdio: 'ignore' });
  await tray.service('gateway', 'running');
  expect(readFileSync(home.configPath, 'utf8')).not.toContain(home.token);

  telegram.message(101, 'Stranger');
  notes.press(await notes.next(/Stranger wants/), 'approve');
  await tray.until(({ inbox }) => !inbox.items.length);
  telegram.message(101, 'Stranger', '/whoami');
  expect((await waitFor(() => telegram.sent[1])).text).not.toMatch(/pairing/i);
  const linked = await run({
    command: join(home.folder, '.local/bin/clawtray'),
    args: ['status', '--json'],
    env: home.env,
  });
  expect(JSON.parse(linked.stdout).ok).toBe(true);
});
