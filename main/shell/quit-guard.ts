// What happens when the system, and not Clawtray's own menu or command, asks the app to quit.
import { BrowserWindow, app, dialog, powerMonitor } from 'electron';
import { t } from '../../common/i18n.ts';
import type { Dispose } from '../../common/observable.ts';
import type { App } from '../app.ts';

/** A logout that has not come by then was called off. */
const LOGOUT_MS = 120_000;

/** Returns the way to let the next quit through. */
export function guardQuit({ snapshot, dispatch }: App, platform = process.platform): Dispose {
  let logoutUntil = 0;
  let isAsking = false;
  const quit = (leaveRunning: boolean): void => void dispatch('quit', { leaveRunning }, 'menu');

  /** ⌘Q is how people close a Mac's windows, and here it would take the assistant offline. */
  async function ask(window: BrowserWindow): Promise<void> {
    const ours = snapshot.get().services.filter(({ owner }) => owner === 'tray');
    const choices: [label: string, act: () => void][] = [
      [t('Close the window'), () => window.isDestroyed() || window.close()],
      [t('Quit'), () => quit(false)],
      [t('Cancel'), () => {}],
    ];
    if (ours.length) choices.splice(2, 0, [t('Quit and leave running'), () => quit(true)]);
    const stops = t('Quitting stops {services}.', { services: ours.map(({ label }) => label).join(', ') });
    const unwatched = t('While Clawtray is closed, you are not notified of requests or changes.');
    isAsking = true;
    const { response } = await dialog
      .showMessageBox(window, {
        type: 'question',
        message: t('Quit Clawtray, or only close its window?'),
        detail: ours.length ? `${stops} ${unwatched}` : unwatched,
        buttons: choices.map(([label]) => label),
        defaultId: 0,
        cancelId: choices.length - 1,
      })
      .finally(() => (isAsking = false));
    choices[response]?.[1]();
  }

  function onQuit(event: Electron.Event): void {
    // A drain can take minutes. The system ends the services itself, and they are adopted if it does not.
    if (performance.now() < logoutUntil) return quit(true);
    event.preventDefault();
    const [window] = BrowserWindow.getAllWindows();
    if (platform !== 'darwin' || !window || snapshot.get().quitting) quit(false);
    else if (!isAsking) void ask(window);
  }

  // macOS says this before a logout too. Windows sends no `before-quit` then, and on Linux listening takes a lock.
  if (platform === 'darwin') powerMonitor.on('shutdown', () => (logoutUntil = performance.now() + LOGOUT_MS));
  app.on('before-quit', onQuit);
  return () => app.off('before-quit', onQuit);
}
