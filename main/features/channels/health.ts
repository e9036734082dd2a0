// Follows how each chat account is, and starts, stops or logs out of one.
import { OPENIM, WECHAT, knownChannel } from '../../../common/channel-catalog.ts';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Dispose, type Watched } from '../../../common/observable.ts';
import { waitUntil } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import { readChannels, type AccountName, type AccountReport } from '../../openclaw/api/channels.ts';
import { gatewayNow, toOurTime } from '../../openclaw/api/clock.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { onPluginsChanged } from '../../openclaw/api/plugins.ts';
import { listWaitingSenders } from '../../openclaw/api/senders.ts';
import type { UnknownRow } from '../../openclaw/api/shapes.ts';
import { haveGatewayRestart, idleEdit } from '../../openclaw/config/own-start.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { afterJump, judgeAccount, withTokenAdvice, type Verdict } from './account.ts';
import { ACCOUNT_CONTROLS, type AccountVerb } from './control.ts';
import type { ChannelsDeps } from './index.ts';
import { openImAccounts } from './openim.ts';
import { openStops } from './stops.ts';
import { endedSessions } from './wechat-sessions.ts';

export interface Account extends Verdict {
  id: string;
  name: string;
  since: number;
  /** It has been down too long for a reconnect to explain. */
  lasting: boolean;
  /** Of one that is stopped. It is absent while a start or a reload of the gateway could explain that. */
  stoppedBy?: 'person' | 'config' | 'other';
  tokenExpiresAt: number | null;
}

export interface Channel {
  id: string;
  label: string;
  accounts: Account[];
  /** Whether the gateway's DM pairing guards it; null when that is not known. */
  pairing: boolean | null;
}

export interface ChannelList {
  channels: Channel[];
  /** What the gateway says of the channels that it could not look at. */
  unprobed: string[];
  /** Why the list is missing or out of date. */
  problem: string | null;
  /** Whether the connected gateway has been asked, be the answer a list or a failure. */
  asked: boolean;
}

export interface ChannelHealth {
  state: Watched<ChannelList>;
  refresh(): Promise<void>;
  accountsOf(channel: string): Account[] | undefined;
  /** Rejects unless a reading afterwards shows that it was done. */
  control(verb: AccountVerb, channel: string, accountId: string): Promise<void>;
  /** After a call of ours has started the account, has the gateway start it on its own authority. */
  detach(which: AccountName): Promise<void>;
  /** The person has stopped it. */
  isStopped(which: AccountName): boolean;
  /** A new login starts an account that was stopped. */
  forgetStop(which: AccountName): void;
  /** While Clawtray is changing a channel, a drop of its accounts is no news. */
  hush(channel: string): Dispose;
  stop(): void;
}

const POLL_MS = 15_000;
const CONNECTING_POLL_MS = 1000;
const START_MS = 60_000;
const LASTING_MS = 30_000;
const RELOAD_MS = 10_000;
const MOST_WARNINGS = 5;

const unknownAccount = ({ key, name }: UnknownRow, since: number): Account => ({
  id: key,
  name: nameOf(name),
  state: 'unknown',
  since,
  reason: t('Clawtray cannot read this entry.'),
  lasting: false,
  tokenExpiresAt: null,
});

