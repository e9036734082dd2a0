// Draws the icon and the menu that `present/tray.ts` describes.
import { isDeepStrictEqual } from 'node:util';
import { Menu, type MenuItemConstructorOptions, type Tray } from 'electron';
import type { App } from '../app.ts';
import type { Offered } from '../present/shown.ts';
import { clickedCommand, trayModel, type MenuEntry, type TrayModel } from '../present/tray.ts';
import { iconOf, newTray } from './icon.ts';

const THROTTLE_MS = 150;

/** Returns the way to make the icon anew. */
export function showTray({ snapshot, dispatch }: App, tray: Tray): () => void {
  const send = ({ name, args }: Offered): void => void dispatch(name, args, 'menu').catch(() => {});

  function build(entries: MenuEntry[]): Menu {
    const drawnAt = performance.now();
    function template(entry: MenuEntry): MenuItemConstructorOptions {
      if (entry === 'separator') return { type: 'separator' };
      const { label, command, submenu } = entry;
      return {
        // A single & would be taken for a keyboard shortcut and vanish.
        label: label.replaceAll('&', '&&'),
        enabled: Boolean(command ?? submenu),
        submenu: submenu?.map(template),
        click: command && (() => send(clickedCommand(command, performance.now() - drawnAt))),
      };
    }
    return Menu.buildFromTemplate(entries.map(template));
  }

  let shown: TrayModel | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  function draw(): void {
    timer = undefined;
    const model = trayModel(snapshot.get());
    if (model.mood !== shown?.mood) tray.setImage(iconOf(model.mood));
    if (model.summary !== shown?.summary) tray.setToolTip(`Clawtray: ${model.summary}`);
    // Replacing the menu closes it under the pointer on some desktops.
    if (!isDeepStrictEqual(model.menu, shown?.menu)) tray.setContextMenu(build(model.menu));
    shown = model;
  }
  function takeOver(): void {
    if (process.platform !== 'darwin') tray.on('click', () => send({ name: 'open', args: {} }));
    shown = undefined;
    draw();
  }
  takeOver();
  // This listener is also what keeps the tray from being collected.
  snapshot.watch(() => (timer ??= setTimeout(draw, THROTTLE_MS)));
  return () => {
    tray.destroy();
    tray = newTray('starting');
    takeOver();
  };
}
