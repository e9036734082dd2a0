// Start at login on macOS and Windows.
import { app } from 'electron';
import type { Autostart } from './types.ts';

/** Windows matches an item by its arguments, so asking needs the same ones as setting. macOS ignores them. */
const ITEM = { args: ['--hidden'] };

/** Login items on macOS and Windows. */
export const loginItem: Autostart = {
  status() {
    const { openAtLogin, status } = app.getLoginItemSettings(ITEM);
    if (status === 'requires-approval') return 'disabled';
    if (!openAtLogin) return 'off';
    if (process.platform !== 'win32') return 'on';
    // For this one answer Electron parses the path as a command line, so a space in it needs quotes.
    return app.getLoginItemSettings({ path: `"${process.execPath}"` }).executableWillLaunchAtLogin
      ? 'on'
      : 'disabled';
  },
  set: (on) => app.setLoginItemSettings({ ...ITEM, openAtLogin: on, enabled: on }),
};
