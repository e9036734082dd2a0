// `clawtray run --headless`: the core under plain Node, printing what a tray would show.
import { join } from 'node:path';
import { t } from '../../common/i18n.ts';
import { serviceLine } from '../../common/wording/services.ts';
import { dbusNotifier } from '../../native/notifications/dbus.ts';
import { createApp, type Snapshot } from '../app.ts';
import { linuxAutostart } from '../base/autostart.ts';
import { dataFolder } from '../base/env.ts';
import { unpacked } from '../base/files.ts';
import { languageOf } from '../base/language.ts';
import { controlAddress } from '../control/address.ts';
import { claimControl } from '../control/server.ts';
import { guardProcess } from '../control/signals.ts';
import { print, say } from './output.ts';

/** Prints what the tray would show, each thing once. */
function narrator(): (snapshot: Snapshot) => void {
  let said = new Set<string>();
  return ({ services, inbox, problems, alerts }) => {
    const joined = (separator: string, ...parts: (string | null)[]): string =>
      parts.filter(Boolean).join(separator);
    // Services and warnings have lines of their own.
    const others = problems.filter(({ id, passing }) => !passing && !/^(service|warning):/.test(id));
    const lines = [
      ...services.map((service) => joined('. ', serviceLine(service), service.reason)),
      ...inbox.items.map(({ id, title }) => `${id}  ${title}`),
      ...others.map(({ title, cause }) => joined(': ', title, cause)),
      ...alerts.map(({ title, body }) => joined(': ', title, body)),
    ];
    print(...lines.filter((line) => !said.has(line)));
    said = new Set(lines);
  };
}

export async function runHeadless(): Promise<number> {
  const { env } = process;
  const home = dataFolder(env);
  const control = await claimControl(controlAddress(home));
  if (!control)
    throw new Error(t('Clawtray is already running. To see how it is doing, run “clawtray status”.'));
  const runArgs = process.versions.electron ? [] : [join(__dirname, 'cli.cjs'), 'run'];
  return new Promise((resolve) => {
    const app = createApp({
      env,
      bundles: __dirname,
      language: languageOf(env),
      notifier: dbusNotifier(env, unpacked(join(__dirname, 'icons', 'app.png'))),
      autostart:
        process.platform === 'linux' ? linuxAutostart(env, [process.execPath, ...runArgs]) : undefined,
      exit(refusals) {
        control.close();
        for (const refusal of refusals) say(refusal);
        resolve(refusals.length ? 1 : 0);
      },
    });
    control.serve(app.dispatch);
    guardProcess(app.dispatch);
    app.snapshot.watch(narrator());
  });
}
