// Says that a chat's commands cannot be asked about, with the way to mend that.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { approvalGapWords, type UnansweredChat } from '../../../common/wording/access.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner } from '../../parts/layout.tsx';
import { showKind } from './tallies.tsx';

export function UnansweredBanner({ chat: { channel, accountId, cause } }: { chat: UnansweredChat }): VNode {
  const advice = cause === 'approver' ? t('Choose Make owner beside your own name among the senders.') : '';
  return (
    <Banner
      tone="warning"
      title={t('You cannot be asked about commands')}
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
