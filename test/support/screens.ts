// Real desktops, and a way to read and click what they draw.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Message, Variant, sessionBus } from '@jellybrick/dbus-next';
import { ROOT } from './clawtray.ts';
import { onBus, startBus, startDisplay } from './desktop.ts';
import { writeFile } from './home.ts';
import { waitFor } from './wait.ts';

const exec = promisify(execFile);
const ZOOM = 3;

export const nameTaken = (env, name) => waitFor(() => onBus(env, (bus) => bus.ownerOf(name)));

export const launch = (env, command, ...args) => spawn(command, args, { env, stdio: 'ignore' });
export const end = (child) =>
  child.exitCode ?? child.signalCode ?? (child.kill('SIGKILL'), once(child, 'exit'));

/** `capture` saves a picture of the screen. Each look is kept under `name`, for a person to look through. */
function screenOf(env, capture) {
  const folder = join(ROOT, '.cache', 'screenshots');
  mkdirSync(folder, { recursive: true });
  const screen = {
    /** The words in a part of the screen, each with its middle. Light text needs `negate`. */
    async words(name, { area = [0, 0, 1280, 800], negate = true } = {}) {
      const [file, enlarged] = [join(folder, `${name}.png`), join(env.HOME, 'enlarged.pgm')];
      const [left, top, width, height] = area;
      await capture(file);
      const steps = `-crop ${width}x${height}+${left}+${top} -colorspace Gray -resize ${ZOOM}00%`.split(' ');
      await exec('convert', [file, ...steps, ...(negate ? ['-negate'] : []), '-level', '30%,65%', enlarged]);
      const { stdout } = await exec('tesseract', [enlarged, '-', '--psm', '11', 'tsv'], {
        env: { ...process.env, OMP_THREAD_LIMIT: '1' },
      });
      return stdout
        .split('\n')
        .slice(1)
        .map((line) => line.split('\t').slice(6))
        .filter((row) => row[5]?.trim())
        .map(([x, y, w, h, , text]) => ({
          text,
          x: Math.round(left + (Number(x) + w / 2) / ZOOM),
          y: Math.round(top + (Number(y) + h / 2) / ZOOM),
        }));
    },
    /** Waits until the screen reads like that, and gives its words. */
    shows: (name, pattern, options) =>
      waitFor(async () => {
        const words = await screen.words(name, options);
        const text = words.map((word) => word.text).join(' ');
        if (!pattern.test(text)) throw new Error(`It reads: ${text}`);
        return Object.assign(words, { text });
      }),
  };
  return screen;
}

export function x11Screen(env) {
  const xdotool = (...args) => exec('xdotool', args.map(String), { env });
  return {
    ...screenOf(env, (file) => exec('import', ['-window', 'root', file], { env })),
    xdotool,
    click: ({ x, y }) => xdotool('mousemove', x, y, 'sleep', 0.3, 'click', 1),
  };
}

/** GNOME has a lock screen only with seats, and under its own display manager, whose version it asks. */
async function standInForDisplayManager(address) {
  // The suite has a /run of its own.
  mkdirSync('/run/systemd/seats', { recursive: true });
  const bus = sessionBus({ busAddress: address });
  bus.on('error', () => {});
  bus.addMethodHandler((message) => {
    if (message.body[1] !== 'Version') return false;
    bus.send(Message.newMethodReturn(message, 'v', [new Variant('s', '43.0')]));
    return true;
  });
  await bus.requestName('org.gnome.DisplayManager', 0);
  return bus;
}

export async function startGnome(home) {
  const stopDisplay = await startDisplay(home);
  const system = { folder: join(home.folder, 'system'), env: { ...home.env } };
  mkdirSync((system.env.XDG_RUNTIME_DIR = system.folder));
  await startBus(system);
  const manager = await standInForDisplayManager(system.env.DBUS_SESSION_BUS_ADDRESS);
  writeFile(
    join(home.folder, '.config/glib-2.0/settings/keyfile'),
    `[org/gnome/desktop/interface]\nenable-animations=false\n[org/gnome/shell]\nwelcome-dialog-last-shown-version='999'\n`,
  );
  const env = {
    ...home.env,
    DBUS_SYSTEM_BUS_ADDRESS: system.env.DBUS_SESSION_BUS_ADDRESS,
    GSETTINGS_BACKEND: 'keyfile',
    XDG_SESSION_TYPE: 'x11',
    LIBGL_ALWAYS_SOFTWARE: '1',
    LANG: 'C.UTF-8',
  };
  const shell = spawn('gnome-shell', ['--x11', '--sm-disable'], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  shell.stderr.on('data', (text) => (log += text));
  await waitFor(() => log.includes('GNOME Shell started') || Promise.reject(new Error(log)));
  // A session's bus would start this on demand.
  const relay = spawn(
    'sh',
    ['-c', `exec $(sed -n 's/^Exec=//p' /usr/share/dbus-1/services/org.gnome.Shell.Notifications.service)`],
    { env, stdio: 'ignore' },
  );
  await nameTaken(env, 'org.freedesktop.Notifications');
  const screen = x11Screen(env);
  // It starts in the overview.
  await screen.xdotool('key', 'Escape');
  const shield = {
    destination: 'org.gnome.Shell.ScreenShield',
    path: '/org/gnome/ScreenSaver',
    interface: 'org.gnome.ScreenSaver',
  };
  return {
    ...screen,
    async darken(isDark) {
      await onBus(env, (bus) => bus.call(shield, 'SetActive', 'b', isDark));
      await waitFor(async () => (await onBus(env, (bus) => bus.call(shield, 'GetActive')))[0] === isDark);
    },
    async stop() {
      await Promise.all([shell, relay].map(end));
      manager.disconnect();
      stopDisplay();
      delete home.env.DISPLAY;
    },
  };
}

/** sway with no X11, and mako as it comes. */
export async function startSway(home) {
  const config = writeFile(
    join(home.folder, 'sway.conf'),
    'xwayland disable\noutput * resolution 1280x800\n',
  );
  const backend = { WLR_BACKENDS: 'headless', WLR_RENDERER: 'pixman', WLR_LIBINPUT_NO_DEVICES: '1' };
  // It will not run as root.
  const asUser = ['--user', '--map-user=1000', '--map-group=1000'];
  const sway = launch({ ...home.env, ...backend }, 'unshare', ...asUser, 'sway', '--config', config);
  home.env.WAYLAND_DISPLAY = await waitFor(() =>
    readdirSync(home.env.XDG_RUNTIME_DIR).find((name) => /^wayland-\d+$/.test(name)),
  );
  const { env } = home;
  const mako = launch(env, 'mako');
  await nameTaken(env, 'org.freedesktop.Notifications');
  return {
    ...screenOf(env, (file) => exec('grim', [file], { env })),
    makoctl: (...args) => exec('makoctl', args, { env }),
    stop: () => Promise.all([mako, sway].map(end)),
  };
}
