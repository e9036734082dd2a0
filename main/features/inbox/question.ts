// Questions that an agent waits on: its `ask_user` tool, and the `secrets` tool's masked prompt.
import { z } from 'zod';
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
import type { Link } from '../../openclaw/connection/connection.ts';
import { optionalText, requestsFrom, type Fields } from './fields.ts';

const asked = z.object({
  questionId: z.string(),
  header: z.string().default(''),
  question: z.string(),
  url: optionalText,
  options: z.array(z.object({ label: z.string(), description: optionalText })).default([]),
  multiSelect: z.boolean().default(false),
  isOther: z.boolean().default(false),
  isSecret: z.boolean().default(false),
  secretStore: z
    .object({ name: z.string(), allowedHosts: z.array(z.string()).default([]), reason: optionalText })
    .nullish(),
  secretStoreExisting: z.object({ updatedAtMs: z.number(), updatedBy: optionalText }).nullish(),
});
const prompt = z.object({
  id: z.string(),
  questions: z.array(asked).min(1),
  agentId: optionalText,
  sessionKey: optionalText,
  expiresAtMs: z.number(),
});
type Asked = z.output<typeof asked>;
type Prompt = z.output<typeof prompt>;
const listing = z.object({ questions: z.unknown() });

export const QUESTION_FIELDS: Fields<Prompt> = {
  read: prompt,
  irrelevant: {
    'The gateway’s bookkeeping': ['runId', 'createdAtMs'],
    'Only waiting questions are listed': ['status', 'answers', 'resolvedBy'],
    'The gateway refuses any kind but “secret”': ['questions.secretStore.kind'],
  },
};

const WIDEST_BUTTON = 30;
const WIDEST_BUTTON_ROW = 56;
/** A question and its labels must be seen whole. The descriptions follow, for desktops with more room. */
const WIDEST_WITH_DESCRIPTIONS = 400;
/** The gateway sets no limit on a question or its options. */
const LONGEST_TEXT = 4000;
/** Storing a secret has the gateway resolve its references again. */
const RESOLVE_MS = 130_000;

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
  hosts: one.secretStore?.allowedHosts.map(visible),
});

function factsAbout({ url, secretStore, secretStoreExisting: existing }: Asked): Fact[] {
  const replaced =
    existing &&
    t('The value saved on {day} by {who}', {
      day: new Date(existing.updatedAtMs).toISOString().slice(0, 10),
      who: nameOf(existing.updatedBy ?? t('unknown')),
    });
  return factsOf(
    [t('Link'), url && shown(url)],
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
    secretStoreExisting && t('It replaces a saved value.'),
  ]
    .filter(Boolean)
    .join(' ');
}

/** Why a notification's buttons cannot answer it. */
function needsWindow(
  [first, ...others]: [Question, ...Question[]],
  detail: string,
  url?: string | null,
): string | undefined {
  const { text, options, secret, multiSelect } = first;
  const widths = options.map(({ label }) => widthOf(label));
  if (others.length) return t('It has {count} questions.', { count: others.length + 1 });
  if (secret) return t('It takes a secret, which the agent does not see.');
  if (multiSelect) return t('It takes any number of its options.');
  if (!options.length) return t('It takes an answer in your own words.');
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

function describePrompt({ questions: raw, agentId, sessionKey, expiresAtMs }: Prompt): RequestView {
  const questions = raw.map(questionOf) as [Question, ...Question[]];
  const agent = nameOf(agentId ?? t('An agent'));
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
      ...factsOf([t('Agent'), agent], [t('Conversation'), sessionKey && visible(clip(sessionKey, 200))]),
    ],
    expiresAt: expiresAtMs,
    review: needsWindow(questions, detail, raw[0]!.url),
  };
}

function replyTo({ questions }: Prompt, answers: Answer[]): object {
  checkAnswers(questions.map(questionOf), answers);
  const values = questions.map(({ questionId, options }, index) => {
    const { picks = [], text } = answers[index]!;
    return [questionId, [...picks.map((pick) => options[pick]!.label), ...(text ? [text] : [])]];
  });
  // The gateway allows a stored secret only as the sole question.
  const hosts = questions[0]!.secretStore && answers[0]!.hosts;
  return {
    answers: { answers: Object.fromEntries(values) },
    ...(hosts && { secretStoreAllowedHosts: hosts }),
  };
}

export async function listQuestions(link: Link): Promise<Request[]> {
  const { questions } = listing.parse(await link.request('question.list'));
  return requestsFrom(questions, QUESTION_FIELDS, (found) => ({
    ...describePrompt(found),
    key: [found],
    async decide({ verdict, answers = [] }) {
      const reply = verdict === 'deny' ? { cancel: true } : replyTo(found, answers);
      await link.request('question.resolve', { id: found.id, resolvedBy: 'Clawtray', ...reply }, RESOLVE_MS);
    },
  }));
}
