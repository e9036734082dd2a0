// `clawtray access`: lists who and what can use the assistant, and keeps or revokes a grant.
import { t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import {
  approvalGapWords,
  provenanceLabel,
  removalLabel,
  type AccessRow,
} from '../../common/wording/access.ts';
import type { Removal } from '../features/access/record.ts';
import { indented, misuse, print, printList, say, type CliCommand } from './command.ts';

const detailOf = ({ detail, howToRevoke, warning }: AccessRow): string =>
  [detail, howToRevoke ?? warning].filter(Boolean).join(' ');

function asJson(row: AccessRow): object {
  const { id, kind, title, since, isNew, revocable, from, group } = row;
  const fields = { id, kind, title, detail: detailOf(row), since: isoTime(since), new: isNew, revocable };
  return { ...fields, from, group: group ?? null };
}

function asLines(row: AccessRow): string[] {
  const { id, title, since, from, isNew, unasked } = row;
  return [
    [id.padEnd(20), isNew && `[${t('New')}]`, title].filter(Boolean).join('  '),
    ...indented([
      detailOf(row),
      `${t('Since {when}.', { when: localTime(since) })} ${from}`.trim(),
      ...(unasked ? [t('“clawtray access ask-first” has it ask you.')] : []),
    ]),
  ];
}

/** The text comes from a file that any of the person's programs could have written. */
const removed = {
  asJson: ({ at, kind, title, group, since, provenance, origin }: Removal): object => ({
    at: isoTime(at),
    kind,
    title,
    group: group ?? null,
    since: isoTime(since),
    from: provenanceLabel(provenance, kind),
    origin: origin ?? null,
  }),
  asLines: ({ at, kind, title, group, ...how }: Removal): string[] => [
    `${localTime(at)}  ${kind.padEnd(7)}  ${visible([title, group].filter(Boolean).join(', '))}`,
    ...indented([removalLabel(how)]),
  ],
};

export const accessCommand: CliCommand = {
  usage: 'access [removed] [--json] | access keep [ID…] | access revoke ID | access ask-first [--undo]',
  about: () => t('List who and what can use the assistant, or keep or revoke one of them'),
  flags: { json: 'boolean', undo: 'boolean' },
  words: [0, Infinity],
  async run({ call, words: [verb, ...ids], flags }) {
    const flagsWithin = (...allowed: string[]): boolean =>
      Object.keys(flags).every((flag) => allowed.includes(flag));
    if (verb === undefined && flagsWithin('json')) {
      const { rows, problems } = await call('readAccess', {});
      return printList(rows, problems, { asJson, asLines, whenEmpty: t('Nothing has access.') }, flags);
    } else if (verb === 'removed' && !ids.length && flagsWithin('json')) {
      const { removals, problems } = await call('readAccess', {});
      return printList(removals, problems, { ...removed, whenEmpty: t('No removal is recorded.') }, flags);
    } else if (verb === 'keep' && flagsWithin()) {
      const kept = await call('keepAccess', { grants: ids.length ? ids.map((id) => ({ id })) : undefined });
      print(...(kept.length ? kept.map((title) => `${t('Kept')}: ${title}`) : [t('Nothing there is new.')]));
    } else if (verb === 'revoke' && ids.length === 1 && flagsWithin()) {
      const { title, notes } = await call('revokeAccess', { id: ids[0]! });
      print(`${t('Revoked')}: ${title}`);
      notes.forEach((note) => say(note));
    } else if (verb === 'ask-first' && !ids.length && flagsWithin('undo')) {
      await call('askFirst', { undo: flags.undo === true });
      const { rows, unanswered } = await call('readAccess', {});
      print(...rows.flatMap(({ kind, title, detail }) => (kind === 'policy' ? `${title}. ${detail}` : [])));
      for (const { channel, cause } of unanswered) say(approvalGapWords(channel, cause));
    } else throw misuse(this.usage);
  },
};
