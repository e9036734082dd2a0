// Notifications on macOS and Windows.
import { Notification } from 'electron';
import { t } from '../../common/i18n.ts';
import { observable } from '../../common/observable.ts';
import { createTimer } from '../../common/tasks.ts';
import { fitted } from './fit.ts';
import type { Notifier, NotifierState } from './types.ts';

/** What a Windows toast and a macOS alert show of a body. */
const [LINES, LINE_EM] = [4, 23];
const RETRY_MS = 30_000;

/**
 * macOS and Windows. macOS shows buttons only for a signed app whose NSUserNotificationAlertStyle is
 * `alert`; Windows needs the AppUserModelId of a Start menu shortcut. A click opens the item either way.
 */
export function electronNotifier(): Notifier {
  const state = observable<NotifierState>({ support: Notification.isSupported() ? 'buttons' : 'none' });
  // Those of a launch that crashed have buttons that lead nowhere. Only macOS can take them down.
  if (process.platform === 'darwin') Notification.removeAll?.();
  return {
    state,
    show(toast) {
      const { title, sticky, onAction } = toast;
      const { body, buttons } = fitted(toast, LINES, LINE_EM);
      const notification = new Notification({
        title,
        body,
        timeoutType: sticky ? 'never' : 'default',
        actions: buttons.map(({ label }) => ({ type: 'button', text: label })),
      });
      // Older Electron passes the index as a second argument.
      notification.on('action', (event, index) =>
        onAction(buttons[event.actionIndex ?? index]?.key ?? 'default'),
      );
      notification.on('click', () => onAction('default'));
      notification.on('show', () => state.set({ support: 'buttons' }));
      // macOS refuses until the person has allowed notifications.
      const retry = createTimer(() => notification.show());
      notification.on('failed', (_event, cause) => {
        if (sticky) retry.set(RETRY_MS);
        state.set({ support: 'none', problem: t('The system refused a notification: {cause}', { cause }) });
      });
      notification.show();
      // This closure also keeps the notification from being collected, which would drop its events.
      return () => {
        retry.dispose();
        notification.close();
      };
    },
    stop: async () => {},
  };
}
