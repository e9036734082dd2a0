// `clawtray drift`: shows, keeps or undoes changes to the config.
import { t } from '../../common/i18n.ts';
import { clip } from '../../common/text.ts';
import { auditNote, authorLabel, editToUndo, rejectedTitle } from '../../common/wording/drift.ts';
import type { Change } from '../features/drift/changes.ts';
import { indented, misuse, print, printJson, type CliCommand } from './command.ts';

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

const rejectionLines = ({ state, issues }: { state: string; issues: string[] }): string[] =>
  issues.length ? [rejectedTitle(state === 'changed'), ...indented(issues)] : [];

export const driftCommand: CliCommand = {
  usage: 'drift [--json] | drift accept|revert [PATH|ID…]',
  about: () => t('Show what changed in the config (exit 1 unless clean), or keep or undo it'),
  flags: { json: 'boolean' },
  words: [0, Infinity],
  async run({ call, words: [verb, ...paths], flags }) {
    if (verb !== undefined && verb !== 'accept' && verb !== 'revert') throw misuse(this.usage);
    const report = await call('readDrift', {});
    const { state, revision, changes, count, problem, audit, readOnly, issues } = report;
    if (verb) {
      if (state === 'clean' && !paths.length)
        return print(t('Nothing has changed'), ...rejectionLines(report));
      await call(verb === 'accept' ? 'acceptDrift' : 'revertDrift', { revision, paths });
      print(verb === 'accept' ? t('Kept') : t('Reverted'));
      return print(...rejectionLines(await call('readDrift', {})));
    }
    if (flags.json)
      printJson({ state, changes, count, problem, audit: audit?.state ?? null, readOnly, issues });
    else if (problem || !count) print(problem ?? t('Nothing has changed'), ...rejectionLines(report));
    else {
      for (const change of changes) {
        const hasTwin = changes.some(({ id, path }) => id !== change.id && path === change.path);
        print(...linesOf(change, hasTwin, readOnly !== null));
      }
      if (count > changes.length) print(t('{count} more…', { count: count - changes.length }));
      print(
        ...[audit && auditNote(audit), readOnly].filter((note) => note !== null),
        ...rejectionLines(report),
      );
    }
    return state === 'clean' ? 0 : 1;
  },
};
