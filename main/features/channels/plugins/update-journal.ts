// A plugin's update as an operation. A release that was cut off before it had been checked gives way to the earlier one.
import { join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../../common/i18n.ts';
import { watchPart } from '../../../../common/observable.ts';
import { stepToRun } from '../../../../common/problems.ts';
import { nameOf } from '../../../../common/text.ts';
import { storedValue } from '../../../base/stored.ts';
import { isConnected } from '../../../openclaw/connection/connection.ts';
import { workerSchema, type Operation } from '../../../runtime/operation.ts';
import type { ChannelsDeps } from '../index.ts';
import { installingPlugin, type Installer } from './installer.ts';
import type { Inventory } from './inventory.ts';

const journal = z.object({
  id: z.string(),
  label: z.string(),
  package: z.string(),
  /** The release to go back to. Null where that did not work either, and OpenClaw may refuse it. */
  from: z.string().nullable(),
});
const record = z.object({ journal: journal.nullable(), worker: workerSchema });
type PluginJournal = z.output<typeof journal>;

export function openUpdateJournal(
  deps: ChannelsDeps,
  inventory: Inventory,
  installer: Installer,
): Operation<PluginJournal> {
  const { profileHome, alerts, gateway, services } = deps;
  const file = storedValue(join(profileHome, 'plugin-update.json'), record, { journal: null }, alerts.warn);
  // One that is starting might load the release that is being taken away.
  const isReady = (): boolean =>
    isConnected(gateway.link) || (services.statusOf('gateway')?.state ?? 'starting') !== 'starting';

  const operation = deps.operations.add<PluginJournal>({
    id: 'plugin-update-unfinished',
    turn: installingPlugin,
    file,
    journal: {
      get: () => ('target' in gateway ? null : file.get().journal),
      set: (next) => file.update({ journal: next }),
    },
    isReady,
    async settle(task, { id, label, package: name, from }) {
      async function isBack(): Promise<boolean> {
        await inventory.refresh();
        const { plugins, problem } = inventory.state.get();
        if (problem) throw new Error(problem);
        return plugins.some((plugin) => plugin.id === id && plugin.version === from);
      }
      if (!from || (await isBack())) return;
      const version = nameOf(from);
      const words = t('Reinstalling {version}…', { version });
      await installer.shown(words, () => installer.update(id, `${name}@${from}`, task));
      if (!(await isBack())) throw new Error(t('OpenClaw did not install {version}.', { version }));
      const title = t('The update of the {label} plugin failed', { label });
      alerts.raise(
        title,
        t('The update was interrupted, so {version} was reinstalled.', { version }),
        'channels',
      );
    },
    describe: ({ label }) => ({
      title: t('The update of the {label} plugin is unfinished', { label }),
      nextStep: stepToRun('clawtray restart gateway'),
      route: { page: 'channels' },
    }),
  });
  watchPart(services.state, isReady, operation.retry);
  watchPart(gateway.link.state, () => isConnected(gateway.link), operation.retry);
  return operation;
}
