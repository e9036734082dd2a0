// Carries the window's calls to the core.
import { ipcMain, type WebContents } from 'electron';
import type { Reply } from '../../common/commands.ts';
import { messageOf } from '../../common/errors.ts';
import { CHANNELS } from '../../preload/contract.ts';
import type { Dispatch } from '../base/commands.ts';
import { ORIGIN } from './pages.ts';

/** The only IPC handler. It hears the top frame of our own window; `dispatch` validates the rest. */
export function serveIpc(trusted: () => WebContents | undefined, dispatch: Dispatch): void {
  ipcMain.handle(CHANNELS.call, async ({ sender, senderFrame }, name, args): Promise<Reply> => {
    const ours = sender === trusted() && senderFrame === sender.mainFrame && senderFrame.origin === ORIGIN;
    if (!ours) return { error: 'Refused: unknown sender.' };
    return dispatch(name, args, 'window').then(
      (result) => ({ result }),
      (error) => ({ error: messageOf(error) }),
    );
  });
}
