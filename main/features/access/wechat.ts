// WeChat's plugin passes OpenClaw's pairing by. It lets in those on its own list; with none, whoever scanned the
// login code; and if it does not know who that was, everyone.
import { join } from 'node:path';
import { z } from 'zod';
import { WECHAT } from '../../../common/channel-catalog.ts';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { statOf } from '../../base/files.ts';
import type { Grant } from './grant.ts';
import { readJson, removeFrom, sendersIn } from './sender-files.ts';
import { groupOf, personOf, senderTitle } from './senders.ts';

const login = z.object({ userId: z.string().trim().nullish() });

export interface WeChatFiles {
  index: string;
  accounts: { accountId: string; loginFile: string; listFile: string }[];
}

export function weChatFiles(stateDir: string, credentials: string): WeChatFiles {
  const index = join(stateDir, WECHAT, 'accounts.json');
  const accounts = (readJson(index, z.array(z.string())) ?? []).map((accountId) => {
    const safe = accountId.trim().replace(/[\\/:*?"<>|]|\.\./g, '_');
    return {
      accountId,
      loginFile: join(stateDir, WECHAT, 'accounts', `${safe}.json`),
      listFile: join(credentials, `${WECHAT}-${safe.toLowerCase()}-allowFrom.json`),
    };
  });
  return { index, accounts };
}

export const weChatSenders = ({ accounts }: WeChatFiles): Grant[] =>
  accounts.flatMap(({ accountId, loginFile, listFile }) => {
    const account = readJson(loginFile, login);
    if (!account) return [];
    const [scanner, listed] = [account.userId, sendersIn(listFile)];
    const group = groupOf(WECHAT, accountId);
    const senders = listed.length ? listed : [scanner || '*'];
    const isLast = new Set(senders).size === 1;
    return senders.map((senderId): Grant => {
      const title = senderTitle(senderId, undefined);
      const isScanner = senderId === scanner;
      return {
        kind: 'sender',
        key: ['wechat', accountId, senderId],
        title,
        detail: isScanner
          ? t('Scanned the login code of {group}.', { group })
          : listed.length
            ? t('On the plugin’s own list for {group}.', { group })
            : t('The plugin’s list for {group} is empty, which lets everyone in.', { group }),
        group,
        subjects: isScanner ? [SUBJECTS.scanner] : [],
        seenBy: statOf(listed.length ? listFile : loginFile)?.mtimeMs,
        person: personOf(WECHAT, senderId),
        asOwner: senderId.trim() === '*' ? undefined : `${WECHAT}:${senderId}`,
        revoke:
          isLast && (isScanner || !scanner)
            ? t('An empty list would not keep them out. Stop the account on the Channels page instead.')
            : async (turn) => removeFrom(turn, listFile, senderId),
        warning: isLast ? t('If the list is empty, whoever scanned the login code has access.') : undefined,
      };
    });
  });
