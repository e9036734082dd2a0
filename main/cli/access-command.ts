// `clawtray access`: lists who and what can use the assistant, and keeps or revokes a grant.
import { paragraph, t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import {
  approvalGapWords,
  provenanceLabel,
  removalLabel,
  type AccessRow,
} from '../../common/wording/access.ts';
import type { Removal } from '../features/access/record.ts';
import { json, type Argument, type CliCommand, type Commands } from './command.ts';
import { indented, print, printList, say } from './output.ts';

const detailOf = ({ detail, howToRevoke, warning }: AccessRow): string =>
  paragraph(detail, howToRevoke ?? warning);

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
      ...(unasked ? [t('To be asked before a command runs, run “clawtray access ask-first”.')] : []),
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

const grantId: Argument = { name: 'ID', about: () => t('The id of an entry in “clawtray access”') };

const subcommands: Commands = {
  keep: {
    about: () => t('Accept new access, so that it is no longer marked as new'),
    details: () => [t('Without an ID, all new access is accepted.')],
    examples: ['access keep'],
    args: [{ ...grantId, optional: true, many: true }],
    async run({ call, words: ids }) {
      const kept = await call('keepAccess', { grants: ids.length ? ids.map((id) => ({ id })) : undefined });
      if (!kept.length) return print(t('There is no new access to keep.'));
      print(...kept.map((title) => `${t('Kept')}: ${title}`));
    },
  },
  revoke: {
    about: () => t('Take access away from a sender, device, command or job'),
    examples: ['access revoke sender-3f9c2a71b0de'],
    args: [grantId],
    async run({ call, words: [id] }) {
      const { title, notes } = await call('revokeAccess', { id: id! });
      print(`${t('Revoked')}: ${title}`);
      notes.forEach((note) => say(note));
    },
  },
  removed: {
    about: () => t('List who and what has lost access, newest first'),
    examples: ['access removed'],
    flags: { json },
    async run({ call, flags }) {
      const { removals, problems } = await call('readAccess', {});
      const whenEmpty = t('Clawtray has not seen anyone or anything lose access.');
      return printList(removals, problems, { ...removed, whenEmpty }, flags);
    },
  },
  'ask-first': {
    about: () => t('Make the assistant ask you before it runs a command'),
    examples: ['access ask-first', 'access ask-first --undo'],
    flags: { undo: { about: () => t('Go back to the command policy that you had before') } },
    async run({ call, flags }) {
      await call('askFirst', { undo: flags.undo === true });
      const { rows, unanswered } = await call('readAccess', {});
      print(...rows.flatMap(({ kind, title, detail }) => (kind === 'policy' ? `${title}. ${detail}` : [])));
      for (const { channel, cause } of unanswered) say(approvalGapWords(channel, cause));
    },
  },
};

export const accessCommand: CliCommand = {
  about: () => t('List who and what can use the assistant, or revoke access'),
  details: () => [t('Exits with 1 if part of the list cannot be read.')],
  examples: ['access', 'access keep'],
  flags: { json },
  subcommands,
  async run({ call, flags }) {
    const { rows, problems } = await call('readAccess', {});
    const whenEmpty = t('Nobody and nothing has access to the assistant.');
    return printList(rows, problems, { asJson, asLines, whenEmpty }, flags);
  },
};
