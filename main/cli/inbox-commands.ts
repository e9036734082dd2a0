// `clawtray inbox`, `approve`, `deny` and `answer`.
import { answerFromText, checkAnswers } from '../../common/answers.ts';
import { t } from '../../common/i18n.ts';
import type { Answer, Question } from '../../common/request.ts';
import type { Item } from '../features/inbox/inbox.ts';
import { UsageError, json, type Argument, type Commands } from './command.ts';
import { indented, print, printList, say } from './output.ts';
import { readSecret } from './prompt.ts';
import { keyboard } from './terminal.ts';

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
    ...(hosts ? [`${t('Hosts that may receive the secret')}: ${hosts.join(', ') || t('none')}`] : []),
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
    throw new UsageError(
      t(
        'Do not give a secret as an argument, where other programs can read it. Type it when asked, or pipe it to standard input.',
      ),
    );
  if (texts.length !== count) {
    const advice = t('Give one answer for each question. This request needs {count}.', { count });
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

const requestId: Argument = { name: 'ID', about: () => t('The whole id of a request in “clawtray inbox”') };

export const inboxCommands: Commands = {
  inbox: {
    about: () => t('List the requests that are waiting for your decision'),
    details: () => [t('Exits with 1 if part of the list cannot be read.')],
    examples: ['inbox'],
    flags: { json },
    async run({ call, flags }) {
      const { items, problems } = await call('readInbox', {});
      return printList(items, problems, { asJson, asLines, whenEmpty: t('No requests waiting') }, flags);
    },
  },
  approve: {
    about: () => t('Approve a request'),
    details: () => [t('There is no further confirmation, so read the request in “clawtray inbox” first.')],
    examples: ['approve exec-3f9c2a71b0de'],
    args: [requestId],
    async run({ call, words: [id] }) {
      await call('decide', { id: id!, verdict: 'approve' });
      print(t('Approved'));
    },
  },
  deny: {
    about: () => t('Deny a request, or skip a question'),
    examples: ['deny dm-3f9c2a71b0de'],
    args: [requestId],
    async run({ call, words: [id] }) {
      await call('decide', { id: id!, verdict: 'deny' });
      print(id!.startsWith('question-') ? t('Skipped') : t('Denied'));
    },
  },
  answer: {
    about: () => t('Answer a question from the assistant'),
    details: () => [
      t('Put quotes around an answer of several words, and commas between several options.'),
      t('If the question asks for a secret, type it when asked, or pipe it to standard input.'),
    ],
    examples: ['answer question-3f9c2a71b0de Staging', 'answer question-3f9c2a71b0de "Wait until Monday"'],
    args: [
      requestId,
      {
        name: 'TEXT',
        about: () => t('One for each question: an option’s label, or your own words'),
        optional: true,
        many: true,
      },
    ],
    secretAdvice: () =>
      t('Put “--” before an answer that starts with a dash. Pipe a secret to standard input.'),
    async run({ call, words: [id, ...texts] }) {
      const item = await call('readRequest', { id: id! });
      // The core refuses to answer what is not a question, and says what to do with it.
      const answers = item.questions ? await readAnswers(item, item.questions, texts) : [];
      await call('answer', { id: id!, answers });
      print(t('Answered'));
      if (answers.some(({ text }, index) => text && item.questions![index]!.options.length))
        say(t('Your answer matched none of the options, so it was sent as free text.'));
    },
  },
};
