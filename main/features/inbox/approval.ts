// What command, plugin and system-agent approvals have in common.
import { t } from '../../../common/i18n.ts';
import { factsOf, reviewFor, type Reason, type Request, type RequestView } from '../../../common/request.ts';
import { nameOf, namesOf } from '../../../common/text.ts';
import { resolveApproval, type Approval, type ApprovalKind } from '../../openclaw/api/approvals.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { conversationInWords } from '../../openclaw/session-key.ts';
import { approvalEnding } from './endings.ts';
import { describeScope } from './scope.ts';

/** How the gateway writes a line break or an invisible character. */
export const ESCAPED = /\\u\{([0-9A-F]{1,6})\}/g;
/** What it leaves in place of anything that looks like a secret, or that it cuts off. */
const MASKED = /…|\*\*\*|<redacted|__OPENCLAW_REDACTED__|full text suppressed\]/;

export const isMasked = (text: string): boolean => MASKED.test(text);

/** Why text from the gateway is not what was really asked. The gateway sends no flag for that, only the marks. */
export const alterationsIn = (text: string): Reason[] => [
  text.search(ESCAPED) >= 0 && t('The command has line breaks or hidden characters.'),
  isMasked(text) &&
    t('Part of the request was masked or cut off before it reached Clawtray, and could be anything.'),
];

/** Completes one kind's view with what any approval can carry, and the way to answer it. */
export function answerable(
  link: Link,
  kind: ApprovalKind,
  { id, approvalKind, expiresAtMs, request }: Approval,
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
        [t('Conversation'), sessionKey && conversationInWords(sessionKey)],
        [t('Started from'), namesOf(turnSourceChannel, turnSourceTo)],
      ),
    ],
    review: reviewFor(
      approvalKind &&
        approvalKind !== kind &&
        t('Clawtray does not recognise this kind of request: {kind}.', { kind: nameOf(approvalKind) }),
      review,
      ...alterationsIn(effect ?? ''),
      ...(view.review?.split('\n') ?? []),
      !once && t('This request cannot be approved for one time only.'),
    ),
    expiresAt: toOurTime(link, expiresAtMs),
    offers: { once, always: allowed.includes('allow-always') },
    lookUpEnding: () => approvalEnding(link, id),
    async decide({ verdict, always }) {
      const decision = verdict === 'deny' ? 'deny' : always ? 'allow-always' : 'allow-once';
      if (!allowed.includes(decision))
        throw new Error(t('This request does not allow the answer “{decision}”.', { decision }));
      await resolveApproval(link, kind, id, decision);
    },
  };
}
