// Carries the window's calls to the core, and holds its drafts while it is closed.
import { ipcMain, type IpcMainInvokeEvent, type WebContents } from 'electron';
import type { Reply } from '../../common/commands.ts';
import { FieldError, messageOf } from '../../common/errors.ts';
import { CHANNELS, type Drafts } from '../../preload/contract.ts';
import type { Dispatch } from '../base/commands.ts';
import { ORIGIN } from './pages.ts';

/** The only IPC handlers. They hear the top frame of our own window; `dispatch` validates the rest. */
export function serveIpc(trusted: () => WebContents | undefined, dispatch: Dispatch): void {
  const isOurs = ({ sender, senderFrame }: IpcMainInvokeEvent): boolean =>
    sender === trusted() && senderFrame === sender.mainFrame && senderFrame.origin === ORIGIN;

  ipcMain.handle(CHANNELS.call, async (event, name, args, isAwaited): Promise<Reply> => {
    if (!isOurs(event)) return { error: 'Refused: unknown sender.' };
    const { sender } = event;
    return dispatch(name, args, 'window', undefined, () => isAwaited === true && sender.isDestroyed()).then(
      (result) => ({ result }),
      (error) => ({ error: messageOf(error), ...(error instanceof FieldError && { field: error.field }) }),
    );
  });

  let drafts: Drafts = [];
  ipcMain.handle(CHANNELS.drafts, (event, latest?: Drafts): Drafts =>
    isOurs(event) ? (drafts = latest ?? drafts) : [],
  );
}
