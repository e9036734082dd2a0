// Starts an Electron app, and times it to its icon.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Message, Variant, sessionBus } from '@jellybrick/dbus-next';
import { sleep } from '../../common/tasks.ts';
import { electronArgs } from '../support/electron.ts';

/** A panel that only notes when an icon is registered with it. */
async function startPanel(home) {
  const bus = sessionBus({ busAddress: home.env.DBUS_SESSION_BUS_ADDRESS });
  let registered;
  bus.addMethodHandler((message) => {
    if (message.member === 'Get') bus.send(Message.newMethodReturn(message, 'v', [new Variant('b', true)]));
    else if (message.member === 'RegisterStatusNotifierItem') {
      bus.send(Message.newMethodReturn(message));
      registered?.();
    } else return false;
    return true;
  });
  await bus.requestName('org.kde.StatusNotifierWatcher', 0);
  return () => new Promise((resolve) => (registered = resolve));
}

export async function launcher(home) {
  const nextIcon = await startPanel(home);
  return async function launch(folder, ...flags) {
    const [icon, began] = [nextIcon(), performance.now()];
    const child = spawn(process.env.TEST_ELECTRON, [...flags, ...electronArgs([folder])], {
      env: home.env,
      stdio: 'ignore',
    });
    await icon;
    return {
      pid: child.pid,
      ms: performance.now() - began,
      end: () => (child.kill('SIGKILL'), once(child, 'exit').then(() => sleep(1000))),
    };
  };
}
