// `clawtray drift`: shows, keeps or undoes changes to the config.
import { t } from '../../common/i18n.ts';
import { clip } from '../../common/text.ts';
import { auditNote, authorLabel, editToUndo } from '../../common/wording/drift.ts';
import type { Change } from '../features/drift/changes.ts';
import { misuse, print, printJson, type CliCommand } from './command.ts';

function linesOf(change: Change, needsId: boolean, isManaged: boolean): string[] {
  const { id, path, before, after, items, sentence, severity, restart, help, by, finding } = change;
  const isListed = items !== null && items.added.length + items.removed.length > 0;
  const values = `${before ?? t('(not set)')} → ${after ?? t('(not set)')}`;
  // In a list of arguments, the neighbours say what an item means.
  const isShort =
    values.length <= 200 && !values.includes('…') && (values.split(',').length <= 10 || /args$/i.test(path));
  const notes = [
    `${sentence}${restart ? ` (${t('Needs a restart')})` : ''}`,
    ...(isListed && !isShort
      ? [...items.removed.map((item) => `- ${item}`), ...items.added.map((item) => `+ ${item}`)]
      : []),
    help && clip(help.split('. ')[0]!, 200),
    finding && `${finding.checkId}: ${finding.detail}`,
    by && authorLabel(by.source),
    isManaged && editToUndo(change),
  ].filter(Boolean);
  const head = `${severity.padEnd(8)}  ${path}${needsId ? ` (${id})` : ''}${isListed && !isShort ? '' : `: ${values}`}`;
  return [head, ...notes.map((note) => `          ${note}`)];
}

export const driftCommand: CliCommand = {
  usage: 'drift [--json] | drift accept|revert [PATH|ID…]',
  about: () => t('Show what changed in the config (exit 1 unless clean), or keep or undo it'),
  flags: { json: 'boolean' },
  words: [0, Infinity],
  async run({ call, words: [verb, ...paths], flags }) {
    if (verb !== undefined && verb !== 'accept' && verb !== 'revert') throw misuse(this.usage);
    const { state, revision, changes, count, problem, audit, readOnly } = await call('readDrift', {});
    if (verb) {
      if (state === 'clean' && !paths.length) return print(t('Nothing has changed'));
      await call(verb === 'accept' ? 'acceptDrift' : 'revertDrift', { revision, paths });
      return print(verb === 'accept' ? t('Kept') : t('Reverted'));
    }
    if (flags.json) printJson({ state, changes, count, problem, audit: audit?.state ?? null, readOnly });
    else if (problem || !count) print(problem ?? t('Nothing has changed'));
    else {
      for (const change of changes) {
        const hasTwin = changes.some(({ id, path }) => id !== change.id && path === change.path);
        print(...linesOf(change, hasTwin, readOnly !== null));
      }
      if (count > changes.length) print(t('{count} more…', { count: count - changes.length }));
      print(...[audit && auditNote(audit), readOnly].filter((note) => note !== null));
    }
    return state === 'clean' ? 0 : 1;
  },
};
