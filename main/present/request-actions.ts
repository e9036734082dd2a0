// What one click can do with a request. Notifications and the tray menu offer the same.
import type { Button } from '../../common/commands.ts';
import { t } from '../../common/i18n.ts';
import type { Item } from '../features/inbox/inbox.ts';
import type { Offered } from './shown.ts';

export interface RequestActions {
  /** Approve, or a question's options. None for a request that needs review. */
  accept: Button<Offered>[];
  refuse: Button<Offered>;
  open: Button<Offered>;
}

export function requestActions({ id, review, questions }: Item): RequestActions {
  const decide = (verdict: 'approve' | 'deny', label: string): Button<Offered> => ({
    key: verdict,
    label,
    command: { name: 'decide', args: { id, verdict } },
  });
  const options = questions?.[0]?.options.map(({ label }, pick): Button<Offered> => ({
    key: `option-${pick + 1}`,
    label,
    command: { name: 'answer', args: { id, answers: [{ picks: [pick] }] } },
  }));
  const skip = options?.some(({ label }) => label === t('Skip')) ? t('Give no answer') : t('Skip');
  return {
    accept: review ? [] : (options ?? [decide('approve', t('Approve'))]),
    refuse: decide('deny', questions ? skip : t('Deny')),
    open: {
      key: 'review',
      label: questions ? t('Answer') : t('Review'),
      command: { name: 'open', args: { page: 'inbox', focus: id } },
    },
  };
}
