// What one click can do with a request. Notifications and the tray menu offer the same.
import type { Command } from '../../preload/contract.ts';
import { t } from '../base/i18n.ts';
import type { Item } from '../inbox/inbox.ts';

export interface RequestAction {
  key: string;
  label: string;
  command: Command;
}

export interface RequestActions {
  /** Approve, or a question's options. None for a request that needs review. */
  accept: RequestAction[];
  refuse: RequestAction;
  open: RequestAction;
}

export function requestActions({ id, review, questions }: Item): RequestActions {
  const decide = (verdict: 'approve' | 'deny', label: string): RequestAction => ({
    key: verdict,
    label,
    command: { name: 'decide', args: { id, verdict } },
  });
  const options = questions?.[0]?.options.map(({ label }, pick): RequestAction => ({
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
