// What became of a request, in the words that the window and the command line share.
import type { Origin } from '../commands.ts';
import { t } from '../i18n.ts';
import { localTime } from '../time.ts';

export const OUTCOMES = [
  'approved',
  'always',
  'owner',
  'denied',
  'answered',
  'skipped',
  'withdrawn',
  'expired',
] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** What became of a withdrawn request, where its source tells. */
export const RESOLUTIONS = ['approved', 'always', 'denied', 'answered', 'cancelled'] as const;
export type Resolution = (typeof RESOLUTIONS)[number];

const resolutionLabel = (resolution: Resolution): string =>
  ({
    approved: t('Approved elsewhere'),
    always: t('Always allowed elsewhere'),
    denied: t('Denied elsewhere'),
    answered: t('Answered elsewhere'),
    cancelled: t('Cancelled'),
  })[resolution];

export const endingLabel = ({
  outcome,
  resolution,
}: {
  outcome: Outcome;
  resolution?: Resolution;
}): string => (resolution ? resolutionLabel(resolution) : outcomeLabel(outcome));

const outcomeLabel = (outcome: Outcome): string =>
  ({
    approved: t('Approved'),
    always: t('Always allowed'),
    owner: t('Approved as owner'),
    denied: t('Denied'),
    answered: t('Answered'),
    skipped: t('Skipped'),
    withdrawn: t('No longer waiting'),
    expired: t('Expired'),
  })[outcome];

export const originLabel = (origin: Origin): string =>
  ({
    notification: t('from a notification'),
    menu: t('from the tray menu'),
    window: t('from the window'),
    cli: t('from the command line'),
  })[origin];

export const reviewerLabel = (reviewer: string): string =>
  t('recorded under the name {reviewer}', { reviewer });

export const pauseLine = (until: number): string =>
  t('Notifications are paused until {when}. “clawtray resume” ends the pause.', { when: localTime(until) });
