// A small client for the desktop's D-Bus.
import type { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { Message, sessionBus } from '@jellybrick/dbus-next';
import type { Env } from './environment.ts';

export interface Target {
  destination: string;
  path: string;
  interface: string;
}

export interface Signal {
  sender: string;
  member: string;
  body: unknown[];
}

export interface Bus {
  call(target: Target, member: string, signature?: string, ...body: unknown[]): Promise<unknown[]>;
  /** The unique name that holds a well-known one, if any does. */
  ownerOf(name: string): Promise<string | undefined>;
  listen(rules: string[], listener: (signal: Signal) => void): Promise<void>;
  close(): void;
}

export const DAEMON: Target = {
  destination: 'org.freedesktop.DBus',
  path: '/org/freedesktop/DBus',
  interface: 'org.freedesktop.DBus',
};
/** Counted one by one, so that time in which we were too busy to hear the answer does not count. */
const CALL_SECONDS = 5;

/** The Linux session bus, or nothing when this session has none. */
export function openSessionBus(env: Env): Bus | undefined {
  const userBus = `${env.XDG_RUNTIME_DIR}/bus`;
  const busAddress = env.DBUS_SESSION_BUS_ADDRESS || (existsSync(userBus) ? `unix:path=${userBus}` : '');
  // Chromium sets the address to `disabled:` when there is no bus.
  if (!busAddress.startsWith('unix:')) return undefined;
  const bus = sessionBus({ busAddress });
  const waiting = new Set<(error: Error) => void>();
  let broken: Error | undefined;
  (bus as EventEmitter).on('error', (error: Error) => {
    broken = error;
    for (const reject of waiting) reject(error);
  });

  const call: Bus['call'] = (target, member, signature = '', ...body) =>
    new Promise((resolve, reject) => {
      if (broken) throw broken;
      let seconds = 0;
      const timer = setInterval(() => {
        if (++seconds < CALL_SECONDS) return;
        clearInterval(timer);
        reject(Object.assign(new Error(`${target.destination} does not answer`), { code: 'ETIMEDOUT' }));
      }, 1000).unref();
      waiting.add(reject);
      bus
        .call(new Message({ ...target, member, signature, body }))
        .then((reply) => resolve(reply?.body ?? []), reject)
        .finally(() => {
          clearInterval(timer);
          waiting.delete(reject);
        });
    });

  return {
    call,
    ownerOf: (name) =>
      call(DAEMON, 'GetNameOwner', 's', name).then(
        ([owner]) => owner as string,
        () => undefined,
      ),
    async listen(rules, listener) {
      bus.on('message', (message: Message) => message.member && listener(message as Signal));
      await Promise.all(rules.map((rule) => call(DAEMON, 'AddMatch', 's', `type='signal',${rule}`)));
    },
    close: () => bus.disconnect(),
  };
}
