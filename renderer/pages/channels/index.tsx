import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { OPENIM, linksByCode } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { accountKey, accountStateLabel, fixLabel, tokenFocus } from '../../../common/wording/channels.ts';
import { installNamedBy } from '../../../common/wording/missing-channels.ts';
import type { Account, Channel } from '../../../main/features/channels/health.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Badge, Banner, Row, Section, type PageProps } from '../../parts/layout.tsx';
import { relative, stamp } from '../../parts/time.ts';
import { AddAccountDialog } from './add-account.tsx';
import { InstallDialog, MissingSection } from './missing.tsx';
import { PairPhoneDialog } from './pair-phone.tsx';
import { PluginsSection } from './plugins.tsx';
import { Summary } from './summary.tsx';
import { TokenDialog } from './token-dialog.tsx';
import { UnguardedBanner, isUnguarded } from './unguarded.tsx';

const TONES = {
  connected: 'good',
  down: 'critical',
  stopped: 'neutral',
  unlinked: 'neutral',
  unknown: 'neutral',
} as const;

type Ways = Pick<PageProps, 'go'> & { isRemote: boolean };

function AccountRow({ channel, account, go, isRemote }: { channel: string; account: Account } & Ways): VNode {
  const { id: accountId, name, state, since, reason, fix, tokenExpiresAt } = account;
  const control = (verb: 'start' | 'stop' | 'logout') => (): Promise<void> =>
    call('channel', { verb, channel, accountId });
  const takesToken = !linksByCode(channel) && !isRemote;
  const giveToken = (): void => go({ page: 'channels', focus: tokenFocus(accountKey(channel, account)) });
  const isLinked = state !== 'unlinked' && state !== 'unknown';
  const notes = [
    isLinked && t('Since {when}', { when: stamp(since) }),
    tokenExpiresAt && t('Token expiry: {when}', { when: relative(tokenExpiresAt) }),
    reason && (state === 'connected' ? t('Last error: {reason}', { reason }) : reason),
  ];
  const scans = fix === 'login' && linksByCode(channel);
  return (
    <Row
      id={accountKey(channel, account)}
      title={name}
      badge={<Badge tone={TONES[state]}>{accountStateLabel(account)}</Badge>}
      note={notes}
    >
      {fix === 'start' && (
        <Action label={state === 'down' ? fixLabel(account) : t('Start')} primary run={control('start')} />
      )}
      {scans && (
        <Action
          label={fixLabel(account)}
          primary
          opensDialog
          run={() => call('login', { channel, accountId })}
        />
      )}
      {(fix === 'token' || (takesToken && state !== 'unknown')) && (
        <button
          type="button"
          class={fix === 'token' ? 'primary' : ''}
          aria-haspopup="dialog"
          onClick={giveToken}
        >
          {fixLabel({ fix: 'token', isRefused: channel !== OPENIM && isLinked })}
        </button>
      )}
      {fix === 'token' && account.isRefused && <Action label={fixLabel({})} run={control('start')} />}
      {(state === 'connected' || state === 'down' || account.isConnecting) && (
        <Action label={t('Stop')} run={control('stop')} />
      )}
      {isLinked && (
        <Action
          label={t('Log out')}
          confirm={t('The gateway will forget the login of “{name}”, and you will have to link it again.', {
            name: account.name,
          })}
          run={control('logout')}
        />
      )}
    </Row>
  );
}

const ChannelSection = ({ channel, ...ways }: { channel: Channel } & Ways): VNode => (
  <Section title={channel.label}>
    {isUnguarded(channel) && channel.accounts.length > 0 && <UnguardedBanner id={channel.id} />}
    <div class="card list">
      {channel.accounts.map((account) => (
        <AccountRow key={account.id} channel={channel.id} account={account} {...ways} />
      ))}
      {!channel.accounts.length && <small>{t('There are no accounts yet.')}</small>}
    </div>
  </Section>
);

export function ChannelsPage({ state: { channels: state, secrets, gateway }, route, go }: PageProps): VNode {
  const [dialog, open] = useState<'account' | 'phone'>();
  const close = (): void => open(undefined);
  const hasAccounts = state.channels.some(({ accounts }) => accounts.length);
  // It outlasts its row, which goes while the gateway restarts.
  const asked = useRef<{ channel: Channel; account: Account } | undefined>(undefined);
  const isAsked = (channel: Channel, account: Account): boolean =>
    route.focus === tokenFocus(accountKey(channel.id, account));
  asked.current = [
    ...state.channels.flatMap((channel) => channel.accounts.map((account) => ({ channel, account }))),
    ...(asked.current ? [asked.current] : []),
  ].find(({ channel, account }) => isAsked(channel, account));
  // Any other channel may have several secrets, and the Secrets page lists them.
  const isElsewhere = asked.current && linksByCode(asked.current.channel.id);
  useEffect(() => void (isElsewhere && go({ page: 'secrets' })), [isElsewhere]);
  const toInstall = installNamedBy(route.focus);
  // The dialogs are kept apart from the buttons, which move when the first channel appears.
  return (
    <>
      <Summary state={state}>
        <button
          type="button"
          class={hasAccounts ? '' : 'primary'}
          aria-haspopup="dialog"
          onClick={() => open('account')}
        >
          {t('Add an account…')}
        </button>
        <button type="button" aria-haspopup="dialog" onClick={() => open('phone')}>
          {t('Pair a phone…')}
        </button>
      </Summary>
      {state.sharedConversations && (
        <Banner
          tone="warning"
          text={t(
            'Your WeChat accounts share one conversation with the assistant. If you separate them, every sender on every channel gets their own conversation.',
          )}
        >
          <Action label={t('Keep them separate')} run={() => call('isolateConversations', {})} />
        </Banner>
      )}
      {state.missing.length > 0 && (
        <MissingSection missing={state.missing} go={go} isRemote={gateway.remote !== null} />
      )}
      {hasAccounts &&
        state.channels.map((channel) => (
          <ChannelSection key={channel.id} channel={channel} go={go} isRemote={gateway.remote !== null} />
        ))}
      <PluginsSection state={state} />
      {dialog === 'account' && <AddAccountDialog state={state} step={secrets.step} close={close} />}
      {asked.current && !isElsewhere && (
        <TokenDialog {...asked.current} step={secrets.step} close={() => go({ page: 'channels' })} />
      )}
      {toInstall && (
        <InstallDialog
          channel={toInstall}
          installing={state.installing}
          close={() => go({ page: 'channels' })}
        />
      )}
      {dialog === 'phone' && <PairPhoneDialog close={close} />}
    </>
  );
}
