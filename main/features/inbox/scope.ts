// The scope that an approval declares: the payment, message, post or standing grant that it is for.
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import type { ApprovalScope } from '../../openclaw/api/approvals.ts';

export interface Scope {
  effect?: string;
  review?: string;
}

function describeMessage(scope: Extract<ApprovalScope, { kind: 'message-send' }>): Scope {
  const { target, recipientCount: count, recipients, audience } = scope;
  const unnamed = count - recipients.length;
  const names = [...recipients, ...(unnamed > 0 ? [t('{count} more', { count: unnamed })] : [])];
  const whom = recipients.length ? names.join(', ') : t('unnamed recipients');
  const audiences = { internal: t('internal'), external: t('external'), unstated: t('audience not stated') };
  const reviews = {
    internal: undefined,
    external: t('It sends a message to outside recipients.'),
    unstated: t('It sends a message, and does not say whether the recipients are outsiders.'),
  };
  const who = audience ?? 'unstated';
  return {
    effect: t('Send via {target} to {whom} ({count} in all, {audience})', {
      target,
      whom,
      count,
      audience: audiences[who],
    }),
    review: reviews[who],
  };
}

export function describeScope(scope: ApprovalScope): Scope {
  switch (scope?.kind) {
    case undefined:
      return {};
    case 'payment':
      return { effect: t('Pay {amount} {currency} to {target}', scope), review: t('It spends money.') };
    case 'message-send':
      return describeMessage(scope);
    case 'external-post':
      return scope.visibility === 'public'
        ? { effect: t('Post publicly to {target}', scope), review: t('It posts in public.') }
        : { effect: t('Post to {target}, with restricted visibility', scope) };
    case 'standing-grant': {
      const { automation, command, expiresInDays: days } = scope;
      const term = days === undefined ? t('until you revoke it') : t('for {days} days', { days });
      return {
        effect: t('“Always allow” lets the automation “{automation}” run {command} without asking, {term}', {
          automation,
          command,
          term,
        }),
        review: t('An automation is asking. You can allow it once, or for its later runs too.'),
      };
    }
    case 'unknown':
      return {
        effect: t('Declared scope: {scope}', { scope: visible(clip(scope.raw, 2000)) }),
        review: t('It declares a scope that Clawtray does not recognise.'),
      };
  }
}
