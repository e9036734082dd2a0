// Offers a newer Clawtray, in a package that was built with an update feed.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { observable } from '../../../common/observable.ts';
import { button } from '../../../common/problems.ts';
import type { UpdateState, Updates } from '../../base/host.ts';
import { desktopCommand } from '../declare.ts';
import type { Deps, Feature, ProblemOf } from '../feature.ts';

type UpdatesCommands = ReturnType<typeof updatesCommands>;

/** `update` is null when this build has no feed. */
export function selfUpdateFeature({
  host: { updates },
}: Deps<'host'>): Feature<{ update: UpdateState | null }, UpdatesCommands> {
  return {
    state: { update: updates?.state ?? observable(null) },
    commands: updatesCommands(updates),
    problems: () => updatesProblems(updates?.state.get().version),
    // The feed belongs to the shell, which outlives the features so that it can install.
    stop() {},
  };
}

function updatesCommands(updates: Updates | undefined) {
  return {
    update: desktopCommand({
      args: z.strictObject({ verb: z.enum(['check', 'install']) }),
      async run({ verb }): Promise<void> {
        if (!updates) throw new Error(t('This build of Clawtray cannot update itself.'));
        // With none on offer, installing says that there is none, which has to be looked up first.
        if (verb === 'install' && !updates.state.get().version) await updates.check();
        await updates[verb]();
      },
    }),
  };
}

function updatesProblems(version: string | null | undefined): ProblemOf<UpdatesCommands>[] {
  if (!version) return [];
  return [
    {
      id: 'update-available',
      severity: 'advice',
      title: t('Clawtray {version} is available', { version }),
      cause: t('Updating restarts Clawtray only. The gateway keeps running.'),
      fix: button('update', t('Update'), 'update', { verb: 'install' }),
      route: { page: 'settings' },
      notice: { key: `update:${version}` },
    },
  ];
}
