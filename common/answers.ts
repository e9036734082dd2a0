// Answers to an agent's questions: reading typed ones, checking them, and wording them for History.
import { t } from './i18n.ts';
import type { Answer, Question } from './request.ts';
import { clip, visible } from './text.ts';

function optionNamed({ options }: Question, typed: string): number {
  const labels = options.map(({ label }) => label.trim());
  const wanted = visible(typed.trim());
  const exact = labels.indexOf(wanted);
  // OpenClaw has the agent add that word to the label that it prefers.
  const loosely = (label: string): string => label.toLowerCase().replace(/ \(recommended\)$/, '');
  return exact >= 0 ? exact : labels.findIndex((label) => loosely(label) === loosely(wanted));
}

/** An option's label, several parted by commas where the question takes several, or the person's own words. */
export function answerFromText(question: Question, typed: string): Answer {
  const parts = question.multiSelect ? typed.split(',') : [typed];
  const mostParts = Math.max(1, ...question.options.map(({ label }) => label.split(',').length));
  const picks = new Set<number>();
  const words: string[] = [];
  while (parts.length) {
    // A label may hold commas itself, so the longest run of parts that names one wins.
    let count = Math.min(mostParts, parts.length);
    const pickOf = (): number => optionNamed(question, parts.slice(0, count).join(','));
    while (count > 1 && pickOf() < 0) count--;
    if (pickOf() >= 0) picks.add(pickOf());
    else words.push(parts[0]!);
    parts.splice(0, count);
  }
  return { picks: [...picks], text: words.join(',').trim() || undefined };
}

/** Its errors never quote an answer, which may be a secret. */
export function checkAnswers(questions: Question[], answers: Answer[]): void {
  if (answers.length !== questions.length)
    throw new Error(t('There are {count} questions. Give one answer for each.', { count: questions.length }));
  for (const [index, { text, options, multiSelect, freeText, optional }] of questions.entries()) {
    const { picks = [], text: words } = answers[index]!;
    const slots = {
      question: clip(text, 80),
      options: options.map(({ label }) => clip(label, 60)).join(' / '),
    };
    const given = picks.length + (words?.trim() ? 1 : 0);
    if (!given && !optional)
      throw new Error(t('“{question}” has no answer. Give one, or skip the question.', slots));
    if (picks.some((pick) => !options[pick]) || (words && !freeText))
      throw new Error(t('“{question}” must be answered with one of its options: {options}', slots));
    if (given > 1 && !multiSelect) throw new Error(t('“{question}” allows only one answer.', slots));
  }
}

export const answersInWords = (questions: Question[], answers: Answer[]): string =>
  questions
    .map(({ text, options, secret }, index) => {
      if (secret) return text;
      const { picks = [], text: words } = answers[index] ?? {};
      const given = [...picks.map((pick) => options[pick]?.label), words && visible(words)];
      return `${clip(text, 120)} → ${given.filter(Boolean).join(', ')}`;
    })
    .join('\n');
