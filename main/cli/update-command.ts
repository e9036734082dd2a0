// `clawtray update`: shows what updating OpenClaw, or undoing that, would do, and does it after a yes.
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { changeLines, changesHeading, planTitle, type Plan } from '../../common/wording/upgrade.ts';
import type { Call } from '../app.ts';
import { NotRunning } from '../control/client.ts';
import { indented, misuse, print, say, withProgress, type CliCommand } from './command.ts';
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
  // A count that goes up would fill the terminal.
  return withProgress(call, work, ({ upgrade }) =>
    upgrade?.progress?.replace(/[:：] ?\D{0,4}\d.*/, '…'),
  ).finally(() => process.off('SIGINT', cancel));
}

export const updateCommand: CliCommand = {
  usage: 'update [--to VERSION] [--yes] | update undo [--yes]',
  about: () =>
    t('Update OpenClaw with a backup and a check, or go back to the release and the state from before'),
  flags: { to: 'string', yes: 'boolean' },
  words: [0, 1],
  async run({ call, words: [verb], flags }) {
    const to = flags.to as string | undefined;
    if (verb !== undefined && (verb !== 'undo' || to !== undefined)) throw misuse(this.usage);
    const plan = await shown(call, verb ? call('planUndoUpgrade', {}) : call('planUpgrade', { to }));
    if (typeof plan === 'string') return print(plan);
    print(...linesOf(plan));
    await confirm(flags.yes === true);
    const outcome = await shown(call, call('carryOutUpgrade', { plan: plan.id })).catch((error) => {
      if (!(error instanceof NotRunning)) throw error;
      throw new NotRunning(
        t('Clawtray is not running. If the update had begun, its next launch finishes or undoes it.'),
      );
    });
    print('', ...outcome);
  },
};
