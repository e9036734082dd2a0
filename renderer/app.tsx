// The window's frame: the list of pages, and the one that is open.
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { t } from '../common/i18n.ts';
import { PAGES, type Page } from '../common/pages.ts';
import { needsPerson } from '../common/problems.ts';
import { call } from './bridge.ts';
import { ProviderDialogs } from './dialogs/providers.tsx';
import { AccessPage } from './pages/access/index.tsx';
import { ChannelsPage } from './pages/channels/index.tsx';
import { LoginDialog } from './pages/channels/login.tsx';
import { ConfigPage } from './pages/config/index.tsx';
import { InboxPage } from './pages/inbox/index.tsx';
import { SecretsPage } from './pages/secrets/index.tsx';
import { SettingsPage } from './pages/settings/index.tsx';
import { SetupPage } from './pages/setup/index.tsx';
import { needsSetup } from './pages/setup/need.ts';
import { StatusPage } from './pages/status/index.tsx';
import { noticeMoves } from './parts/click-guard.ts';
import { Action } from './parts/controls.tsx';
import { Icon } from './parts/icons.tsx';
import { Banner, moodTone, type PageProps, type Tone } from './parts/layout.tsx';
import { DroppedClick, StrayFailures } from './parts/messages.tsx';

interface Tab {
  label: string;
  /** What the page is for, under its heading. */
  purpose: string;
  View(props: PageProps): VNode;
  count?: number;
  tone?: Tone;
}

function tabsOf({ state }: PageProps): Record<Page, Tab> {
  const amiss = state.problems.filter(needsPerson);
  const countOn = (page: Page): number => amiss.filter(({ route }) => route.page === page).length;
  return {
    inbox: {
      label: t('Inbox'),
      purpose: t('Requests and questions that are waiting for you.'),
      View: InboxPage,
      count: state.inbox.items.length,
    },
    status: {
      label: t('Status'),
      purpose: t('Whether your assistant works.'),
      View: StatusPage,
      count: amiss.length,
      tone: state.mood === 'down' ? 'critical' : 'warning',
    },
    access: {
      label: t('Access'),
      purpose: t('Who and what can use your assistant.'),
      View: AccessPage,
      count: state.access.newCount,
      tone: 'warning',
    },
    config: {
      label: t('Config'),
      purpose: t('What has changed in OpenClaw’s settings.'),
      View: ConfigPage,
      count: state.drift.count,
      tone: 'warning',
    },
    channels: {
      label: t('Channels'),
      purpose: t('The chat accounts that your assistant answers on.'),
      View: ChannelsPage,
      count: countOn('channels'),
      tone: 'warning',
    },
    secrets: {
      label: t('Secrets'),
      purpose: t('Where your keys and tokens are kept.'),
      View: SecretsPage,
      count: countOn('secrets'),
      tone: 'warning',
    },
    settings: { label: t('Settings'), purpose: t('How Clawtray itself behaves.'), View: SettingsPage },
    setup: {
      label: t('Setup'),
      purpose: t('Five steps to your assistant’s first answer. Nothing is changed without your click.'),
      View: SetupPage,
    },
  };
}

export function App(props: PageProps): VNode {
  const { state, route, go } = props;
  const tabs = tabsOf(props);
  const { View, label: heading, purpose } = tabs[route.page];
  const others = PAGES.filter((page) => page !== 'setup');
  const listed: Page[] = route.page === 'setup' || needsSetup(state) ? ['setup', ...others] : others;
  const main = useRef<HTMLElement>(null);

  // Focus goes to the item and never to its Approve button, so a stray Enter decides nothing.
  useEffect(() => {
    const target = route.focus && document.getElementById(route.focus);
    if (target) target.focus();
    else main.current?.scrollTo(0, 0);
    // After a shortcut, Enter must not lead back to the page before.
    if (document.activeElement?.matches('nav button:not([aria-current])'))
      main.current?.querySelector('h1')?.focus();
    noticeMoves();
  }, [route]);

  useEffect(() => {
    document.onkeydown = (event): void => {
      if (!event.ctrlKey && !event.metaKey) return;
      const page = PAGES[Number(event.key) - 1];
      if (page) go({ page });
      if (event.key === 'w') window.close();
    };
  });

  return (
    <>
      <nav aria-label={t('Pages')}>
        <div class="brand">
          <Icon name="claw" /> Clawtray
        </div>
        {listed.map((page) => {
          const { label, count, tone = '' } = tabs[page];
          return (
            <button
              key={page}
              class={`tab-${page}`}
              aria-current={page === route.page ? 'page' : undefined}
              onClick={() => go({ page })}
            >
              <Icon name={page} />
              <span class="grow">{label}</span>
              {count ? <span class={`count ${tone}`}>{count}</span> : null}
            </button>
          );
        })}
        <p class={`mood ${moodTone(state)}`} role="status" title={state.summary}>
          <span>{state.summary}</span>
        </p>
      </nav>
      <main ref={main}>
        <header>
          <h1 tabIndex={-1}>{heading}</h1>
          <p>{purpose}</p>
        </header>
        <StrayFailures />
        {state.quitting && (
          <Banner tone="warning" text={t('Waiting for services to finish their work…')}>
            <Action label={t('Force quit')} run={() => call('quit', { force: true })} />
          </Banner>
        )}
        <View {...props} />
        {state.channels.login?.inWindow && <LoginDialog login={state.channels.login} />}
        <ProviderDialogs {...props} />
      </main>
      <DroppedClick />
    </>
  );
}
