// `clawtray dismiss`: the Dismiss button of a problem, for a computer without a window.
import { t } from '../../common/i18n.ts';
import { buttonsOf, type Problem } from '../../common/problems.ts';
import { nameOf } from '../../common/text.ts';
import { print, type CliCommand } from './command.ts';

export const dismissalOf = (problem: Problem): object | undefined =>
  buttonsOf(problem).find(({ command }) => command.name === 'dismissProblem')?.command.args;

export const dismissCommand: CliCommand = {
  usage: 'dismiss ID',
  about: () => t('End a problem of a run or a job that nothing will disprove; “status --json” has its id'),
  words: [1, 1],
  async run({ call, words: [id] }) {
    const problems = (await call('snapshot', {})).problems.filter(dismissalOf);
    const problem = problems.find((one) => one.id === id);
    if (!problem) {
      const ids = problems.map((one) => one.id).join(', ') || t('none');
      throw new Error(
        t('“{id}” is no problem that can be dismissed. Those are: {ids}.', { id: nameOf(id!), ids }),
      );
    }
    await call('dismissProblem', dismissalOf(problem) as { subjects: string[] });
    print(t('Dismissed: {title}', { title: problem.title }));
  },
};
