// `clawtray drift`: shows, keeps or undoes changes to the config.
import { t } from '../../common/i18n.ts';
import { misuse, print, printJson, type CliCommand } from './command.ts';

const usage = 'drift [--json] | drift accept|revert [PATH…]';

export const driftCommand: CliCommand = {
  usage,
  about: () => t('Show what changed in the config (exit 1 unless clean), or keep or undo it'),
  flags: { json: 'boolean' },
  words: [0, Infinity],
  async run({ call, words: [verb, ...paths], flags }) {
    if (verb !== undefined && verb !== 'accept' && verb !== 'revert') throw misuse(usage);
    const { state, revision, changes, count, problem } = await call('readDrift', {});
    if (verb) {
      if (state === 'clean' && !paths.length) return print(t('Nothing has changed'));
      await call(verb === 'accept' ? 'acceptDrift' : 'revertDrift', { revision, paths });
      return print(verb === 'accept' ? t('Kept') : t('Reverted'));
    }
    if (flags.json) printJson({ state, changes, count, problem });
    else if (problem || !count) print(problem ?? t('Nothing has changed'));
    else {
      for (const { path, before, after, sentence, severity, restart } of changes) {
        const values = `${before ?? t('(not set)')} → ${after ?? t('(not set)')}`;
        print(
          `${severity.padEnd(8)}  ${path}: ${values}`,
          `          ${sentence}${restart ? ` (${t('Needs a restart')})` : ''}`,
        );
      }
      if (count > changes.length) print(t('{count} more…', { count: count - changes.length }));
    }
    return state === 'clean' ? 0 : 1;
  },
};
