// `clawtray access`: lists who and what can use the assistant, and keeps or revokes a grant.
import { t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import { provenanceLabel, removalLabel, type AccessRow } from '../../common/wording/access.ts';
import type { Removal } from '../features/access/record.ts';
import { indented, misuse, print, printList, say, type CliCommand, type Invocation } from './command.ts';

const usage = 'access [removed] [--json] | access keep [ID…] | access revoke ID | access ask-first [--undo]';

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
    from: provenanceLabel(provenance),
    origin: origin ?? null,
  }),
  asLines: ({ at, kind, title, group, origin }: Removal): string[] => [
    `${localTime(at)}  ${kind.padEnd(7)}  ${visible([title, group].filter(Boolean).join(', '))}`,
    ...indented([removalLabel(origin)]),
  ],
};

type Verb = { words: [number, number]; flag?: string; run(invocation: Invocation): Promise<number | void> };

const VERBS = new Map<string | undefined, Verb>()
  .set(undefined, {
    words: [0, 0],
    flag: 'json',
    async run({ call, flags }) {
      const { rows, problems } = await call('readAccess', {});
      return printList({ rows, problems, asJson, asLines, whenEmpty: t('Nothing has access.') }, flags);
    },
  })
  .set('removed', {
    words: [0, 0],
    flag: 'json',
    async run({ call, flags }) {
      const { removals: rows, problems } = await call('readAccess', {});
      return printList({ rows, problems, ...removed, whenEmpty: t('No removal is recorded.') }, flags);
    },
  })
  .set('keep', {
    words: [0, Infinity],
    async run({ call, words }) {
      const kept = await call('keepAccess', {
        grants: words.length ? words.map((id) => ({ id })) : undefined,
      });
      print(...(kept.length ? kept.map((title) => `${t('Kept')}: ${title}`) : [t('Nothing there is new.')]));
    },
  })
  .set('revoke', {
    words: [1, 1],
    async run({ call, words: [id] }) {
      const { title, notes } = await call('revokeAccess', { id: id! });
      print(`${t('Revoked')}: ${title}`);
      notes.forEach((note) => say(note));
    },
  })
  .set('ask-first', {
    words: [0, 0],
    flag: 'undo',
    async run({ call, flags }) {
      await call('askFirst', { undo: flags.undo === true });
      const { rows } = await call('readAccess', {});
      print(
        ...rows.filter(({ kind }) => kind === 'policy').map(({ title, detail }) => `${title}. ${detail}`),
      );
    },
  });

export const accessCommand: CliCommand = {
  usage,
  about: () => t('List who and what can use the assistant, or keep or revoke one of them'),
  flags: { json: 'boolean', undo: 'boolean' },
  words: [0, Infinity],
  async run({ call, words: [name, ...words], flags }) {
    const verb = VERBS.get(name);
    const fits = verb && words.length >= verb.words[0] && words.length <= verb.words[1];
    if (!fits || Object.keys(flags).some((flag) => flag !== verb.flag)) throw misuse(usage);
    return verb.run({ call, words, flags });
  },
};
