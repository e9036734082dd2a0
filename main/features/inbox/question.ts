// Questions that an agent waits on: its `ask_user` tool, and the `secrets` tool's masked prompt.
import { checkAnswers } from '../../../common/answers.ts';
import { t } from '../../../common/i18n.ts';
import {
  MOST_BUTTONS,
  factsOf,
  tooLong,
  widthOf,
  type Answer,
  type Fact,
  type Question,
  type Request,
  type RequestView,
} from '../../../common/request.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import { isoTime } from '../../../common/time.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import type { Json } from '../../base/json.ts';
import {
  answerQuestion,
  listPendingQuestions,
  skipQuestion,
  type Asked,
  type Prompt,
} from '../../openclaw/api/questions.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { conversationInWords } from '../../openclaw/session-key.ts';
import { questionEnding } from './endings.ts';
import { askerName, requestsFrom } from './fields.ts';

const WIDEST_BUTTON = 30;
const WIDEST_BUTTON_ROW = 56;
/** A question and its labels must be seen whole. The descriptions follow, for desktops with more room. */
const WIDEST_WITH_DESCRIPTIONS = 400;
/** The gateway sets no limit on a question or its options. */
const LONGEST_TEXT = 4000;

const shown = (text: string): string => visible(clip(text, LONGEST_TEXT));

const questionOf = (one: Asked): Question => ({
  header: nameOf(one.header),
  text: shown(one.question),
  options: one.options.map(({ label, description }) => ({
    label: shown(label),
    description: description ? shown(description) : undefined,
  })),
  multiSelect: one.multiSelect,
  freeText: one.isOther || !one.options.length,
  secret: one.isSecret || Boolean(one.secretStore),
  optional: one.allowEmpty || undefined,
  hosts: one.secretStore?.allowedHosts.map(visible),
});

/** What an option answers with, where that is not what it says. */
const hiddenAnswerOf = ({ label, value, resourceUri }: Asked['options'][number]): string =>
  [value !== label && value, resourceUri !== value && resourceUri].filter(Boolean).join(' ');

function factsAbout(asked: Asked): Fact[] {
  const { url, options, defaultAnswers, secretStore, secretStoreExisting: existing } = asked;
  const labelOf = (answer: string): string => options.find(({ value }) => value === answer)?.label ?? answer;
  const replaced =
    existing &&
    t('The value saved on {day} by {who}', {
      day: isoTime(existing.updatedAtMs)?.slice(0, 10) ?? t('unknown'),
      who: nameOf(existing.updatedBy ?? t('unknown')),
    });
  return factsOf(
    [t('Link'), url && shown(url)],
    ...options.map((option): Fact => [
      t('“{option}” answers', { option: nameOf(option.label) }),
      shown(hiddenAnswerOf(option)),
    ]),
    [t('Suggested'), !questionOf(asked).secret && shown(defaultAnswers.map(labelOf).join(', '))],
    [t('Saved as'), secretStore && t('{name}, in OpenClaw’s own store', { name: shown(secretStore.name) })],
    [t('Replaces'), replaced],
    [t('The agent’s reason'), secretStore?.reason && shown(secretStore.reason)],
  );
}

/** A question on one line, with whatever its options' labels leave out. */
function inOneLine({ text, options, hosts }: Question, { url, secretStoreExisting }: Asked): string {
  const choices = options.map(({ label, description }) => (description ? `${label}: ${description}` : label));
  return [
    text,
    url && shown(url),
    options.some(({ description }) => description) && choices.join(' / '),
    hosts?.length && t('It may be sent to {hosts}.', { hosts: hosts.join(', ') }),
    secretStoreExisting && t('Your answer replaces a saved value.'),
  ]
    .filter(Boolean)
    .join(' ');
}

/** As `Dark mode` and `dark_mode` are. */
function isSameWord({ label, value, resourceUri }: Asked['options'][number]): boolean {
  const letters = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  return !resourceUri && letters(label) === letters(value ?? label);
}

/** Why a notification's buttons cannot answer it. */
function needsWindow(
  [first, ...others]: [Question, ...Question[]],
  detail: string,
  { url, resource, options: given }: Asked,
): string | undefined {
  const { text, options, secret, multiSelect } = first;
  const widths = options.map(({ label }) => widthOf(label));
  if (others.length) return t('It has {count} questions.', { count: others.length + 1 });
  if (resource != null)
    return t('It asks for a file or a folder, which only OpenClaw’s dashboard can attach.');
  if (secret) return t('It asks for a secret, which the agent will not see.');
  if (multiSelect) return t('You can choose more than one option.');
  if (!options.length) return t('It needs an answer in your own words.');
  // The gateway answers with the label's value, which the person would not have seen.
  if (given.some((option) => !isSameWord(option)))
    return t('The answer that is sent differs from the option’s label.');
  const fit =
    widthOf(detail) <= WIDEST_WITH_DESCRIPTIONS &&
    options.length <= MOST_BUTTONS &&
    Math.max(...widths) <= WIDEST_BUTTON &&
    widths.reduce((sum, width) => sum + width) <= WIDEST_BUTTON_ROW;
  return (
    tooLong(url ? `${text} ${url}` : text) ??
    (fit ? undefined : t('Its options do not fit on a notification.'))
  );
}

function describePrompt(
  { questions: raw, agentId, sessionKey }: Prompt,
  config: Json,
): Omit<RequestView, 'expiresAt'> {
  const questions = raw.map(questionOf) as [Question, ...Question[]];
  const agent = askerName(config, agentId);
  const detail = questions.map((question, index) => inOneLine(question, raw[index]!)).join(' — ');
  return {
    kind: 'question',
    title: questions.some(({ secret }) => secret)
      ? t('{agent} asks you for a secret', { agent })
      : t('{agent} has a question', { agent }),
    detail,
    questions,
    facts: [
      ...raw.flatMap(factsAbout),
      ...factsOf([t('Agent'), agent], [t('Conversation'), sessionKey && conversationInWords(sessionKey)]),
    ],
    review: needsWindow(questions, detail, raw[0]!),
  };
}

function valuesOf({ options, answerFormat }: Asked, { picks = [], text }: Answer): string[] {
  const typed = !text ? [] : answerFormat === 'lines' ? text.split(/\r?\n/).filter(Boolean) : [text];
  return [...picks.map((pick) => options[pick]!.value ?? options[pick]!.label), ...typed];
}

function answer(link: Link, { id, questions }: Prompt, answers: Answer[]): Promise<void> {
  checkAnswers(questions.map(questionOf), answers);
  const values = questions.map((asked, index) => [asked.questionId, valuesOf(asked, answers[index]!)]);
  // The gateway allows a stored secret only as the sole question.
  const hosts = questions[0]!.secretStore ? answers[0]!.hosts : undefined;
  return answerQuestion(link, id, Object.fromEntries(values), hosts);
}

export const listQuestions = async (link: Link, config: Json = null): Promise<Request[]> =>
  requestsFrom(await listPendingQuestions(link), {
    kind: 'question',
    describe: (found) => ({
      ...describePrompt(found, config),
      key: [found],
      expiresAt: toOurTime(link, found.expiresAtMs),
      lookUpEnding: () => questionEnding(link, found.id),
      decide: async ({ verdict, answers = [] }) =>
        verdict === 'deny' ? skipQuestion(link, found.id) : answer(link, found, answers),
    }),
    deny: (id) => skipQuestion(link, id),
  });