export function watchChannels(deps: ChannelsDeps): ChannelHealth {
  const { gateway, profile, config, redactor } = deps;
  const { link } = gateway;
  const isLocal = !('target' in gateway);
  const plain = (text: string): string => redactor.safeLine(text, 300);
  const state = observable<ChannelList>({ channels: [], unprobed: [], problem: null, asked: false });
  const readEnded = endedSessions();
  const stops = openStops(deps);
  /** Why an account's last start failed, until it runs or is stopped. */
  const failedStarts = new Map<string, string>();
  /** Started by us, and about to be started again by the gateway. */
  const restarting = new Set<string>();
  const hushed = new Set<{ channel: string }>();
  /** By the gateway's clock. */
  let listening = { since: 0, lastPoll: 0, jumpedAt: -Infinity };

  const accountsOf = (channel: string): Account[] | undefined =>
    state.get().channels.find(({ id }) => id === channel)?.accounts;
  const accountAt = (channel: string, id: string): Account | undefined =>
    accountsOf(channel)?.find((other) => other.id === id);
  const isHushed = (channel: string): boolean => [...hushed].some((one) => one.channel === channel);
  function hush(channel: string): Dispose {
    const one = { channel };
    hushed.add(one);
    return () => void (hushed.delete(one), list.hint(0));
  }

  /** These files tell nothing of a gateway on another computer. */
  const openImHere = (): ReturnType<typeof openImAccounts> =>
    openImAccounts(profile, isLocal ? config.value() : {});

  function describe(channel: string, found: AccountReport, ended?: Map<string, number>): Account {
    const { accountId: id, lastStartAt } = found;
    const now = Date.now();
    const openIm = channel === OPENIM ? openImHere().get(id) : undefined;
    const key = `${channel}/${id}`;
    if (found.running || found.enabled === false) failedStarts.delete(key);
    const before = accountAt(channel, id);
    const isStopped = stops.has({ channel, accountId: id });
    const report = before?.state === 'down' ? found : afterJump(found, gatewayNow(link) - listening.jumpedAt);
    let verdict = judgeAccount(report, isStopped, gatewayNow(link), listening.since);
    // A time to come is from before the gateway's clock was set back.
    verdict.since &&= Math.min(toOurTime(link, verdict.since), now);
    if (restarting.has(key) && verdict.state !== 'down') verdict = { state: 'unknown', isConnecting: true };
    verdict = withTokenAdvice(verdict, { channel, accountId: id }, isLocal ? config.value() : undefined);
    // The gateway's own retries neither end a drop nor put one off; only a connection does.
    if (verdict.isConnecting && before && !isHushed(channel)) {
      if (before.state === 'down') verdict = before;
      else if (before.isConnecting && now - before.since > LASTING_MS)
        verdict = {
          state: 'down',
          since: before.since,
          reason: t('The account is linked, but not connected.'),
          fix: 'start',
        };
    }
    if (verdict.state === 'stopped' && failedStarts.has(key))
      verdict = { state: 'down', reason: failedStarts.get(key), fix: 'start' };
    if (openIm && verdict.fix === 'login') verdict = { ...verdict, fix: 'token' };
    if (openIm?.needsToken)
      verdict = {
        state: 'down',
        reason: t('The account’s token could not be renewed. Enter a new one.'),
        fix: 'token',
      };
    if (found.running && (ended?.get(id) ?? 0) > (lastStartAt ?? 0)) {
      verdict = { state: 'down', reason: t('WeChat ended the session. Scan a new code.'), fix: 'login' };
    }
    const since =
      before?.state === verdict.state
        ? before.since
        : before && verdict.state === 'connected'
          ? now
          : (verdict.since ?? now);
    const hasStayed = now - since >= RELOAD_MS && !isHushed(channel);
    const stopper =
      found.enabled === false ? 'config' : isStopped ? 'person' : hasStayed ? 'other' : undefined;
    return {
      ...verdict,
      stoppedBy: verdict.state === 'stopped' ? stopper : undefined,
      id,
      name: nameOf(found.name ?? id),
      since,
      reason: verdict.reason ? plain(verdict.reason) : null,
      // What needs the person will not pass by itself, so there is no point in waiting.
      lasting:
        verdict.state === 'down' &&
        (!isHushed(channel) || before?.lasting === true) &&
        (verdict.fix !== 'start' || verdict.blocked === true || now - since >= LASTING_MS),
      tokenExpiresAt: openIm?.tokenExpiresAt ?? null,
    };
  }

  async function readUpheld(): ReturnType<typeof readChannels> {
    const report = await readChannels(link);
    // A report from before a stop that is under way would look like somebody else's start.
    const upheld = Object.entries(report.channelAccounts).flatMap(([channel, { rows }]) =>
      isHushed(channel) ? [] : rows.map((found) => stops.uphold(channel, found)),
    );
    return (await Promise.all(upheld)).includes(true) ? readChannels(link) : report;
  }

  /** No channel could be heard from during a sleep, and a clock that is set makes each look silent until it next is. */
  function notePoll(): void {
    const now = gatewayNow(link);
    const isBroken = now < listening.lastPoll || now - listening.lastPoll > POLL_MS * 4;
    const jumpedAt = isBroken && listening.lastPoll ? now : listening.jumpedAt;
    listening = { since: isBroken ? now : listening.since, lastPoll: now, jumpedAt };
  }

  async function read(): Promise<Pick<ChannelList, 'channels' | 'unprobed'>> {
    const report = await ifOffered(readUpheld());
    notePoll();
    if (!report) return { channels: [], unprobed: [] };
    const { channelAccounts, channelLabels, warnings } = report;
    // Only these two plugins are thought to bypass pairing, so only then is it worth a request.
    const guarded =
      (channelAccounts[WECHAT] ?? channelAccounts[OPENIM]) &&
      (await ifOffered(listWaitingSenders(link)))?.accounts;
    const ended = isLocal && channelAccounts[WECHAT]?.rows.length ? readEnded() : undefined;
    // An account that gave up may be missing from the report.
    for (const [accountId, { needsToken }] of openImHere()) {
      const listed = (channelAccounts[OPENIM] ??= { rows: [], unknown: [] }).rows;
      if (needsToken && !listed.some((found) => found.accountId === accountId)) listed.push({ accountId });
    }
    const channels = Object.entries(channelAccounts).map(([id, { rows, unknown }]) => ({
      id,
      label: knownChannel(id)?.label ?? nameOf(channelLabels[id] ?? id),
      accounts: [
        ...rows.map((found) => describe(id, found, id === WECHAT ? ended : undefined)),
        ...unknown.map((row) => unknownAccount(row, toOurTime(link, listening.since))),
      ],
      pairing: guarded ? guarded.some(({ channel }) => channel === id) : null,
    }));
    return { channels, unprobed: warnings.slice(0, MOST_WARNINGS).map(plain) };
  }

  const list = keepListed(link, {
    read,
    events: [onPluginsChanged],
    everyMs: () => (isConnected(link) ? POLL_MS : undefined),
  });
  list.onRead(() => {
    const { state: now, message } = list.reading.get();
    if (now === 'fresh') {
      const { channels } = list.current();
      const accounts = channels.flatMap((channel) => channel.accounts);
      if (accounts.some((one) => one.isConnecting)) list.hint(CONNECTING_POLL_MS);
      else if (accounts.some((one) => one.state === 'stopped' && !one.stoppedBy)) list.hint(RELOAD_MS);
      return state.set({ ...list.current(), problem: null, asked: true });
    }
    const asked = now !== 'offline';
    const problem = asked ? plain(message) : t('Unknown until the gateway is connected.');
    // A poll that fails is no recovery, so it must not end a drop and have it announced anew.
    state.set({ channels: asked ? state.get().channels : [], unprobed: [], problem, asked });
  });
  const unwatch = config.watch(() => list.hint(2000));

  async function confirmStart({ channel, accountId }: AccountName): Promise<void> {
    const now = (): Account | undefined => accountAt(channel, accountId);
    await waitUntil(() => list.refresh().then(() => !now()?.isConnecting), START_MS, CONNECTING_POLL_MS);
    const { state: stands, isConnecting, reason } = now() ?? {};
    if (stands === 'connected' || (stands === 'unknown' && !isConnecting)) return;
    throw new Error(
      t('The account has not connected: {reason}', { reason: reason ?? t('The gateway gives no reason.') }),
    );
  }

  /** The account works without this for as long as Clawtray stays connected, so a failure here is none of the start. */
  async function detach(which: AccountName): Promise<void> {
    if (!isLocal || !idleEdit(config.value(), which)) return;
    const key = `${which.channel}/${which.accountId}`;
    restarting.add(key);
    await deps.lock.during(editingConfig(), (turn) => haveGatewayRestart(deps, turn, which)).catch(() => {});
    restarting.delete(key);
  }

  async function control(verb: AccountVerb, channel: string, accountId: string): Promise<void> {
    const [key, which, release] = [`${channel}/${accountId}`, { channel, accountId }, hush(channel)];
    try {
      if (verb !== 'stop') stops.set(which, false);
      failedStarts.delete(key);
      await ACCOUNT_CONTROLS[verb](link, which);
      if (verb === 'stop') stops.set(which, true);
      if (verb !== 'start') return;
      await detach(which);
      await confirmStart(which);
    } catch (error) {
      if (verb === 'start') failedStarts.set(key, messageOf(error));
      throw error;
    } finally {
      await list.refresh();
      release();
    }
  }

  return {
    state,
    refresh: list.refresh,
    accountsOf,
    control,
    detach,
    isStopped: stops.has,
    forgetStop: (which) => stops.set(which, false),
    hush,
    stop: disposeAll(unwatch, list.stop),
  };
}
