// Checks the update feed, and installs from it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import type { AppUpdater } from 'electron-updater';
import { t } from '../../common/i18n.ts';
import { observable } from '../../common/observable.ts';
import { createTimer } from '../../common/tasks.ts';
import type { UpdateState, Updates } from '../base/host.ts';

const FIRST_CHECK_MS = 10 * 60_000;
const CHECK_EVERY_MS = 24 * 3_600_000;

/** Nothing unless the package was built with a feed. `leave` quits with the services left running, and then calls back. */
export function watchUpdates(leave: (then: () => void) => void, relaunch: () => void): Updates | undefined {
  if (!app.isPackaged || !existsSync(join(process.resourcesPath, 'app-update.yml'))) return undefined;
  const state = observable<UpdateState>({ version: null, downloading: false });

  async function updater(): Promise<AppUpdater> {
    const { autoUpdater } = (await import('electron-updater')).default;
    // Nothing is fetched or installed before the person says so.
    return Object.assign(autoUpdater, { autoDownload: false, autoInstallOnAppQuit: false });
  }

  async function check(): Promise<void> {
    timer.set(CHECK_EVERY_MS);
    const result = await (await updater()).checkForUpdates();
    state.patch({ version: result?.isUpdateAvailable ? result.updateInfo.version : null });
  }
  const timer = createTimer(() => check().catch(() => {}));
  timer.set(FIRST_CHECK_MS);

  return {
    state,
    check,
    async install() {
      if (!state.get().version) throw new Error(t('Clawtray is up to date.'));
      const ready = await updater();
      state.patch({ downloading: true });
      await ready.downloadUpdate().finally(() => state.patch({ downloading: false }));
      leave(() => {
        // By now everything is let go of, so a refused installation must not leave a dead icon.
        ready.once('error', relaunch);
        ready.quitAndInstall(true, true);
      });
    },
  };
}
