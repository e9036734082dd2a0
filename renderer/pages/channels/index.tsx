import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { OPENIM, linksByCode } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { accountKey, accountStateLabel, fixLabel } from '../../../common/wording/channels.ts';
import type { Account, Channel } from '../../../main/features/channels/health.ts';
import { call } from '../../bridge.ts';
import { Action, Field, OpensForm, type Fields } from '../../parts/controls.tsx';
import { Badge, Banner, Row, Section, type PageProps } from '../../parts/layout.tsx';
import { relative, stamp } from '../../parts/time.ts';
import { AddAccountDialog } from './add-account.tsx';
import { PairPhoneDialog } from './pair-phone.tsx';
import { PluginsSection } from './plugins.tsx';
import { Summary } from './summary.tsx';
import { UnguardedBanner, isUnguarded } from './unguarded.tsx';

const TONES = {
  connected: 'good',
  down: 'critical',
  stopped: 'neutral',
  unlinked: 'neutral',
  unknown: 'neutral',
} as const;

function AccountRow({ channel, account }: { channel: string; account: Account }): VNode {
  const { id: accountId, name, state, since, reason, fix, tokenExpiresAt } = account;
  const control = (verb: 'start' | 'stop' | 'logout') => (): Promise<void> =>
    call('channel', { verb, channel, accountId });
  const saveToken = ({ token }: Fields): Promise<void> =>
    call('setOpenImToken', { accountId, token: token!.trim() });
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
      badge={<Badge tone={TONES[state]}>{accountStateLabel(state)}</Badge>}
      note={notes}
    >
      {fix === 'start' && (
        <Action label={state === 'down' ? fixLabel(fix) : t('Start')} primary run={control('start')} />
      )}
      {scans && (
        <Action label={fixLabel('login')} primary run={() => call('login', { channel, accountId })} />
      )}
      {(fix === 'token' || channel === OPENIM) && (
        <OpensForm
          label={fixLabel('token')}
          primary={fix === 'token'}
          title={name}
          submit={{ label: t('Save'), run: saveToken }}
        >
          <Field
            name="token"
            label={t('New token')}
            hint={t('It is saved in the config, where the plugin renews it.')}
            secret
            required
          />
        </OpensForm>
      )}
      {(state === 'connected' || state === 'down') && <Action label={t('Stop')} run={control('stop')} />}
      {isLinked && (
        <Action
          label={t('Log out')}
          confirm={t('The gateway will forget this account’s login, and it will have to be linked again.')}
          run={control('logout')}
        />
      )}
    </Row>
  );
}

const ChannelSection = ({ channel }: { channel: Channel }): VNode => (
  <Section title={channel.label}>
    {isUnguarded(channel) && channel.accounts.length > 0 && <UnguardedBanner id={channel.id} />}
    <div class="card list">
      {channel.accounts.map((account) => (
        <AccountRow key={account.id} channel={channel.id} account={account} />
      ))}
      {!channel.accounts.length && <small>{t('No account yet.')}</small>}
    </div>
  </Section>
);

export function ChannelsPage({ state: { channels: state } }: PageProps): VNode {
  const [dialog, open] = useState<'account' | 'phone'>();
  const close = (): void => open(undefined);
  const hasAccounts = state.channels.some(({ accounts }) => accounts.length);
  // The dialogs are kept apart from the buttons, which move when the first channel appears.
  return (
    <>
      <Summary state={state}>
        <button type="button" class={hasAccounts ? '' : 'primary'} onClick={() => open('account')}>
          {t('Add an account…')}
        </button>
        <button type="button" onClick={() => open('phone')}>
          {t('Pair a phone…')}
        </button>
      </Summary>
      {state.sharedConversations && (
        <Banner
          tone="warning"
          text={t(
            'Your WeChat accounts share one conversation with the assistant. Separating them gives every sender, on every channel, a conversation of their own.',
          )}
        >
          <Action label={t('Keep them separate')} run={() => call('isolateConversations', {})} />
        </Banner>
      )}
      {hasAccounts && state.channels.map((channel) => <ChannelSection key={channel.id} channel={channel} />)}
      <PluginsSection state={state} />
      {dialog === 'account' && <AddAccountDialog state={state} close={close} />}
      {dialog === 'phone' && <PairPhoneDialog close={close} />}
    </>
  );
}
