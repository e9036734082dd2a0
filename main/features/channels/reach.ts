// The problems of an assistant that has lost a chat channel, or that nobody can reach by chat.
import { t } from '../../../common/i18n.ts';
import { button, restartGatewayFix, stepToRun } from '../../../common/problems.ts';
import { nameOf } from '../../../common/text.ts';
import { accountName } from '../../../common/wording/channels.ts';
import {
  canTurnOn,
  installFocus,
  missingTitle,
  whyMissing,
  type MissingChannel,
} from '../../../common/wording/missing-channels.ts';
import type { ProblemOf } from '../feature.ts';
import type { ChannelsCommands } from './commands.ts';
import type { Account, ChannelList } from './health.ts';
import type { Absent } from './missing.ts';

type ReachProblem = ProblemOf<ChannelsCommands>;
export type Reach = ChannelList & Absent & { isLocal: boolean };

const route = { page: 'channels' } as const;
/** The accounts are read again within this time, so one reading during a reload announces nothing. */
const CONFIRMED_MS = 20_000;

const accountsIn = ({ channels }: ChannelList): (Account & { channel: string; label: string })[] =>
  channels.flatMap((channel) =>
    channel.accounts.map((account) => ({
      ...account,
      channel: channel.id,
      label: accountName(channel, account),
    })),
  );

const labelsOf = (all: { label: string }[]): string => all.map(({ label }) => label).join(', ');

function wayOut({ id, cause }: MissingChannel, isLocal: boolean): Pick<ReachProblem, 'fix' | 'nextStep'> {
  if (!isLocal) return { nextStep: t('Fix this on the gateway’s computer.') };
  if (cause === 'unexplained') return restartGatewayFix();
  if (cause === 'failed') return { nextStep: stepToRun('clawtray logs gateway') };
  if (cause === 'not-installed')
    return {
      fix: button('install', t('Install…'), 'open', { ...route, focus: installFocus(id) }),
      nextStep: stepToRun('openclaw channels add'),
    };
  return {
    fix: canTurnOn(cause) ? button('turn-on', t('Turn it on'), 'turnOnChannel', { channel: id }) : undefined,
    nextStep: t('Change that in the config, or set “enabled” to false for the channel.'),
  };
}

const missingProblem = (channel: MissingChannel, isLocal: boolean): ReachProblem => ({
  id: `channel-missing:${nameOf(channel.id)}`,
  severity: 'advice',
  title: missingTitle(channel),
  cause: whyMissing(channel),
  route,
  ...wayOut(channel, isLocal),
});

/** `atOnce` counts an account that has only just stopped, as one does during a reload. */
function unreachable(reach: Reach, atOnce: boolean): ReachProblem | undefined {
  const { missing, switchedOff, unlinked, isLocal } = reach;
  const accounts = accountsIn(reach).filter(({ state }) => state !== 'unlinked');
  // One that is down has a problem of its own.
  const isStopped = ({ state, stoppedBy }: Account): boolean =>
    state === 'stopped' && (atOnce || !!stoppedBy);
  if (!reach.asked || reach.problem || reach.unprobed.length || !accounts.every(isStopped)) return undefined;
  const stopped = accounts.filter(({ stoppedBy }) => stoppedBy !== 'config');
  const byPerson = stopped.filter(({ stoppedBy }) => stoppedBy === 'person');
  const byOther = stopped.filter(({ stoppedBy }) => stoppedBy !== 'person');
  const off = new Set([
    ...switchedOff,
    ...accounts.flatMap((one) => (stopped.includes(one) ? [] : one.label)),
  ]);
  const causes = [
    byOther.length > 0 && t('Stopped outside Clawtray: {names}.', { names: labelsOf(byOther) }),
    byPerson.length > 0 && t('You stopped {names}.', { names: labelsOf(byPerson) }),
    ...missing.map(whyMissing),
    off.size > 0 && t('Turned off in the config: {names}.', { names: [...off].join(', ') }),
    unlinked.length > 0 && t('Not linked: {names}.', { names: unlinked.join(', ') }),
  ].filter(Boolean);
  if (!causes.length) return undefined;
  const title = t('Nobody can reach your assistant by chat');
  const problem = { id: 'no-chat', title, cause: causes.join(' '), route };
  // Someone who only uses the dashboard may keep an old account so, and a new one is not linked yet.
  if (!stopped.length && !missing.length) return { ...problem, severity: 'advice', headline: true };
  const toStart = (byOther.length ? byOther : byPerson).map(({ channel, id }) => ({
    channel,
    accountId: id,
  }));
  // A plugin that did not load is announced as such already.
  const isNews = stopped.length ? byOther.length > 0 : missing.some(({ cause }) => cause !== 'failed');
  return {
    ...problem,
    severity: 'attention',
    notice: isNews ? { key: 'no-chat', afterMs: CONFIRMED_MS } : undefined,
    ...(stopped.length
      ? { fix: button('start', t('Start'), 'startAccounts', { accounts: toStart }) }
      : wayOut(missing[0]!, isLocal)),
  };
}

export function reachProblems(reach: Reach, atOnce = false): ReachProblem[] {
  const nobody = unreachable(reach, atOnce);
  const lost = reach.missing.map((channel) => missingProblem(channel, reach.isLocal));
  // One cause is one problem.
  return [...(nobody ? [nobody] : []), ...lost.filter(({ cause }) => cause !== nobody?.cause)];
}

/** Who can reach the assistant by chat, for a check that has found no fault. */
export function reachInWords(reach: Reach): string {
  const accounts = accountsIn(reach);
  const connected = accounts.filter(({ state }) => state === 'connected');
  const sentences = [
    connected.length > 0 && t('Connected to {names}.', { names: labelsOf(connected) }),
    accounts.some(({ state }) => state === 'unknown') && t('The status of some accounts is unknown.'),
    ...reachProblems(reach, true).map(({ title, cause }) => `${title}. ${cause}`),
  ];
  return sentences.filter(Boolean).join(' ') || t('No chat account is linked.');
}
