// Opens the window, locked down, and keeps it supplied with snapshots.
import { join } from 'node:path';
import { BrowserWindow, app, nativeTheme } from 'electron';
import type { Route } from '../../common/pages.ts';
import { homeOf } from '../../native/environment.ts';
import { CHANNELS } from '../../preload/contract.ts';
import type { App } from '../app.ts';
import { serveIpc } from './ipc.ts';
import { ORIGIN, servePages } from './pages.ts';
import { offerTextMenu } from './text-menu.ts';

/** The one window: made when it is opened, destroyed when it is closed. Returns the way to open it. */
export function manageWindow({ snapshot, dispatch }: App, bundles: string): (route?: Route) => void {
  let window: BrowserWindow | undefined;
  let served = false;
  serveIpc(() => window?.webContents, dispatch);

  function create(route: Route | undefined): BrowserWindow {
    if (!served) servePages(join(bundles, 'renderer'));
    served = true;
    const created = new BrowserWindow({
      width: 940,
      height: 680,
      minWidth: 640,
      minHeight: 440,
      title: 'Clawtray',
      icon: join(bundles, 'icons', 'app.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#191a1d' : '#f8f7f6',
      webPreferences: {
        preload: join(bundles, 'preload.cjs'),
        sandbox: true,
        contextIsolation: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    });
    offerTextMenu(created);
    const { webContents } = created;
    webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
    webContents.on('will-navigate', (event) => event.preventDefault());
    webContents.on('render-process-gone', () => created.destroy());
    const unwatch = snapshot.watch(
      (latest) => webContents.isDestroyed() || webContents.send(CHANNELS.snapshot, latest),
    );
    created.on('closed', () => {
      unwatch();
      window = undefined;
      app.dock?.hide();
      const { login } = snapshot.get().channels;
      if (login?.inWindow) void dispatch('cancelLogin', { id: login.id }, 'window');
    });
    void app.dock?.show();
    const query = new URLSearchParams({ home: process.platform === 'win32' ? '' : homeOf(process.env) });
    created
      .loadURL(`${ORIGIN}/index.html?${query}#${encodeURIComponent(JSON.stringify(route ?? null))}`)
      .catch(() => {});
    return created;
  }

  return (route) => {
    if (!window) {
      window = create(route);
      return;
    }
    const { webContents } = window;
    const send = (): void => route && webContents.send(CHANNELS.route, route);
    if (webContents.isLoading()) webContents.once('did-finish-load', send);
    else send();
    if (window.isMinimized()) window.restore();
    window.show();
    app.focus({ steal: true });
  };
}
