// `clawtray drift`: shows, keeps or undoes changes to the config.
import { t } from '../../common/i18n.ts';
import { clip } from '../../common/text.ts';
import { auditNote, authorLabel, editToUndo, rejectedTitle } from '../../common/wording/drift.ts';
import type { Change } from '../features/drift/changes.ts';
import { json, type CliCommand } from './command.ts';
import { indented, print, printJson } from './output.ts';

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

const decision = (
  name: 'acceptDrift' | 'revertDrift',
  done: () => string,
): Pick<CliCommand, 'details' | 'args' | 'run'> => ({
  details: () => [t('Without a PATH or an ID, this applies to every change.')],
  args: [
    {
      name: 'PATH|ID',
      about: () => t('A setting or a section of the config, or the id of a change'),
      optional: true,
      many: true,
    },
  ],
  async run({ call, words: paths }) {
    const report = await call('readDrift', {});
    if (report.state === 'clean' && !paths.length)
      return print(t('Nothing has changed'), ...rejectionLines(report));
    await call(name, { revision: report.revision, paths });
    print(done());
    print(...rejectionLines(await call('readDrift', {})));
  },
});

export const driftCommand: CliCommand = {
  about: () => t('Show changes to OpenClaw’s config, and keep or undo them'),
  details: () => [
    t('Compares the config with the version that you last accepted.'),
    t('Exits with 1 if the config has changed, is invalid or is missing.'),
  ],
  examples: ['drift', 'drift revert gateway.bind'],
  flags: { json },
  subcommands: {
    accept: {
      about: () => t('Keep changes to the config'),
      examples: ['drift accept', 'drift accept logging.level'],
      ...decision('acceptDrift', () => t('The changes were kept.')),
    },
    revert: {
      about: () => t('Undo changes to the config'),
      examples: ['drift revert', 'drift revert gateway.bind'],
      ...decision('revertDrift', () => t('The changes were undone.')),
    },
  },
  async run({ call, flags }) {
    const report = await call('readDrift', {});
    const { state, changes, count, problem, audit, readOnly, issues } = report;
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
