// A private desktop: session bus, keyring, notification server and X display.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Message, sessionBus } from '@jellybrick/dbus-next';
import { SERVICE } from '../../native/keychain/secret-service.ts';
import { openSessionBus } from '../../native/session-bus.ts';
import { writeFile } from './home.ts';
import { waitFor } from './wait.ts';

const firstLine = async (stream) => String((await once(stream, 'data'))[0]).trim();

export async function onBus(env, ask) {
  const bus = openSessionBus(env);
  return ask(bus).finally(bus.close);
}

/** It activates only what a test puts in the folder `services` of its home. */
export async function startBus(home) {
  const config = writeFile(
    join(home.folder, 'bus.conf'),
    `<busconfig><type>session</type><listen>unix:path=${home.env.XDG_RUNTIME_DIR}/bus</listen><auth>EXTERNAL</auth>
     <servicedir>services</servicedir>
     <policy context="default"><allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/></policy></busconfig>`,
  );
  const daemon = spawn('dbus-daemon', [`--config-file=${config}`, '--print-address'], {
    env: home.env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  home.env.DBUS_SESSION_BUS_ADDRESS = await firstLine(daemon.stdout);
}

export async function startDisplay(home, size = '1280x800') {
  const args = ['-displayfd', '1', '-screen', '0', `${size}x24`, '-nolisten', 'tcp', '-noreset'];
  const server = spawn('Xvfb', args, { env: { PATH: home.env.PATH }, stdio: ['ignore', 'pipe', 'ignore'] });
  home.env.DISPLAY = `:${await firstLine(server.stdout)}`;
  // Ended gently, so that it removes its socket.
  return () => server.kill();
}

/** A browser that only notes each address, in the file that is returned. */
export function addBrowser(home) {
  const browsed = writeFile(join(home.folder, 'browsed'), '');
  writeFile(join(home.folder, 'bin', 'xdg-open'), `#!/bin/sh\necho "$1" >> ${browsed}\n`, 0o700);
  home.env.PATH = `${join(home.folder, 'bin')}:${home.env.PATH}`;
  return browsed;
}

export async function startKeyring(home) {
  const running = () => onBus(home.env, (bus) => bus.ownerOf(SERVICE.destination));
  let daemon;
  const keyring = {
    async start() {
      daemon = spawn('gnome-keyring-daemon', ['--foreground', '--unlock', '--components=secrets'], {
        env: home.env,
        stdio: ['pipe', 'ignore', 'ignore'],
      });
      daemon.stdin.end('test password');
      await waitFor(
        async () =>
          (await running()) &&
          (await onBus(home.env, (bus) => bus.call(SERVICE, 'ReadAlias', 's', 'default')))[0] !== '/',
      );
    },
    async stop() {
      daemon.kill('SIGKILL');
      await waitFor(async () => !(await running()));
    },
    /** There is no prompter here, so unlocking is starting it again with the password. */
    unlock: () => keyring.stop().then(keyring.start),
    lock: () =>
      onBus(home.env, (bus) =>
        bus.call(SERVICE, 'Lock', 'ao', ['/org/freedesktop/secrets/collection/login']),
      ),
    signal: (signal) => daemon.kill(signal),
  };
  await keyring.start();
  return keyring;
}

/** A notification server whose buttons a test can press. */
export async function startNotifications(
  home,
  capabilities = ['actions', 'body', 'body-markup'],
  name = 'test',
) {
  const NAME = 'org.freedesktop.Notifications';
  const bus = sessionBus({ busAddress: home.env.DBUS_SESSION_BUS_ADDRESS });
  bus.on('error', () => {});
  const all = [];
  const listeners = new Set();
  let refusals = 0;
  const emit = (member, signature, ...body) =>
    bus.send(Message.newSignal('/org/freedesktop/Notifications', NAME, member, signature, body));
  function close(note, reason) {
    if (!note?.open) return;
    note.open = false;
    emit('NotificationClosed', 'uu', note.id, reason);
  }
  bus.addMethodHandler((message) => {
    const reply = (signature, ...body) => (bus.send(Message.newMethodReturn(message, signature, body)), true);
    if (message.member === 'GetCapabilities') return reply('as', capabilities);
    if (message.member === 'GetServerInformation') return reply('ssss', name, 'test', '1', '1.2');
    if (message.member === 'CloseNotification') return (close(all[message.body[0] - 1], 3), reply(''));
    if (message.member !== 'Notify') return false;
    if (refusals-- > 0) return (bus.send(Message.newError(message, `${NAME}.Error`, 'busy')), true);
    const [, , , title, body, pairs] = message.body;
    const note = {
      id: all.length + 1,
      title,
      body,
      keys: pairs.filter((_, index) => index % 2 === 0),
      labels: pairs.filter((_, index) => index % 2 === 1),
      open: true,
    };
    all.push(note);
    reply('u', note.id);
    for (const listener of listeners) listener(note);
    return true;
  });
  await bus.requestName(NAME, 0);
  const open = (pattern = /./) =>
    all.filter((note) => note.open && pattern.test(`${note.title}\n${note.body}`));
  return {
    all,
    open,
    listeners,
    next: (pattern, ms) => waitFor(() => open(pattern).at(-1), ms),
    press(note, key) {
      emit('ActionInvoked', 'us', note.id, key);
      close(note, 2);
    },
    refuse: (count) => (refusals = count),
    dismiss: (note) => close(note, 2),
    stop: () => bus.disconnect(),
  };
}
