// Notifications on Linux.
import { Variant } from '@jellybrick/dbus-next';
import { codeOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable } from '../../common/observable.ts';
import { createTimer, queue, sleep } from '../../common/tasks.ts';
import type { Env } from '../environment.ts';
import { DAEMON, openSessionBus, type Signal } from '../session-bus.ts';
import type { Notifier, NotifierState, Toast } from './types.ts';

const NAME = 'org.freedesktop.Notifications';
const SERVER = { destination: NAME, path: '/org/freedesktop/Notifications', interface: NAME };
const RETRY_MS = 5000;

const escapeMarkup = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** Electron's own notifications have no buttons on Linux, so this speaks to the server directly. */
export function dbusNotifier(env: Env, icon: string): Notifier {
  const state = observable<NotifierState>({ support: 'unknown' });
  const bus = openSessionBus(env);
  const line = queue();
  /** Each toast that should be on screen, with its id on the present server once it has one. */
  const toasts = new Map<Toast, number | undefined>();
  let server: { owner: string; capabilities: string[] } | undefined;

  const unavailable = (): void =>
    state.set({
      support: 'none',
      problem: t(
        'No notification service is running on this desktop. Start one, such as dunst; until then, answer from the tray menu or the window.',
      ),
    });
  function failed(error: unknown): void {
    unavailable();
    // A server that comes up announces itself; one that was busy or refused does not when it recovers.
    if (toasts.size && (server || codeOf(error) === 'ETIMEDOUT')) retry.set(RETRY_MS);
  }
  const retry = createTimer(() => line(greet).catch(failed));

  async function send(toast: Toast): Promise<void> {
    if (!bus || !server || !toasts.has(toast) || toasts.get(toast) !== undefined) return;
    const { capabilities } = server;
    const buttons = [...toast.buttons, { key: 'default', label: t('Open') }];
    const [id] = await bus.call(
      SERVER,
      'Notify',
      'susssasa{sv}i',
      'Clawtray',
      0,
      icon,
      // The specification has markup in the body only.
      toast.title,
      capabilities.includes('body-markup') ? escapeMarkup(toast.body) : toast.body,
      capabilities.includes('actions') ? buttons.flatMap(({ key, label }) => [key, label]) : [],
      { 'desktop-entry': new Variant('s', 'clawtray'), urgency: new Variant('y', 1) },
      toast.sticky ? 0 : -1,
    );
    if (toasts.has(toast)) toasts.set(toast, id as number);
    else await withdraw(id as number);
  }

  const withdraw = (id: number): Promise<unknown> =>
    bus!.call(SERVER, 'CloseNotification', 'u', id).catch(() => {});

  async function greet(): Promise<void> {
    // The call starts a server that is activated on demand.
    const [capabilities] = (await bus!.call(SERVER, 'GetCapabilities')) as [string[]];
    const owner = await bus!.ownerOf(NAME);
    if (!owner) return unavailable();
    if (owner !== server?.owner) forgetServer();
    server = { owner, capabilities };
    state.set({ support: capabilities.includes('actions') ? 'buttons' : 'plain' });
    for (const toast of toasts.keys()) await send(toast);
  }

  /** The next server numbers its notifications anew, so an old id could name another request. */
  function forgetServer(): void {
    server = undefined;
    for (const toast of toasts.keys()) toasts.set(toast, undefined);
  }

  function heard({ sender, member, body }: Signal): void {
    if (sender === DAEMON.destination && member === 'NameOwnerChanged') {
      if (body[1] === server?.owner) forgetServer();
      void line(body[2] ? greet : unavailable).catch(failed);
    }
    if (sender !== server?.owner) return;
    // In line, so that a click right after showing finds the id that Notify returned.
    void line(() => {
      const [toast] = [...toasts].find(([, id]) => id === body[0]) ?? [];
      if (!toast || sender !== server?.owner) return;
      if (member === 'ActionInvoked') toast.onAction(String(body[1]));
      if (member === 'NotificationClosed') toasts.delete(toast);
    });
  }

  if (!bus) unavailable();
  else {
    const rules = [`interface='${NAME}'`, `member='NameOwnerChanged',arg0='${NAME}'`];
    void line(() => bus.listen(rules, heard).then(greet)).catch(failed);
  }

  return {
    state,
    show(toast) {
      toasts.set(toast, undefined);
      // After a failure the server is greeted again, which also sends what it missed.
      const healthy = server && state.get().support !== 'none';
      if (bus) void line(() => (healthy ? send(toast) : greet())).catch(failed);
      return () => {
        const id = toasts.get(toast);
        toasts.delete(toast);
        if (id !== undefined) void withdraw(id);
      };
    },
    async stop() {
      retry.dispose();
      // A round trip, so that the withdrawals before it have left.
      await Promise.race([line(() => bus?.ownerOf(NAME)), sleep(500)]);
      bus?.close();
    },
  };
}
