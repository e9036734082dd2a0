// The way to an icon. It loads as little as it can; the core follows once the icon is up.
import { join } from 'node:path';
import { Menu, app } from 'electron';
import { sleep } from '../../common/tasks.ts';
import { dataFolder } from '../base/env.ts';
import { preferLowMemory } from '../base/low-memory.ts';
import { controlAddress } from '../control/address.ts';
import { clientFor } from '../control/client.ts';
import { claimControl } from '../control/server.ts';
import { newTray } from './icon.ts';
import { registerScheme } from './pages.ts';

/** Equal to `appId` in electron-builder.yml, or Windows shows no notifications. */
const APP_ID = 'app.clawtray.Clawtray';
/** Showing the icon takes a few exchanges with the panel, which loading the core would hold up. */
const ICON_MS = 100;

/** Only together: in our own process, a software GL would cost more than the helper did. */
const NO_GPU_PROCESS = ['disable-gpu', 'disable-software-rasterizer', 'in-process-gpu'];

/** What must be settled before Electron is ready. */
function prepare(home: string): void {
  app.setName('Clawtray');
  app.setPath('userData', join(home, 'electron'));
  if (process.platform === 'win32') {
    app.setAppUserModelId(APP_ID);
    // Otherwise it is new at each launch, and is written into the Start menu shortcut each time.
    app.setToastActivatorCLSID?.('{6C0F3B52-7A41-4E0D-9B86-3D5E1C7A29F4}');
  }
  // A page of text needs no GPU, and one that loads nothing needs no network process.
  app.disableHardwareAcceleration();
  app.commandLine.appendSwitch('enable-features', 'NetworkServiceInProcess2');
  for (const flag of process.platform === 'linux' ? NO_GPU_PROCESS : []) app.commandLine.appendSwitch(flag);
  // Chromium would otherwise open the keyring at launch, for cookies that we do not have.
  app.commandLine.appendSwitch('password-store', 'basic');
  registerScheme();
  // macOS takes ⌘W from the File menu, and ⌘V from the Edit menu.
  const menu = (['appMenu', 'fileMenu', 'editMenu', 'windowMenu'] as const).map((role) => ({ role }));
  Menu.setApplicationMenu(process.platform === 'darwin' ? Menu.buildFromTemplate(menu) : null);
  app.on('window-all-closed', () => {});
}

export async function launch(): Promise<void> {
  const home = dataFolder(process.env);
  prepare(home);
  const address = controlAddress(home);
  const control = await claimControl(address);
  if (!control) {
    if (!process.argv.includes('--hidden')) await clientFor(address)('open', {});
    return app.exit();
  }
  await app.whenReady();
  app.dock?.hide();
  const tray = newTray('starting');
  await sleep(ICON_MS);
  preferLowMemory();
  await (await import('./desktop.ts')).runDesktop(control, tray);
}
