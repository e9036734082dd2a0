// The window's frame: the list of pages, and the one that is open.
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { t } from '../common/i18n.ts';
import type { Page } from '../common/pages.ts';
import { needsPerson } from '../common/problems.ts';
import { call } from './bridge.ts';
import { AccessPage } from './pages/access/index.tsx';
import { ChannelsPage } from './pages/channels/index.tsx';
import { LoginDialog } from './pages/channels/login.tsx';
import { ConfigPage } from './pages/config/index.tsx';
import { InboxPage } from './pages/inbox/index.tsx';
import { SecretsPage } from './pages/secrets/index.tsx';
import { SettingsPage } from './pages/settings/index.tsx';
import { SetupPage } from './pages/setup/index.tsx';
import { StatusPage } from './pages/status/index.tsx';
import { Action } from './parts/controls.tsx';
import { Icon } from './parts/icons.tsx';
import { Banner, type PageProps } from './parts/layout.tsx';

interface Tab {
  page: Page;
  label: string;
  View(props: PageProps): VNode;
  count?: number;
}

const tabsOf = ({ state }: PageProps): Tab[] => [
  { page: 'inbox', label: t('Inbox'), View: InboxPage, count: state.inbox.items.length },
  {
    page: 'status',
    label: t('Status'),
    View: StatusPage,
    count: state.problems.filter(needsPerson).length,
  },
  { page: 'access', label: t('Access'), View: AccessPage, count: state.access.newCount },
  { page: 'config', label: t('Config'), View: ConfigPage, count: state.drift.count },
  {
    page: 'channels',
    label: t('Channels'),
    View: ChannelsPage,
    count: state.problems.filter((problem) => needsPerson(problem) && problem.route.page === 'channels')
      .length,
  },
  { page: 'secrets', label: t('Secrets'), View: SecretsPage },
  { page: 'settings', label: t('Settings'), View: SettingsPage },
  { page: 'setup', label: t('Setup'), View: SetupPage },
];

export function App(props: PageProps): VNode {
  const { state, route, go } = props;
  const tabs = tabsOf(props);
  const { View, label: heading } = tabs.find(({ page }) => page === route.page) ?? tabs[0]!;
  const { mood, summary } = state;
  const main = useRef<HTMLElement>(null);

  // Focus goes to the item and never to its Approve button, so a stray Enter decides nothing.
  useEffect(() => {
    const target = route.focus && document.getElementById(route.focus);
    if (target) target.focus();
    else main.current?.scrollTo(0, 0);
  }, [route]);

  useEffect(() => {
    document.onkeydown = (event): void => {
      if (!event.ctrlKey && !event.metaKey) return;
      const tab = tabs[Number(event.key) - 1];
      if (tab) go({ page: tab.page });
      if (event.key === 'w') window.close();
    };
  });

  return (
    <>
      <nav aria-label={t('Pages')}>
        <div class="brand">
          <Icon name="claw" /> Clawtray
        </div>
        {tabs.map(({ page, label, count }) => (
          <button
            key={page}
            aria-current={page === route.page ? 'page' : undefined}
            onClick={() => go({ page })}
          >
            <Icon name={page} />
            <span class="grow">{label}</span>
            {count ? <span class="count">{count}</span> : null}
          </button>
        ))}
        <p class={`mood ${mood}`} role="status">
          {summary}
        </p>
      </nav>
      <main ref={main}>
        <h1>{heading}</h1>
        {state.quitting && (
          <Banner tone="warning" text={t('Waiting for services to finish their work…')}>
            <Action label={t('Force quit')} run={() => call('quit', { force: true })} />
          </Banner>
        )}
        <View {...props} />
        {state.channels.login?.inWindow && <LoginDialog login={state.channels.login} />}
      </main>
    </>
  );
}
