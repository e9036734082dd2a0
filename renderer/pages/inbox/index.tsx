import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, Empty, type PageProps } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';
import { History } from './decision-history.tsx';
import { RequestCard } from './request-card.tsx';

const PAGE_SIZE = 25;

export function InboxPage({ state, route, go }: PageProps): VNode {
  const { items, problems } = state.inbox;
  const { pausedUntil } = state.settings;
  const [shown, setShown] = useState(PAGE_SIZE);
  const [search, setSearch] = useState('');
  const found = items.filter(({ title, detail }) =>
    `${title} ${detail}`.toLowerCase().includes(search.toLowerCase()),
  );
  const visible = found.filter(({ id }, index) => index < shown || id === route.focus);
  const seen = useRef<string | undefined>(undefined);
  if (items.some(({ id }) => id === route.focus)) seen.current = route.focus;
  const waiting = items.map(({ id }) => id).join();
  // A route scrolls the page. A request that comes or goes can close a menu or a notification over it.
  const resetDeps = [route, waiting];
  const denyAll = async (): Promise<void> => {
    for (const { id } of found) await call('decide', { id, verdict: 'deny' }).catch(() => {});
  };
  return (
    <>
      {pausedUntil !== null && (
        <Banner
          tone="neutral"
          text={t('Notifications are paused until {when}. Requests still arrive here.', {
            when: stamp(pausedUntil),
          })}
        >
          <Action label={t('Resume notifications')} run={() => call('pause', { minutes: 0 })} />
        </Banner>
      )}
      {problems.map((problem) => (
        <Banner key={problem} tone="warning" text={problem}>
          <button onClick={() => go({ page: 'status' })}>{t('See status')}</button>
        </Banner>
      ))}
      {route.focus && seen.current !== route.focus && (
        <Banner
          tone="neutral"
          text={t('That request is no longer waiting. It was answered or replaced, or it expired.')}
        />
      )}
      {(items.length > 5 || search) && (
        <div class="actions">
          <input
            class="grow"
            type="search"
            aria-label={t('Search')}
            placeholder={t('Search')}
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
          <Action
            label={t('Deny all {count}', { count: found.length })}
            confirm={t('Every request in this list will be denied.')}
            disabled={!found.length}
            run={denyAll}
          />
        </div>
      )}
      {visible.map((item) => (
        <RequestCard key={item.id} item={item} resetDeps={resetDeps} />
      ))}
      {found.length > visible.length && (
        <button onClick={() => setShown(shown + PAGE_SIZE)}>
          {t('{count} more…', { count: found.length - visible.length })}
        </button>
      )}
      {!items.length && !problems.length && (
        <Empty
          icon="done"
          title={t('No requests waiting')}
          text={t(
            'Requests appear here and as notifications: when a device asks to pair, a command needs approval, the assistant has a question, or someone new messages it on a channel that uses pairing.',
          )}
        />
      )}
      <History version={waiting} grants={state.access.revision} />
    </>
  );
}
