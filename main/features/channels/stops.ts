// `stopped-accounts.json`: the accounts that the person has stopped. A gateway forgets that when it restarts.
//
// The config's `enabled: false` will not do: OpenClaw then leaves the account's secret reference unresolved, fails
// to reload the channel, and can no longer list anybody's pairing requests.
import { join } from 'node:path';
import { z } from 'zod';
import { channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { storedValue } from '../../base/stored.ts';
import { stopAccount, type AccountName, type AccountReport } from '../../openclaw/api/channels.ts';
import type { ChannelsDeps } from './index.ts';

const record = z.object({
  /** `gateway` is the key of a remote one. */
  accounts: z.array(z.object({ gateway: z.string().optional(), channel: z.string(), accountId: z.string() })),
});

export interface Stops {
  has(which: AccountName): boolean;
  set(which: AccountName, isStopped: boolean): void;
  /** Holds a report against the record. Resolves to whether it had to stop the account again. */
  uphold(channel: string, report: AccountReport): Promise<boolean>;
}

export function openStops({ profileHome, alerts, gateway }: ChannelsDeps): Stops {
  const { link } = gateway;
  const file = storedValue(join(profileHome, 'stopped-accounts.json'), record, { accounts: [] }, alerts.warn);
  const key = 'target' in gateway ? gateway.target.key : undefined;
  /** The connection on which each was last stopped. */
  const stoppedIn = new Map<string, number>();
  const is = (which: AccountName) => (other: AccountName & { gateway?: string }) =>
    other.gateway === key && other.channel === which.channel && other.accountId === which.accountId;
  const has = (which: AccountName): boolean => file.get().accounts.some(is(which));

  function set(which: AccountName, isStopped: boolean): void {
    if (has(which) === isStopped) return;
    const others = file.get().accounts.filter((other) => !is(which)(other));
    file.updateEventually({ accounts: isStopped ? [...others, { ...which, gateway: key }] : others });
  }

  async function uphold(
    channel: string,
    { accountId, running, lastStopAt }: AccountReport,
  ): Promise<boolean> {
    const which = { channel, accountId };
    if (!has(which)) return false;
    const name = `${channelLabel(channel)} (${nameOf(accountId)})`;
    const { session } = link.state.get();
    // A gateway that knows of no stop has restarted since. It is told before it gets to the account, if possible.
    const isForgotten = !lastStopAt && (running || stoppedIn.get(name) !== session);
    if (isForgotten && (await stopAccount(link, which).catch(() => false))) {
      stoppedIn.set(name, session);
      const body = t(
        'The gateway started this account when it restarted, so it may have answered messages in the meantime.',
      );
      if (running) alerts.raise(t('{name} was stopped again', { name }), body, 'channels');
      return true;
    }
    if (running) {
      set(which, false);
      const body = t('You stopped this account, but something other than Clawtray has started it again.');
      alerts.raise(t('{name} is running again', { name }), body, 'channels');
    }
    return false;
  }

  return { has, set, uphold };
}
