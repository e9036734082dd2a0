// An account that the gateway starts inside one of our calls lives on our connection's authority. Once that closes,
// the agent's tools fail for its chats with “Gateway client authority closed”. Only a start that the gateway makes
// by itself is free of that, and it makes one when the channel's config changes.
import { WECHAT } from '../../../common/channel-catalog.ts';
import type { Turn } from '../../../common/turn.ts';
import { valueAt, type Tree } from '../../base/json.ts';
import { readChannels, type AccountName } from '../api/channels.ts';
import { toOurTime } from '../api/clock.ts';
import { describeSetting, reloadsByItself } from '../api/config.ts';
import type { Gateway } from '../connection/gateway.ts';
import { DEFAULT_ACCOUNT, accountKeys, entryOf } from './channel-accounts.ts';
import type { ConfigEditor, Edit } from './edit.ts';
import type { LiveConfig } from './live.ts';
import { untilReread } from './reread.ts';

interface Parts {
  gateway: Gateway;
  config: LiveConfig;
  editor: ConfigEditor;
}

/** Spells out a default, or leaves one out, so that the config means what it did. */
export function idleEdit(config: Tree, { channel, accountId }: AccountName): Edit | undefined {
  // WeChat's plugin keeps a stamp for this very purpose, which its published schema allows without naming.
  if (channel === WECHAT) return [['channels', channel, 'channelConfigUpdatedAt'], new Date().toISOString()];
  const entry = entryOf(config, channel, accountId);
  const isAlone = accountId === DEFAULT_ACCOUNT && !accountKeys(config, channel).length;
  if (!entry && !(isAlone && valueAt(config, ['channels', channel]))) return undefined;
  const [path, usual]: Edit = entry
    ? [[...entry, 'enabled'], true]
    : [['channels', channel, 'defaultAccount'], accountId];
  const now = valueAt(config, path);
  return now === undefined || now === usual ? [path, now === usual ? undefined : usual] : undefined;
}

/** Does nothing where there is no such edit. Rejects if the config is read-only. */
export async function haveGatewayRestart(
  { gateway, config, editor }: Parts,
  turn: Turn,
  which: AccountName,
): Promise<void> {
  const { link } = gateway;
  const edit = idleEdit(config.value(), which);
  if (
    !edit ||
    'target' in gateway ||
    !reloadsByItself(config.value()) ||
    (which.channel !== WECHAT && !(await describeSetting(link, edit[0].join('.'))))
  )
    return;
  const before = config.reload();
  await editor.during(turn, [edit[0]], async () => {
    let written = '';
    const write = (): Promise<unknown> =>
      editor.set(turn, [edit]).then(() => (written = config.get().revision));
    // It puts the restart off while the assistant is at work, and needs the edit until then.
    if ((await untilReread({ gateway, config }, write)) && config.reload().revision === written)
      await untilReread({ gateway, config }, () => editor.replace(turn, before));
  });
}

/** For each channel with an account that was started at that time or later, that account. */
export async function startedSince({ link }: Gateway, since: number): Promise<AccountName[]> {
  return Object.entries((await readChannels(link)).channelAccounts).flatMap(([channel, { rows }]) => {
    const started = rows.find(
      ({ running, lastStartAt }) => running && toOurTime(link, lastStartAt ?? 0) >= since,
    );
    return started ? { channel, accountId: started.accountId } : [];
  });
}
