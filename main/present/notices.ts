import type { Alert } from '../base/alerts.ts';
import { t } from '../base/i18n.ts';
import { clip } from '../base/text.ts';
import type { Item } from '../inbox/inbox.ts';
import { MOST_BUTTONS } from '../inbox/request.ts';
import type { Snapshot } from '../snapshot.ts';
import type { ServiceStatus } from '../supervisor/service.ts';
import { conditions } from './conditions.ts';
import type { Notice } from './notice.ts';
import { requestActions } from './request-actions.ts';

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
    buttons: buttons.slice(0, MOST_BUTTONS),
    route: { page: 'inbox', focus: id },
    sticky: true,
  };
}

const burstNotice = (burst: number): Notice => ({
  key: `burst:${burst}`,
  title: t('Many requests are waiting'),
  body: t('They came too fast to show one by one. Open the inbox to go through them.'),
  buttons: [],
  route: { page: 'inbox' },
  sticky: true,
});

/** One for the whole outage, worded so that it stays true whether the restarts work or not. */
const outageNotice = ({ id, label, reason, outage, state }: ServiceStatus): Notice => ({
  key: `outage:${id}:${outage}`,
  title: t('{label} is down', { label }),
  body: reason ?? '',
  buttons: [
    {
      key: 'retry',
      label: state === 'stopped' ? t('Start') : t('Retry'),
      command: { name: 'service', args: { id, verb: 'start' } },
    },
  ],
  route: { page: 'status', focus: id },
  sticky: true,
});

const alertNotice = ({ id, title, body, page }: Alert): Notice => ({
  key: `alert:${id}`,
  title,
  body,
  buttons: [],
  route: { page },
  sticky: false,
});

function quitNotices({ services, quitting }: Snapshot): Notice[] {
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
export function noticesFor(snapshot: Snapshot): Notice[] {
  if (snapshot.quitting) return quitNotices(snapshot);
  const { inbox, services, alerts, settings, about } = snapshot;
  if (settings.pausedUntil !== null) return alerts.filter(({ insistent }) => insistent).map(alertNotice);
  const bursts = new Set(inbox.items.flatMap(({ burst }) => burst ?? []));
  return [
    ...inbox.items
      .filter(({ burst }) => burst === undefined)
      .map((item) => requestNotice(item, about.desktop)),
    ...[...bursts].map(burstNotice),
    ...services.filter(({ outage }) => outage !== null).map(outageNotice),
    ...conditions(snapshot),
    ...alerts.map(alertNotice),
  ];
}
