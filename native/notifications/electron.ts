// Notifications on macOS and Windows.
import { Notification } from 'electron';
import { t } from '../../common/i18n.ts';
import { observable } from '../../common/observable.ts';
import { fitted } from './fit.ts';
import type { Notifier, NotifierState } from './types.ts';

/** What a Windows toast and a macOS alert show of a body. */
const LINES = 4;

/**
 * macOS and Windows. macOS shows buttons only for a signed app whose NSUserNotificationAlertStyle is
 * `alert`; Windows needs the AppUserModelId of a Start menu shortcut. A click opens the item either way.
 */
export function electronNotifier(): Notifier {
  const state = observable<NotifierState>({ support: Notification.isSupported() ? 'buttons' : 'none' });
  return {
    state,
    show(toast) {
      const { title, sticky, onAction } = toast;
      const { body, buttons } = fitted(toast, LINES);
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
      notification.on('failed', (_event, cause) => {
        state.set({ support: 'none', problem: t('The system refused a notification: {cause}', { cause }) });
      });
      notification.show();
      // This closure also keeps the notification from being collected, which would drop its events.
      return () => notification.close();
    },
    stop: async () => {},
  };
}
