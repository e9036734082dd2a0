// Notifications on Linux.
import { Variant } from '@jellybrick/dbus-next';
import { codeOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable } from '../../common/observable.ts';
import { SETTLE_MS } from '../../common/request.ts';
import { createTimer, queue, sleep } from '../../common/tasks.ts';
import type { Env } from '../environment.ts';
import { DAEMON, openSessionBus, type Signal } from '../session-bus.ts';
import { fitted } from './fit.ts';
import { traitsOf, type Traits } from './servers.ts';
import type { Notifier, NotifierState, Toast } from './types.ts';

const NAME = 'org.freedesktop.Notifications';
const SERVER = { destination: NAME, path: '/org/freedesktop/Notifications', interface: NAME };
const RETRY_MS = 5000;
const [NORMAL, CRITICAL] = [1, 2];
const EXPIRED = 1;

const escapeMarkup = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** Electron's own notifications have no buttons on Linux, so this speaks to the server directly. */
export function dbusNotifier(env: Env, icon: string): Notifier {
  const state = observable<NotifierState>({ support: 'unknown' });
  const bus = openSessionBus(env);
  const callQueue = queue();
  /** Each toast that should be on screen, with its id on the present server once it has one. */
  const toasts = new Map<Toast, number | undefined>();
  /** Those that the server dropped to make room for newer ones. */
  const crowdedOut = new Set<Toast>();
  /** When one last left the screen. */
  let movedAt = -Infinity;
  let server: (Traits & { owner: string }) | undefined;

  const unavailable = (): void =>
    state.set({
      support: 'none',
      problem: t(
        'No notification service is running on this desktop. Start one, such as dunst. Until then, answer requests in the tray menu or the window.',
      ),
    });
  function failed(error: unknown): void {
    unavailable();
    // A server that comes up announces itself; one that was busy or refused does not when it recovers.
    if (toasts.size && (server || codeOf(error) === 'ETIMEDOUT')) retry.set(RETRY_MS);
  }
  const retry = createTimer(() => callQueue(greet).catch(failed));

  async function notify(toast: Toast, { markup, actions, lines, keeps }: Traits): Promise<void> {
    const { body, buttons: own } = fitted(toast, lines);
    const buttons = [...own, { key: 'default', label: t('Open') }];
    const urgency = keeps && toast.sticky && toast.buttons.length ? CRITICAL : NORMAL;
    const [id] = await bus!.call(
      SERVER,
      'Notify',
      'susssasa{sv}i',
      'Clawtray',
      toasts.get(toast) ?? 0,
      icon,
      // The specification has markup in the body only.
      toast.title,
      markup ? escapeMarkup(body) : body,
      actions ? buttons.flatMap(({ key, label }) => [key, label]) : [],
      { 'desktop-entry': new Variant('s', 'clawtray'), urgency: new Variant('y', urgency) },
      toast.sticky ? 0 : -1,
    );
    if (toasts.has(toast)) toasts.set(toast, id as number);
    else await withdraw(id as number);
  }

  async function send(toast: Toast): Promise<void> {
    crowdedOut.delete(toast);
    if (server && toasts.has(toast) && toasts.get(toast) === undefined) await notify(toast, server);
  }

  async function fillRoom(): Promise<void> {
    for (const toast of crowdedOut) {
      const shown = [...toasts.values()].filter((id) => id !== undefined);
      if (shown.length < (server?.keeps ?? 0)) await send(toast);
    }
  }

  /** GNOME takes its banners down when the screen goes dark, and does not put them back. */
  async function showAgain(): Promise<void> {
    for (const [toast, id] of toasts)
      if (server?.keeps && id !== undefined && toast.sticky && toast.buttons.length)
        await notify(toast, server);
  }

  const withdraw = (id: number): Promise<unknown> =>
    bus!.call(SERVER, 'CloseNotification', 'u', id).catch(() => {});

  async function greet(): Promise<void> {
    // The call starts a server that is activated on demand.
    const [capabilities] = (await bus!.call(SERVER, 'GetCapabilities')) as [string[]];
    const [name] = await bus!.call(SERVER, 'GetServerInformation').catch((error) => {
      // A server that is only slow must not be taken for one with no quirks.
      if (codeOf(error) === 'ETIMEDOUT') throw error;
      return [];
    });
    const owner = await bus!.ownerOf(NAME);
    if (!owner) return unavailable();
    if (owner !== server?.owner) forgetServer();
    server = { owner, ...traitsOf(String(name), capabilities) };
    state.set({ support: server.buttons && server.lines ? 'buttons' : 'plain' });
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
      void callQueue(body[2] ? greet : unavailable).catch(failed);
    }
    if (member === 'ActiveChanged' && body[0] === false) void callQueue(showAgain).catch(failed);
    if (sender !== server?.owner) return;
    // In line, so that a click right after showing finds the id that Notify returned.
    void callQueue(() => {
      const [toast] = [...toasts].find(([, id]) => id === body[0]) ?? [];
      if (!toast || sender !== server?.owner) return;
      if (member === 'ActionInvoked') {
        // GNOME puts the next banner where the last one was, so this click may have been meant for that.
        const isSettled = !server.keeps || performance.now() - movedAt >= SETTLE_MS;
        const button = fitted(toast, server.lines).buttons.find(({ key }) => key === body[1]);
        toast.onAction(button && isSettled ? button.key : 'default');
      }
      if (member === 'NotificationClosed') return closed(toast, body[1]);
    }).catch(failed);
  }

  async function closed(toast: Toast, reason: unknown): Promise<void> {
    movedAt = performance.now();
    if (reason === EXPIRED && server?.keeps && toast.sticky) {
      toasts.set(toast, undefined);
      crowdedOut.add(toast);
    } else {
      toasts.delete(toast);
      await fillRoom();
    }
  }

  if (!bus) unavailable();
  else {
    const rules = [
      `interface='${NAME}'`,
      `member='NameOwnerChanged',arg0='${NAME}'`,
      "interface='org.gnome.ScreenSaver',member='ActiveChanged'",
    ];
    void callQueue(() => bus.listen(rules, heard).then(greet)).catch(failed);
  }

  return {
    state,
    show(toast) {
      toasts.set(toast, undefined);
      // After a failure the server is greeted again, which also sends what it missed.
      const healthy = server && state.get().support !== 'none';
      if (bus) void callQueue(() => (healthy ? send(toast) : greet())).catch(failed);
      return () => {
        const id = toasts.get(toast);
        toasts.delete(toast);
        crowdedOut.delete(toast);
        if (id === undefined) return;
        movedAt = performance.now();
        void withdraw(id);
        if (crowdedOut.size) void callQueue(fillRoom).catch(failed);
      };
    },
    async stop() {
      retry.dispose();
      // A round trip, so that the withdrawals before it have left.
      await Promise.race([callQueue(() => bus?.ownerOf(NAME)), sleep(500)]);
      bus?.close();
    },
  };
}
