// `clawtray inbox`, `approve`, `deny` and `answer`.
import { answerFromText, checkAnswers } from '../../common/answers.ts';
import { t } from '../../common/i18n.ts';
import type { Answer, Question } from '../../common/request.ts';
import type { Item } from '../features/inbox/inbox.ts';
import { UsageError, indented, print, printList, say, type CliCommand } from './command.ts';
import { keyboard } from './terminal.ts';
import { readSecret } from './prompt.ts';

function asJson({ id, kind, title, detail, expiresAt, review, error, facts, questions }: Item): object {
  return {
    id,
    kind,
    title,
    detail,
    expiresAt: expiresAt && new Date(expiresAt).toISOString(),
    review: review?.replaceAll('\n', ' ') ?? null,
    error: error ?? null,
    facts: facts.map(([label, value]) => ({ label, value })),
    questions: questions?.map(({ text, options, secret, multiSelect, freeText }) => ({
      text,
      options: options.map(({ label }) => label),
      secret,
      multiSelect,
      freeText,
    })),
  };
}

function questionLines({ text, options, multiSelect, hosts }: Question): string[] {
  const mark = multiSelect ? '[ ]' : '( )';
  return [
    text,
    ...options.map(({ label, description }) => `  ${mark} ${label}${description ? `: ${description}` : ''}`),
    ...(hosts ? [`${t('Hosts that may be sent it')}: ${hosts.join(', ') || t('none')}`] : []),
  ];
}

/** All that the window's card shows, since “approve” here stands in for reviewing it there. */
function asLines({ id, title, detail, review, error, facts, questions }: Item): string[] {
  const notes = [
    ...(questions?.flatMap(questionLines) ?? [detail]),
    ...facts.map(([label, value]) => `${label}: ${value}`),
    ...(review?.split('\n').map((reason) => `! ${reason}`) ?? []),
    ...(error ? [t('Failed: {reason}', { reason: error })] : []),
  ];
  return [`${id}  ${title}`, ...indented(notes)];
}

async function readAnswers(item: Item, questions: Question[], texts: string[]): Promise<Answer[]> {
  const count = questions.filter(({ secret }) => !secret).length;
  if (texts.length > count && count < questions.length)
    throw new UsageError(t('A secret is never taken from the arguments. Pipe it in on standard input.'));
  if (texts.length !== count) {
    const advice = t('Give one answer for each question: {count} in all.', { count });
    const quoting = t('Put quotes around an answer of several words, and commas between several options.');
    throw new UsageError([advice, quoting, ...asLines(item)].join('\n'));
  }
  if (count < questions.length && keyboard()) asLines(item).forEach((line) => say(line));
  const answers: Answer[] = [];
  for (const question of questions)
    answers.push(question.secret ? { text: await readSecret() } : answerFromText(question, texts.shift()!));
  checkAnswers(questions, answers);
  return answers;
}

export const inboxCommands: Record<string, CliCommand> = {
  inbox: {
    usage: 'inbox [--json]',
    about: () => t('List the waiting requests; exit 1 if some cannot be read'),
    flags: { json: 'boolean' },
    async run({ call, flags }) {
      const { items, problems } = await call('readInbox', {});
      return printList(items, problems, { asJson, asLines, whenEmpty: t('No requests waiting') }, flags);
    },
  },
  approve: {
    usage: 'approve ID',
    about: () => t('Approve a request'),
    words: [1, 1],
    async run({ call, words: [id] }) {
      await call('decide', { id: id!, verdict: 'approve' });
      print(t('Approved'));
    },
  },
  deny: {
    usage: 'deny ID',
    about: () => t('Deny a request, or skip a question'),
    words: [1, 1],
    async run({ call, words: [id] }) {
      await call('decide', { id: id!, verdict: 'deny' });
      print(id!.startsWith('question-') ? t('Skipped') : t('Denied'));
    },
  },
  answer: {
    usage: 'answer ID [TEXT…]',
    about: () => t('Answer a question with an option’s label or your own words; a secret comes from stdin'),
    words: [1, Infinity],
    unknownFlag: () =>
      t('Put “--” before an answer that starts with a dash. Pipe a secret in on standard input.'),
    async run({ call, words: [id, ...texts] }) {
      const item = await call('readRequest', { id: id! });
      // The core refuses to answer what is not a question, and says what to do with it.
      const answers = item.questions ? await readAnswers(item, item.questions, texts) : [];
      await call('answer', { id: id!, answers });
      print(t('Answered'));
      if (answers.some(({ text }, index) => text && item.questions![index]!.options.length))
        say(t('What matched no option was sent as your own words.'));
    },
  },
};
