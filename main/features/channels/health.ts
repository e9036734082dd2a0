// Follows how each chat account is, and starts, stops or logs out of one.
import { OPENIM, WECHAT, knownChannel } from '../../../common/channel-catalog.ts';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import { nameOf } from '../../../common/text.ts';
import { readChannels, type AccountReport } from '../../openclaw/api/channels.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { listWaitingSenders } from '../../openclaw/api/senders.ts';
import type { UnknownRow } from '../../openclaw/api/shapes.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { judgeAccount, type Verdict } from './account.ts';
import { ACCOUNT_CONTROLS, type AccountVerb } from './control.ts';
import type { ChannelsDeps } from './index.ts';
import { openImAccounts } from './openim.ts';
import { endedSessions } from './wechat-sessions.ts';

export interface Account extends Verdict {
  id: string;
  name: string;
  since: number;
  /** It has been down too long for a reconnect to explain. */
  lasting: boolean;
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
  control(verb: AccountVerb, channel: string, accountId: string): Promise<void>;
  stop(): void;
}

const POLL_MS = 15_000;
const LASTING_MS = 30_000;
const MOST_WARNINGS = 5;

const unknownAccount = ({ key, name }: UnknownRow, since: number): Account => ({
  id: key,
  name: nameOf(name),
  state: 'unknown',
  since,
  reason: t('Clawtray cannot describe it.'),
  lasting: false,
  tokenExpiresAt: null,
});

export function watchChannels({ gateway, profile, config, redactor }: ChannelsDeps): ChannelHealth {
  const { link } = gateway;
  const isLocal = !('target' in gateway);
  const plain = (text: string): string => redactor.safeLine(text, 300);
  const state = observable<ChannelList>({ channels: [], unprobed: [], problem: null, asked: false });
  const readEnded = endedSessions();
  const stoppedOnRequest = new Set<string>();
  /** Why an account's last start failed, until it runs or is stopped. */
  const failedStarts = new Map<string, string>();
  let listening = { since: 0, lastPoll: 0 };

  /** These files tell nothing of a gateway on another computer. */
  const openImHere = (): ReturnType<typeof openImAccounts> =>
    openImAccounts(profile, isLocal ? config.value() : {});

  function describe(channel: string, found: AccountReport, ended?: Map<string, number>): Account {
    const { accountId: id, lastStartAt } = found;
    const now = Date.now();
    const openIm = channel === OPENIM ? openImHere().get(id) : undefined;
    const key = `${channel}/${id}`;
    if (found.running || found.enabled === false) failedStarts.delete(key);
    let verdict = judgeAccount(found, stoppedOnRequest.has(key), now, listening.since);
    if (verdict.state === 'stopped' && failedStarts.has(key))
      verdict = { state: 'down', reason: failedStarts.get(key), fix: 'start' };
    if (openIm && verdict.fix === 'login') verdict = { ...verdict, fix: 'token' };
    if (openIm?.needsToken)
      verdict = {
        state: 'down',
        reason: t('Its token could not be renewed. Enter a new one.'),
        fix: 'token',
      };
    if (found.running && (ended?.get(id) ?? 0) > (lastStartAt ?? 0)) {
      verdict = { state: 'down', reason: t('WeChat ended the session. Scan a new code.'), fix: 'login' };
    }
    const before = state
      .get()
      .channels.find((other) => other.id === channel)
      ?.accounts.find((other) => other.id === id);
    const since =
      before?.state === verdict.state
        ? before.since
        : before && verdict.state === 'connected'
          ? now
          : (verdict.since ?? now);
    return {
      ...verdict,
      id,
      name: nameOf(found.name ?? id),
      since,
      reason: verdict.reason ? plain(verdict.reason) : null,
      // What needs the person will not pass by itself, so there is no point in waiting.
      lasting:
        verdict.state === 'down' &&
        (verdict.fix !== 'start' || verdict.blocked === true || now - since >= LASTING_MS),
      tokenExpiresAt: openIm?.tokenExpiresAt ?? null,
    };
  }

  async function read(): Promise<Pick<ChannelList, 'channels' | 'unprobed'>> {
    const now = Date.now();
    // A long gap between polls is sleep, during which no channel could be heard from.
    listening = { since: now - listening.lastPoll > POLL_MS * 4 ? now : listening.since, lastPoll: now };
    const report = await ifOffered(readChannels(link));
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
        ...unknown.map((row) => unknownAccount(row, listening.since)),
      ],
      pairing: guarded ? guarded.some(({ channel }) => channel === id) : null,
    }));
    return { channels, unprobed: warnings.slice(0, MOST_WARNINGS).map(plain) };
  }

  const list = keepListed(link, { read, everyMs: () => (isConnected(link) ? POLL_MS : undefined) });
  list.onRead(() => {
    const { state: now, message } = list.reading.get();
    if (now === 'fresh') return state.set({ ...list.current(), problem: null, asked: true });
    const asked = now !== 'offline';
    const problem = asked ? plain(message) : t('Unknown until the gateway is connected.');
    // A poll that fails is no recovery, so it must not end a drop and have it announced anew.
    state.set({ channels: asked ? state.get().channels : [], unprobed: [], problem, asked });
  });
  const unwatch = config.watch(() => list.hint(2000));

  async function control(verb: AccountVerb, channel: string, accountId: string): Promise<void> {
    const key = `${channel}/${accountId}`;
    try {
      await ACCOUNT_CONTROLS[verb](link, { channel, accountId });
      if (verb === 'stop') stoppedOnRequest.add(key);
      else stoppedOnRequest.delete(key);
      failedStarts.delete(key);
    } catch (error) {
      if (verb === 'start') failedStarts.set(key, messageOf(error));
      throw error;
    } finally {
      await list.refresh();
    }
  }

  return { state, refresh: list.refresh, control, stop: disposeAll(unwatch, list.stop) };
}
