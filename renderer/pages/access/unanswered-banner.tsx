// Says that a chat's commands cannot be asked about, with the way to mend that.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { approvalGapWords, type UnansweredChat } from '../../../common/wording/access.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner } from '../../parts/layout.tsx';
import { showKind } from './tallies.tsx';

export function UnansweredBanner({ chat: { channel, accountId, cause } }: { chat: UnansweredChat }): VNode {
  const advice =
    cause === 'approver' ? t('Find your own name in the list of senders, and choose Make owner.') : '';
  return (
    <Banner
      tone="warning"
      title={t('OpenClaw cannot ask you to approve commands')}
      text={`${approvalGapWords(channel, cause)} ${advice}`}
    >
      {cause === 'approver' ? (
        <button onClick={() => showKind('sender')}>{t('Show the senders')}</button>
      ) : (
        <Action
          label={t('Turn on')}
          primary
          run={() => call('turnOnChatApprovals', { channel, accountId })}
        />
      )}
    </Banner>
  );
}
