// The Linux packages as `npm run package` builds them: the AppImage from a mount that changes between launches,
// and the deb in a clean root.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { run, succeeded } from '../../main/base/run.ts';
import { version } from '../../package.json';
import { lackingTools } from '../../scripts/packaging/targets.ts';
import { ROOT, isAlive, observeSocket } from '../support/clawtray.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { goTo, press } from '../support/electron.ts';
import { freePort, makeHome, writeFile } from '../support/home.ts';
import {
  FEED,
  buildPackages,
  installInCleanRoot,
  mountsIn,
  unpackAppImage,
  writeRuntime,
} from '../support/package.ts';
import { x11Screen } from '../support/screens.ts';
import { startTelegram } from '../support/telegram.ts';
import { HANG_MS, waitFor } from '../support/wait.ts';

const [APP_IMAGE, DEB] = ['x86_64.AppImage', 'amd64.deb'].map((end) => `Clawtray-${version}-trial-${end}`);
let build, said, home, telegram, notes, stopDisplay, tray;

const built = (name) => join(build.folder, 'release', name);
const headless = (command, args, more) =>
  run({ command, args, env: { ...home.env, DISPLAY: undefined, ...more } }, { timeoutMs: HANG_MS });

async function approveStranger(id) {
  const answers = telegram.sent.length;
  telegram.message(id, 'Stranger');
  notes.press(await notes.next(/Stranger wants/), 'approve');
  await tray.until(({ inbox }) => !inbox.items.length);
  telegram.message(id, 'Stranger', '/whoami');
  expect((await waitFor(() => telegram.sent[answers + 1])).text).not.toMatch(/pairing/i);
}

beforeAll(async () => {
  build = await makeHome();
  said = await buildPackages(build.folder);
  telegram = await startTelegram();
  home = await makeHome({ telegram, audit: false });
  home.settings({ sidecars: [{ id: 'idle', command: 'sleep', args: ['9999'] }] });
  await startBus(home);
  await startKeyring(home);
  notes = await startNotifications(home);
  stopDisplay = await startDisplay(home);
  tray = observeSocket(home);
});

afterAll(async () => {
  telegram?.close();
  notes?.stop();
  home?.remove();
  stopDisplay?.();
  for (const line of mountsIn(build.folder)) execFileSync('umount', ['--lazy', line.split(' ')[1]]);
  build.remove();
});

test('the files are named by architecture, and the feed lists each with its checksum', () => {
  const { files } = parse(readFileSync(built('latest-linux.yml'), 'utf8'));
  const sha512 = (name) =>
    createHash('sha512')
      .update(readFileSync(built(name)))
      .digest('base64');
  expect(files).toMatchObject([APP_IMAGE, DEB].map((url) => ({ url, sha512: sha512(url) })));
  expect(said).toContain('do not publish them');
});

test('a target whose tools are not to be had is named, with the cause', async () => {
  // This suite has no network.
  expect(Object.fromEntries(await lackingTools(['AppImage', 'deb']))).toEqual({
    AppImage: expect.stringContaining('github.com'),
  });
});

