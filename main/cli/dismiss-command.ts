// `clawtray dismiss`: the Dismiss button of a problem, for a computer without a window.
import { t } from '../../common/i18n.ts';
import { buttonsOf, type Problem } from '../../common/problems.ts';
import { nameOf } from '../../common/text.ts';
import type { CliCommand } from './command.ts';
import { print } from './output.ts';

export const dismissalOf = (problem: Problem): object | undefined =>
  buttonsOf(problem).find(({ command }) => command.name === 'dismissProblem')?.command.args;

export const dismissCommand: CliCommand = {
  about: () => t('Dismiss a problem with a run or a job'),
  details: () => [t('The problem is listed again if it happens again.')],
  examples: ['dismiss run-failed'],
  args: [{ name: 'ID', about: () => t('The id of a problem in “clawtray status --json”') }],
  async run({ call, words: [id] }) {
    const problems = (await call('snapshot', {})).problems.filter(dismissalOf);
    const problem = problems.find((one) => one.id === id);
    if (!problem) {
      const ids = problems.map((one) => one.id).join(', ');
      throw new Error(
        ids
          ? t('“{id}” is not a problem that can be dismissed. You can dismiss: {ids}.', {
              id: nameOf(id!),
              ids,
            })
          : t('No problem can be dismissed right now.'),
      );
    }
    await call('dismissProblem', dismissalOf(problem) as { subjects: string[] });
    print(t('Dismissed: {title}', { title: problem.title }));
  },
};
