// Which notifications should be up, as data.
import type { Button } from '../../common/commands.ts';
import { t } from '../../common/i18n.ts';
import type { Route } from '../../common/pages.ts';
import { buttonsOf, type Problem } from '../../common/problems.ts';
import { MOST_BUTTONS } from '../../common/request.ts';
import { clip } from '../../common/text.ts';
import type { Alert } from '../base/alerts.ts';
import type { Item } from '../features/inbox/inbox.ts';
import { requestActions } from './request-actions.ts';
import type { Shown } from './shown.ts';

/** A notification as data. It is shown once when its key appears, and withdrawn when the key goes. */
export interface Notice {
  key: string;
  title: string;
  body: string;
  hint?: string;
  buttons: (Button & { grants?: boolean })[];
  /** Where a click on it leads. */
  route: Route;
  /** It needs an answer, so it stays on screen. */
  sticky: boolean;
  /** How long its key must have been there first. */
  afterMs?: number;
}

function requestNotice(item: Item, desktop: boolean): Notice {
  const { id, title, detail, review, offers } = item;
  const { accept, refuse, open } = requestActions(item);
  const toWindow = desktop && (review || offers?.separate) ? [open] : [];
  const buttons = review ? [...toWindow, refuse] : [...accept, refuse, ...toWindow];
  const advice = [clip(review ?? '', 280), ...(desktop ? [] : [t('See “clawtray inbox”.')])];
  return {
    key: id,
    title,
    body: review ? [clip(detail, 160), ...advice].join('\n') : detail,
    hint: desktop ? t('Click to review.') : t('See “clawtray inbox”.'),
    buttons: buttons.slice(0, MOST_BUTTONS).map((button) => ({ ...button, grants: accept.includes(button) })),
    route: { page: 'inbox', focus: id },
    sticky: true,
  };
}

const burstNotice = (burst: number): Notice => ({
  key: `burst:${burst}`,
  title: t('Many requests are waiting'),
  body: t('They arrived too quickly to show one by one. Open the inbox to answer them.'),
  buttons: [],
  route: { page: 'inbox' },
  sticky: true,
});

function problemNotices(problem: Problem): Notice[] {
  const { notice, severity, title, cause, route } = problem;
  if (!notice) return [];
  // Keep accepts what the text describes.
  const buttons = buttonsOf(problem).map((button) => ({ ...button, grants: button.key === 'keep' }));
  return [{ ...notice, title, body: cause, buttons, route, sticky: severity !== 'advice' }];
}

const alertNotice = ({ id, title, body, page }: Alert): Notice => ({
  key: `alert:${id}`,
  title,
  body,
  buttons: [],
  route: { page },
  sticky: false,
});

function quitNotices({ services, quitting }: Shown): Notice[] {
  if (!quitting || !services.some(({ drainUntil }) => drainUntil !== null)) return [];
  return [
    {
      key: 'quitting',
      title: t('Clawtray is quitting'),
      body: t('Waiting for services to finish their work…'),
      buttons: [{ key: 'force', label: t('Force quit'), command: { name: 'quit', args: { force: true } } }],
      route: { page: 'status' },
      sticky: true,
    },
  ];
}

/** Every notification that should be up now. */
export function noticesFor(snapshot: Shown): Notice[] {
  if (snapshot.quitting) return quitNotices(snapshot);
  const { inbox, problems, alerts, settings, about } = snapshot;
  if (settings.pausedUntil !== null) return alerts.filter(({ insistent }) => insistent).map(alertNotice);
  const bursts = new Set(inbox.items.flatMap(({ burst }) => burst ?? []));
  return [
    ...inbox.items
      .filter(({ burst, isRepeat }) => burst === undefined && !isRepeat)
      .map((item) => requestNotice(item, about.desktop)),
    ...[...bursts].map(burstNotice),
    ...problems.flatMap(problemNotices),
    ...alerts.map(alertNotice),
  ];
}