describe('the AppImage', () => {
  let appDir, image;
  const command = (...args) => headless(image, args);

  beforeAll(async () => {
    appDir = join(build.folder, 'AppDir');
    await unpackAppImage(built(APP_IMAGE), appDir);
    image = writeRuntime(join(build.folder, 'Clawtray.AppImage'), appDir);
  });

  test('it ships one keytar binary, its own feed, a valid desktop entry and tight fuses', async () => {
    const unpacked = join(appDir, 'resources/app.asar.unpacked/node_modules');
    expect([readdirSync(unpacked), readdirSync(join(unpacked, 'keytar/prebuilds'))]).toEqual([
      ['keytar'],
      [`linux-${process.arch}`],
    ]);
    expect(parse(readFileSync(join(appDir, 'resources/app-update.yml'), 'utf8')).url).toBe(FEED);
    // With this it would update itself as a deb.
    expect(existsSync(join(appDir, 'resources/package-type'))).toBe(false);
    execFileSync('desktop-file-validate', [join(appDir, 'clawtray.desktop')]);
    expect(readFileSync(join(appDir, 'clawtray.desktop'), 'utf8')).not.toContain('no-sandbox');
    const wire = await getCurrentFuseWire(join(appDir, 'clawtray-bin'));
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

  test.each([
    [['-h'], 0, /clawtray status/],
    [['--no-sandbox', '--help'], 0, /clawtray status/],
    [['-v'], 0, /^\d+\.\d+\.\d+/],
    [['run', '--help'], 0, /Start Clawtray in the foreground/],
    [['Status'], 2, /Unknown command/],
    [['status', '--no-sandbox', '--json'], 3, /not running/],
  ])('with no display, %j exits with %i', async (args, code, text) => {
    const result = await command(...args);
    expect([result.code, result.stdout + result.stderr]).toEqual([code, expect.stringMatching(text)]);
  });

  test('it moves the secrets to the keychain, sets itself to start at login, and takes a right-click Paste', async () => {
    const port = await freePort();
    spawn(image, [`--remote-debugging-port=${port}`], { env: home.env, stdio: 'ignore' });
    await tray.service('gateway', 'running');
    expect(await command('secrets', 'migrate', '--yes')).toMatchObject({ code: 0 });

    const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
    const [page] = browser.contexts()[0].pages();
    await goTo(page, 'Settings');
    await page.getByLabel('Start at login').click();
    await press(page, 'Put it on PATH');
    await page.getByText(/Saved as/).waitFor();
    expect((await command('autostart', 'status')).stdout).toBe('on\n');

    const screen = x11Screen(home.env);
    await press(page, 'Add…');
    const field = page.getByLabel('Working folder');
    await field.fill('pasted');
    await field.selectText();
    const { x, y } = await field.evaluate((input) => {
      const { left, top } = input.getBoundingClientRect();
      return { x: Math.round(screenX + left + 25), y: Math.round(screenY + top + 15) };
    });
    async function choose(label) {
      await screen.xdotool('mousemove', x, y, 'click', 3);
      const words = await screen.shows('text-menu', new RegExp(` ${label}( |$)`), {
        area: [x, y - 150, 220, 300],
        negate: false,
      });
      await screen.click(words.find(({ text }) => text === label));
    }
    await choose('Cut');
    await expect.poll(() => field.inputValue()).toBe('');
    await choose('Paste');
    await expect.poll(() => field.inputValue()).toBe('pasted');
    await browser.close();
  });

  test('services hold nothing of it, so it unmounts while they run on', async () => {
    const [gateway, idle] = [await tray.service('gateway', 'running'), await tray.service('idle', 'running')];
    const open = (pid) => readdirSync(`/proc/${pid}/fd`);
    expect(open(idle.pid)).toEqual(['0', '1', '2']);
    for (const { pid } of [gateway, idle]) {
      const held = [
        readlinkSync(`/proc/${pid}/cwd`),
        ...['environ', 'maps'].map((name) => readFileSync(`/proc/${pid}/${name}`, 'utf8')),
      ];
      expect(held.join()).not.toMatch(/\.mount_|APPIMAGE|ELECTRON/);
    }
    succeeded(await command('quit', '--leave-running'));
    await expect.poll(() => mountsIn(build.folder)).toEqual([]);
    expect([gateway.pid, idle.pid].map(isAlive)).toEqual([true, true]);
  });

  test('replaced by one elsewhere, it follows; the desktop starts it from its entry; and the main job works', async () => {
    rmSync(image);
    image = writeRuntime(join(build.folder, `My "apps" 100% $HOME's \\ 爪.AppImage`), appDir);
    const app = spawn(image, ['--hidden'], { env: home.env, stdio: 'ignore' });
    await tray.until(() => true);
    app.kill('SIGKILL');
    await once(app, 'exit');

    const entry = join(home.folder, '.config/autostart/clawtray.desktop');
    execFileSync('desktop-file-validate', [entry]);
    expect(readFileSync(entry, 'utf8')).not.toContain('.mount_');
    spawn('gio', ['launch', entry], { env: home.env, stdio: 'ignore' });
    expect(await tray.service('gateway', 'running')).toMatchObject({ owner: 'tray' });
    expect(readFileSync(home.configPath, 'utf8')).not.toContain(home.token);
    await approveStranger(101);
    const linked = await headless(join(home.folder, '.local/bin/clawtray'), ['status', '--json']);
    expect(JSON.parse(linked.stdout).ok).toBe(true);
    succeeded(await command('quit'));
    await expect.poll(() => mountsIn(build.folder)).toEqual([]);
  });
});

describe('the deb, in a clean root', () => {
  let inRoot;
  const systemctl = (...args) => execFileSync('systemctl', ['--user', ...args], { encoding: 'utf8' }).trim();

  beforeAll(async () => {
    // OpenClaw and its Node are the person's own.
    const shared = [
      home.folder,
      '/tmp/.X11-unix',
      dirname(process.execPath),
      join(process.env.TEST_OPENCLAW, '../../..'),
    ];
    inRoot = await installInCleanRoot(build.folder, built(DEB), shared);
  });

  test('it finds every library, and the command that an earlier release put on PATH still works', async () => {
    const programs = `/opt/Clawtray/clawtray-bin /opt/Clawtray/resources/app.asar.unpacked/node_modules/keytar/prebuilds/*/*.node`;
    expect(succeeded(await headless(inRoot, ['sh', '-c', `ldd ${programs}`]))).not.toContain('not found');
    const earlier = ['/opt/Clawtray/clawtray', '/opt/Clawtray/resources/app.asar/dist/cli.cjs', '--version'];
    expect((await headless(inRoot, earlier, { ELECTRON_RUN_AS_NODE: '1' })).stdout).toBe(`${version}\n`);
  });

  test('the tray boots the gateway on secrets from the keychain, and a stranger is approved', async () => {
    const app = spawn(inRoot, ['clawtray'], { env: home.env, stdio: 'ignore' });
    const { pid } = await tray.service('gateway', 'running');
    expect(existsSync(`/proc/${pid}/root/clawtray.deb`)).toBe(true);
    await approveStranger(102);
    await x11Screen(home.env).shows('deb-window', /Inbox/, { negate: false });
    app.kill('SIGKILL');
    await once(app, 'exit');
  });

  test('under the documented unit it adopts the gateway after a crash, and a stop reaches both', async () => {
    const [, unit] = /```ini\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/install.md'), 'utf8'));
    const variables = Object.entries({ ...home.env, DISPLAY: '' }).map(
      ([name, value]) => `Environment=${name}=${value}`,
    );
    const placed = unit.replace(/^ExecStart=/m, `${variables.join('\n')}\nExecStart=${inRoot} `);
    writeFile(join(process.env.HOME, '.config/systemd/user/clawtray.service'), placed);
    systemctl('start', 'clawtray');
    const { pid } = await tray.service('gateway', 'running');
    const mainPid = () => Number(systemctl('show', '--value', '--property=MainPID', 'clawtray'));
    const first = mainPid();
    process.kill(first, 'SIGKILL');
    await waitFor(() => ![0, first].includes(mainPid()));
    expect(await tray.service('gateway', 'running')).toMatchObject({ pid, owner: 'tray' });

    succeeded(
      await run(
        { command: 'systemctl', args: ['--user', 'stop', 'clawtray'], env: process.env },
        { timeoutMs: HANG_MS },
      ),
    );
    expect([isAlive(pid), systemctl('show', '--value', '--property=Result', 'clawtray')]).toEqual([
      false,
      'success',
    ]);
    expect((await headless(inRoot, ['clawtray', 'status'])).code).toBe(3);
  });

  test('removing it leaves no command behind', async () => {
    const script = 'dpkg --purge clawtray >&2 && find /opt /usr/bin /usr/share -iname "*clawtray*" || true';
    const { stdout, stderr } = await headless(inRoot, ['sh', '-c', script], {
      PATH: '/usr/sbin:/usr/bin:/sbin:/bin',
    });
    expect([stdout, stderr]).toEqual(['', expect.stringContaining('Removing clawtray')]);
  });
});
