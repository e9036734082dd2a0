// Puts notifications up and takes them down.
import type { Dispose, Watched } from '../../common/observable.ts';
import { clip } from '../../common/text.ts';
import type { Notifier } from '../../native/notifications/types.ts';
import type { Dispatch } from '../base/commands.ts';
import { noticesFor, type Notice } from './notices.ts';
import type { Shown } from './shown.ts';

/** Keeps the desktop's notifications in step with the snapshot. A dismissed one does not come back. */
export function showNotices(snapshot: Watched<Shown>, notifier: Notifier, dispatch: Dispatch): Dispose {
  const shown = new Map<string, Dispose>();

  const show = ({ title, body, hint, buttons, route, sticky }: Notice): Dispose =>
    notifier.show({
      title,
      body: clip(body, 500),
      hint,
      buttons,
      sticky,
      // The commands are fixed as it is shown, so a late click cannot reach a newer request.
      onAction(key) {
        const button = buttons.find((offered) => offered.key === key);
        const { name, args } = button?.command ?? { name: 'open', args: route };
        dispatch(name, args, 'notification').catch(() => {});
      },
    });

  /** Shows it as it reads by then, unless it has gone meanwhile. */
  function showLater({ key, afterMs }: Notice): Dispose {
    const timer = setTimeout(() => {
      const latest = noticesFor(snapshot.get()).find((notice) => notice.key === key);
      if (latest) shown.set(key, show(latest));
      else shown.delete(key);
    }, afterMs);
    return () => clearTimeout(timer);
  }

  function update(notices: Notice[]): void {
    const keys = new Set(notices.map(({ key }) => key));
    for (const [key, withdraw] of shown) if (!keys.has(key) && shown.delete(key)) withdraw();
    for (const notice of notices)
      if (!shown.has(notice.key)) shown.set(notice.key, notice.afterMs ? showLater(notice) : show(notice));
  }

  update(noticesFor(snapshot.get()));
  const unwatch = snapshot.watch((latest) => update(noticesFor(latest)));
  return () => {
    unwatch();
    update([]);
  };
}
