import { t } from '../../../common/i18n.ts';
import { stepToRetry, stepToRun } from '../../../common/problems.ts';
import { visible } from '../../../common/text.ts';
import { accountKey, accountName, fixLabel, tokenFocus } from '../../../common/wording/channels.ts';
import { readingProblems } from '../../runtime/resource.ts';
import type { ProblemOf } from '../feature.ts';
import type { ChannelsCommands } from './commands.ts';
import type { Account, Channel, ChannelList } from './health.ts';

type ChannelsProblem = ProblemOf<ChannelsCommands>;

function dropProblem({ id: channel, label, accounts }: Channel, account: Account): ChannelsProblem {
  const route = { page: 'channels', focus: accountKey(channel, account) } as const;
  const accountId = account.id;
  const name = { label: accountName({ label, accounts }, account) };
  const fixes = {
    start: { name: 'channel', args: { verb: 'start', channel, accountId } },
    login: { name: 'login', args: { channel, accountId } },
    token: { name: 'open', args: { ...route, focus: tokenFocus(route.focus) } },
  } as const;
  return {
    id: `channel:${visible(route.focus)}`,
    severity: 'attention',
    title: account.isRefused
      ? t('{label} rejects the bot’s token', name)
      : account.isConnecting
        ? t('{label} is still connecting', name)
        : t('{label} is disconnected', name),
    cause: account.reason ?? t('The gateway gives no reason.'),
    fix: { key: 'fix', label: fixLabel(account), command: fixes[account.fix ?? 'start'] },
    nextStep:
      account.fix === 'login'
        ? stepToRun(visible(`clawtray login ${channel} --account ${accountId}`))
        : account.tokenPath
          ? stepToRun(visible(`clawtray secrets set ${account.tokenPath}`))
          : undefined,
    route,
    notice: { key: `channel:${route.focus}:${account.since}` },
    degrades: 'gateway',
  };
}

function listProblems({ problem, asked, unprobed }: ChannelList): ChannelsProblem[] {
  const message = problem ?? unprobed.join('\n');
  return readingProblems([{ state: !asked ? 'unread' : message ? 'failed' : 'fresh', message }], {
    id: 'channels',
    unread: t('Still reading channels…'),
    unreadable: t('The status of the channels cannot be read'),
    retry: { name: 'readChannels', args: {} },
    nextStep: stepToRetry('clawtray channels'),
    route: { page: 'channels' },
  });
}

const dropProblems = ({ channels }: ChannelList, counts: (account: Account) => boolean): ChannelsProblem[] =>
  channels.flatMap((channel) => channel.accounts.filter(counts).map((one) => dropProblem(channel, one)));

/** One for each drop that lasts, and one if the gateway does not tell how its channels are. */
export const channelsProblems = (list: ChannelList, isGatewayServing: boolean): ChannelsProblem[] => [
  ...dropProblems(list, ({ lasting }) => lasting),
  ...(isGatewayServing ? listProblems(list) : []),
];

export function faultsIn(list: ChannelList, others: ChannelsProblem[]): string[] {
  const drops = dropProblems(list, ({ state, isConnecting }) => state === 'down' || isConnecting === true);
  return [...others, ...drops, ...listProblems(list)].map(({ title, cause }) => `${title}. ${cause}`);
}
