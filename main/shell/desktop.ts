// Starts the core under Electron, with its tray, window and notifications.
import { dirname, join } from 'node:path';
import { app, dialog, shell, type Tray } from 'electron';
import { until } from '../../common/observable.ts';
import { waitUntil } from '../../common/tasks.ts';
import { loginItem } from '../../native/autostart/electron.ts';
import { dbusNotifier } from '../../native/notifications/dbus.ts';
import { electronNotifier } from '../../native/notifications/electron.ts';
import { startDetached } from '../../native/processes/detached.ts';
import { hasTrayHost } from '../../native/tray-host.ts';
import { createApp, type App, type Snapshot } from '../app.ts';
import { linuxAutostart } from '../base/autostart.ts';
import { childEnv } from '../base/env.ts';
import { unpacked } from '../base/files.ts';
import { languageOf, speak } from '../base/language.ts';
import type { Control } from '../control/server.ts';
import { guardProcess } from '../control/signals.ts';
import { guardQuit } from './quit-guard.ts';
import { showTray } from './tray.ts';
import { watchUpdates } from './updates.ts';
import { manageWindow } from './window.ts';

/** At login the panel may come up after us. */
const PANEL_WAIT_MS = 120_000;

const { env } = process;
const bundles = __dirname;
const linux = process.platform === 'linux';

function relaunch(): void {
  const args = process.argv.slice(1).filter((word) => word !== '--hidden');
  // On Linux, Electron's own way runs a helper from the AppImage's mount as that is going away.
  if (!linux) app.relaunch({ args });
  else void startDetached({ command: env.APPIMAGE ?? process.execPath, args, env: childEnv(env) }, 'ignore');
  app.exit();
}

const needsSetup = ({ services, guide }: Snapshot): boolean => guide.begun || services[0]?.state === 'absent';

/** A window opens unasked only where there would be nothing else to see, or Setup is needed or half done. */
async function greet({ snapshot }: App, openWindow: () => void, redrawTray: () => void): Promise<void> {
  // A login item on macOS gets no arguments.
  const hidden =
    process.argv.includes('--hidden') ||
    (process.platform === 'darwin' && app.getLoginItemSettings().wasOpenedAtLogin);
  if (!hidden && !snapshot.get().settings.setupSeen) {
    void until(snapshot, needsSetup, 10_000).then((gap) => gap && openWindow());
  }
  if (await hasTrayHost(env)) return;
  if (!hidden) openWindow();
  // An icon made before its panel existed is never picked up by some.
  if (await waitUntil(() => hasTrayHost(env), PANEL_WAIT_MS, 1000)) redrawTray();
}

export async function runDesktop(control: Control, tray: Tray): Promise<void> {
  let lastStep = (): void => app.exit();
  const leave = (then: () => void): void => {
    lastStep = then;
    void core.dispatch('quit', { leaveRunning: true }, 'menu');
  };
  const core = createApp({
    env,
    bundles,
    language: speak(languageOf(env, linux ? undefined : app.getPreferredSystemLanguages()), bundles),
    notifier: linux ? dbusNotifier(env, unpacked(join(bundles, 'icons', 'app.png'))) : electronNotifier(),
    autostart: linux
      ? linuxAutostart(env, [process.execPath, ...(bundles.includes('app.asar') ? [] : [dirname(bundles)])])
      : app.isPackaged
        ? loginItem
        : undefined,
    updates: watchUpdates(leave, relaunch),
    desktop: {
      openWindow: (route) => openWindow(route),
      showFile: shell.showItemInFolder,
      openUrl: shell.openExternal,
      relaunch: () => leave(relaunch),
    },
    exit(refusals) {
      control.close();
      if (refusals.length) dialog.showErrorBox('Clawtray', refusals.join('\n'));
      allowQuit();
      lastStep();
    },
  });
  const allowQuit = guardQuit(core);
  const openWindow = manageWindow(core, bundles);
  const redrawTray = showTray(core, tray);
  control.serve(core.dispatch);
  guardProcess(core.dispatch);
  app.on('activate', () => openWindow());
  await greet(core, openWindow, redrawTray);
}
