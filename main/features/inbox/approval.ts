// What command, plugin and system-agent approvals have in common.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { factsOf, reviewFor, type Reason, type Request, type RequestView } from '../../../common/request.ts';
import { clip, namesOf, visible } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { optionalText } from './fields.ts';
import { describeScope, scopeSchema } from './scope.ts';

export const approvalRequest = z.object({
  agentId: optionalText,
  sessionKey: optionalText,
  turnSourceChannel: optionalText,
  turnSourceTo: optionalText,
  allowedDecisions: z.array(z.string()).nullish(),
  scope: scopeSchema.optional(),
});

export interface Approval<T = z.output<typeof approvalRequest>> {
  id: string;
  expiresAtMs: number;
  request: T;
}

export const approvalOf = <T extends z.ZodType>(request: T): z.ZodType<Approval<z.output<T>>> =>
  z.object({ id: z.string(), expiresAtMs: z.number(), request }) as never;

export const IRRELEVANT_TO_APPROVALS = {
  'The gateway’s bookkeeping': [
    'approvalKind',
    'createdAtMs',
    'request.sessionId',
    'request.runId',
    'request.toolCallId',
  ],
  'Where in the chat the gateway posts its own prompt': [
    'request.turnSourceAccountId',
    'request.turnSourceThreadId',
  ],
};

/** How the gateway writes a line break or an invisible character. */
export const ESCAPED = /\\u\{([0-9A-F]{1,6})\}/g;
/** What it leaves in place of anything that looks like a secret, or that it cuts off. */
const MASKED = /…|\*\*\*|<redacted|__OPENCLAW_REDACTED__|full text suppressed\]/;

export const isMasked = (text: string): boolean => MASKED.test(text);

/** Why text from the gateway is not what was really asked. The gateway sends no flag for that, only the marks. */
export const alterationsIn = (text: string): Reason[] => [
  text.search(ESCAPED) >= 0 && t('It has line breaks or hidden characters.'),
  isMasked(text) && t('Part of it was masked or cut before it reached Clawtray, and could be anything.'),
];

const outcome = z.object({ applied: z.boolean() });

/** Completes one kind's view with what any approval can carry, and the way to answer it. */
export function answerable(
  link: Link,
  kind: 'exec' | 'plugin' | 'system-agent',
  { id, expiresAtMs, request }: Approval,
  view: Omit<RequestView, 'expiresAt'>,
): Request {
  const { sessionKey, turnSourceChannel, turnSourceTo } = request;
  const allowed = request.allowedDecisions ?? ['allow-once', 'allow-always', 'deny'];
  const once = allowed.includes('allow-once');
  const { effect, review } = describeScope(request.scope);
  return {
    ...view,
    key: [kind, id, expiresAtMs, request],
    effect,
    detail: effect ? `${effect} — ${view.detail}` : view.detail,
    facts: [
      ...view.facts,
      ...factsOf(
        [t('Conversation'), sessionKey && visible(clip(sessionKey, 200))],
        [t('Started from'), namesOf(turnSourceChannel, turnSourceTo)],
      ),
    ],
    review: reviewFor(
      review,
      ...alterationsIn(effect ?? ''),
      ...(view.review?.split('\n') ?? []),
      !once && t('It cannot be approved just once.'),
    ),
    expiresAt: expiresAtMs,
    offers: { once, always: allowed.includes('allow-always') },
    async decide({ verdict, always }) {
      const decision = verdict === 'deny' ? 'deny' : always ? 'allow-always' : 'allow-once';
      if (!allowed.includes(decision))
        throw new Error(t('This request does not allow the answer “{decision}”.', { decision }));
      if (!link.has('approval.resolve'))
        return void (await link.request(`${kind}.approval.resolve`, { id, decision }));
      // The first answer wins, and a later one is reported as a success that was not applied.
      const { applied } = outcome.parse(await link.request('approval.resolve', { id, kind, decision }));
      if (!applied) throw new Error(t('It was answered elsewhere first, and that answer stands.'));
    },
  };
}
