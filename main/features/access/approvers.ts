// The chats whose commands are asked about, and where OpenClaw would not wait for the answer.
import { t } from '../../../common/i18n.ts';
import { button } from '../../../common/problems.ts';
import { approvalGapWords, type UnansweredChat } from '../../../common/wording/access.ts';
import { get, valueAt, type Json } from '../../base/json.ts';
import { approvalGap } from '../../openclaw/config/approvers.ts';
import type { ProblemOf } from '../feature.ts';
import type { AccessCommands } from './commands.ts';
import type { Grant } from './grant.ts';

/** One for each channel. An account counts once somebody is let in on it. */
export function unansweredChats(grants: Grant[], config: Json): UnansweredChat[] {
  if (!grants.some(({ asks }) => asks)) return [];
  const chats = new Map(grants.flatMap(({ chat }) => (chat ? [[JSON.stringify(chat), chat] as const] : [])));
  const found = [...chats.values()].flatMap(({ channel, accountId }) => {
    const section = valueAt(config, ['channels', channel]);
    const gap = section && get(section, 'enabled') !== false && approvalGap(config, channel, accountId);
    return gap ? { channel, accountId, cause: gap.cause } : [];
  });
  return [...new Map(found.map((chat) => [chat.channel, chat])).values()];
}

export const approverProblems = (chats: UnansweredChat[], isLocal: boolean): ProblemOf<AccessCommands>[] =>
  chats.map(({ channel, accountId, cause }) => {
    const id = `no-approver:${channel}`;
    const route = { page: 'access' } as const;
    const fix =
      cause === 'off'
        ? button('turn-on', t('Turn on'), 'turnOnChatApprovals', { channel, accountId })
        : button('owner', t('Choose an owner…'), 'open', route);
    return {
      id,
      severity: 'attention',
      title: t('OpenClaw cannot ask you to approve commands'),
      cause: approvalGapWords(channel, cause),
      fix: isLocal ? fix : undefined,
      nextStep:
        cause === 'off'
          ? t('In the gateway’s config, set {setting} to “auto”.', {
              setting: `channels.${channel}.execApprovals.enabled`,
            })
          : t('In the gateway’s config, add “{channel}:YOUR_ID” to commands.ownerAllowFrom.', { channel }),
      route,
      // An owner may be on the way, just after their approval as a sender.
      notice: { key: `${id}:${cause}`, afterMs: 3000 },
    };
  });
