// The core inside the test's own process, for the commands that only the window has.
import { join } from 'node:path';
import { createApp } from '../../main/app.ts';
import { controlAddress } from '../../main/control/address.ts';
import { claimControl } from '../../main/control/server.ts';
import { dbusNotifier } from '../../native/notifications/dbus.ts';
import { ROOT, observer } from './clawtray.ts';

export function startCore(home) {
  let exit;
  const exited = new Promise((resolve) => (exit = resolve));
  const opened = [];
  const desktop = {
    openWindow: (route) => opened.push(route),
    openUrl: (url) => opened.push(url),
    showFile() {},
  };
  const app = createApp({
    env: home.env,
    language: 'en',
    bundles: join(ROOT, 'dist'),
    notifier: dbusNotifier(home.env, ''),
    desktop,
    exit,
  });
  const call = (name, args = {}, origin = 'window') => app.dispatch(name, args, origin);
  return {
    ...observer(() => call('snapshot')),
    call,
    app,
    /** Lets the `clawtray` command reach it. Resolves to the way to stop that. */
    async serve() {
      const control = await claimControl(controlAddress(home.data));
      control.serve(app.dispatch);
      return control.close;
    },
    /** What it asked the desktop to open. */
    opened,
    quit: (args = { force: true }) => call('quit', args).then(() => exited),
  };
}
