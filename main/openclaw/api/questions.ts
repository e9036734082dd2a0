// Questions that an agent waits on: its `ask_user` tool, the `secrets` tool's masked prompt, and forms.
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { pendingOf, type Fields, type Pending } from './request-fields.ts';
import { json, strictText, text } from './shapes.ts';

const option = z.object({
  label: z.string(),
  description: strictText,
  /** What choosing it answers, in place of the label. */
  value: strictText,
  resourceUri: strictText,
});
const asked = z.object({
  questionId: z.string(),
  header: z.string().default(''),
  question: z.string(),
  url: strictText,
  options: z.array(option).default([]),
  multiSelect: z.boolean().default(false),
  isOther: z.boolean().default(false),
  isSecret: z.boolean().default(false),
  /** It is one field of a form. */
  presentation: z.literal('form').nullish(),
  /** It asks for a file or a folder. */
  resource: json.optional(),
  /** Each line of the person's words is an answer. */
  answerFormat: z.literal('lines').nullish(),
  allowEmpty: z.boolean().default(false),
  defaultAnswers: z.array(z.string()).default([]),
  secretStore: z
    .object({
      name: z.string(),
      /** The agent may be able to read a value of any other kind. */
      kind: z.literal('secret').nullish(),
      allowedHosts: z.array(z.string()).default([]),
      reason: strictText,
    })
    .nullish(),
  secretStoreExisting: z.object({ updatedAtMs: z.number(), updatedBy: strictText }).nullish(),
});
const prompt = z.object({
  id: z.string(),
  questions: z.array(asked).min(1),
  agentId: strictText,
  sessionKey: strictText,
  expiresAtMs: z.number(),
});
export type Asked = z.output<typeof asked>;
export type Prompt = z.output<typeof prompt>;

export const QUESTION_FIELDS: Fields<Prompt> = {
  read: prompt,
  irrelevant: {
    'The gateway’s bookkeeping': ['runId', 'createdAtMs', 'incarnation'],
    'Only waiting questions are listed': ['status', 'answers', 'resolvedBy'],
    'They illustrate an option, and are not part of the answer': [
      'questions.options.thumbnail',
      'questions.options.preview',
    ],
  },
};

const list = method({
  name: 'question.list',
  reply: z.object({ questions: pendingOf(QUESTION_FIELDS, 'id') }),
});
const record = z.object({ status: z.string(), resolvedBy: text });
const get = method({ name: 'question.get', params: ['id'], reply: z.object({ question: record }) });
const resolve = method({
  name: 'question.resolve',
  params: ['id', 'resolvedBy', 'answers', 'cancel', 'secretStoreAllowedHosts'],
  // Storing a secret has the gateway resolve its references again.
  timeoutMs: 130_000,
});

export const canListQuestions = list.isOffered;
export const onQuestionsChanged = hint('question.requested', 'question.resolved');

export const listPendingQuestions = async (link: Link): Promise<Pending<Prompt>> =>
  (await list(link)).questions;

/** The gateway keeps one for a short while after it has ended. */
export const readQuestion = async (link: Link, id: string): Promise<z.output<typeof record>> =>
  (await get(link, { id })).question;

/** `answers` are by the questions' ids. `hosts` may be sent a secret that is stored. */
export const answerQuestion = (
  link: Link,
  id: string,
  answers: Record<string, string[]>,
  hosts?: string[],
): Promise<void> =>
  resolve(link, { id, resolvedBy: 'Clawtray', answers: { answers }, secretStoreAllowedHosts: hosts });

export const skipQuestion = (link: Link, id: string): Promise<void> =>
  resolve(link, { id, resolvedBy: 'Clawtray', cancel: true });
