// `clawtray update`: shows what updating OpenClaw, or undoing that, would do, and does it after a yes.
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { changeLines, changesHeading, planTitle, type Plan } from '../../common/wording/upgrade.ts';
import type { Call } from '../app.ts';
import { NotRunning } from '../control/client.ts';
import { yes, type CliCommand, type Invocation } from './command.ts';
import { indented, print, say } from './output.ts';
import { withStages } from './progress.ts';
import { confirm } from './prompt.ts';

const linesOf = (plan: Plan): string[] => [
  planTitle(plan),
  '',
  changesHeading(plan),
  ...indented(plan.changes.flatMap(changeLines)),
  '',
  ...plan.warnings.map((warning) => `! ${warning}`),
  ...plan.notes.map((note) => `  ${note}`),
];

/** The work is Clawtray's, and would go on without this command. So Ctrl-C asks it to stop. */
function shown<T>(call: Call, work: Promise<T>): Promise<T> {
  const cancel = (): void => void call('cancelUpgrade', {}).catch((error) => say(messageOf(error)));
  process.once('SIGINT', cancel);
  return withStages(call, t('Waiting for Clawtray…'), work, ({ upgrade }) => upgrade?.progress).finally(() =>
    process.off('SIGINT', cancel),
  );
}

/** In place of a plan, `planning` may give a sentence that says why there is nothing to do. */
async function confirmAndCarryOut(
  { call, flags }: Invocation,
  planning: Promise<Plan | string>,
): Promise<void> {
  const plan = await shown(call, planning);
  if (typeof plan === 'string') return print(plan);
  print(...linesOf(plan));
  await confirm(flags.yes === true);
  const outcome = await shown(call, call('carryOutUpgrade', { plan: plan.id })).catch((error) => {
    if (!(error instanceof NotRunning)) throw error;
    throw new NotRunning(
      t(
        'Clawtray is not running. If it had begun the update, it will finish or undo it when it next starts.',
      ),
    );
  });
  print('', ...outcome);
}

export const updateCommand: CliCommand = {
  about: () => t('Update OpenClaw, or undo the last update'),
  details: () => [
    t('Shows what the update would change, and asks. Then it makes a backup and updates.'),
    t('If the new release does not work, Clawtray goes back to the old one and the command exits with 1.'),
  ],
  examples: ['update', 'update --to 2026.9.6 --yes'],
  flags: { to: { value: 'VERSION', about: () => t('Install this release instead of the newest') }, yes },
  subcommands: {
    undo: {
      about: () => t('Go back to the release and the data from before the last update'),
      details: () => [t('Shows what would be lost, and asks.')],
      examples: ['update undo'],
      flags: { yes },
      run: (invocation) => confirmAndCarryOut(invocation, invocation.call('planUndoUpgrade', {})),
    },
  },
  run: (invocation) =>
    confirmAndCarryOut(
      invocation,
      invocation.call('planUpgrade', { to: invocation.flags.to as string | undefined }),
    ),
};
