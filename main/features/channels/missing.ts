// Follows the channels that the config enables and the gateway does not have, and finds out why.
import { channelLabel, hasChannel, knownChannel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, watchPart, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer, waitUntil } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { Turn } from '../../../common/turn.ts';
import { canTurnOn, type MissingChannel } from '../../../common/wording/missing-channels.ts';
import { isTree, type Tree } from '../../base/json.ts';
import { canReadChannels } from '../../openclaw/api/channels.ts';
import { onConfigChanged, readGatewayConfig } from '../../openclaw/api/config.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { onPluginsChanged, lookUpPlugin } from '../../openclaw/api/plugins.ts';
import {
  blocksOn,
  enabledChannels,
  hasAccount,
  switchedOffChannels,
} from '../../openclaw/config/enabled-channels.ts';
import type { ChannelHealth } from './health.ts';
import type { ChannelsDeps } from './index.ts';
import type { PluginsState } from './plugins/updates.ts';

export interface Absent {
  missing: MissingChannel[];
  /** The labels of the channels that have an account, and that the config switches off. */
  switchedOff: string[];
  /** The labels of those that it enables, and that have no login. */
  unlinked: string[];
}

export interface MissingChannels {
  state: Watched<Absent>;
  refresh(): Promise<void>;
  /** Lifts what the config has against the channel's plugin. Rejects unless the gateway then has the channel. */
  turnOn(turn: Turn, channel: string): Promise<void>;
  stop(): void;
}

/** A channel is absent with no cause while the gateway reloads, which may also make up for a gap in `plugins.allow`. */
const RELOAD_MS = 30_000;
const MOST = 20;

export function watchMissing(
  deps: ChannelsDeps,
  health: ChannelHealth,
  plugins: Watched<PluginsState>,
): MissingChannels {
  const { gateway, lists, redactor, editor } = deps;
  const { link } = gateway;
  const state = observable<Absent>({ missing: [], switchedOff: [], unlinked: [] });
  /** Each is asked about once, until the plugins change. */
  const lookedUp = new Map<string, Awaited<ReturnType<typeof lookUpPlugin>> | undefined>();
  /** Since when each has been absent with no cause. */
  let unexplained = new Map<string, number>();
  // That it cannot be read is the access feature's to say.
  const remote =
    'target' in gateway
      ? keepListed(link, {
          read: async () => (await readGatewayConfig(link)).config,
          events: [onConfigChanged, onPluginsChanged],
          everyMs: () => undefined,
        })
      : undefined;

  function config(): Tree {
    const value = remote ? remote.value() : deps.config.value();
    return isTree(value) ? value : {};
  }

  const rowOf = (channel: string) => plugins.get().rows.find(({ channels }) => channels.includes(channel));
  const pluginOf = (channel: string): string => rowOf(channel)?.id ?? channel;
  const blocksOf = (channel: string): ReturnType<typeof blocksOn> =>
    blocksOn(config(), pluginOf(channel), !rowOf(channel) && lookedUp.get(channel)?.presence !== 'installed');

  function absentChannels(): string[] {
    const { channels, unprobed, asked, problem } = health.state.get();
    if (!asked || !canReadChannels(link) || (!channels.length && problem)) return [];
    const isAbsent = (id: string): boolean =>
      !channels.some((listed) => listed.id === id) &&
      !unprobed.some((warning) => warning.startsWith(id)) &&
      // That has a problem of its own.
      !rowOf(id)?.incompatibility &&
      (hasAccount(config(), id) || !hasChannel({ channels, plugins: plugins.get() }, id));
    return enabledChannels(config()).filter(isAbsent).slice(0, MOST);
  }

  function unlinkedChannels(): string[] {
    const enabled = enabledChannels(config());
    return health.state
      .get()
      .channels.filter(
        ({ id, accounts }) => enabled.includes(id) && accounts.every((one) => one.state === 'unlinked'),
      )
      .map(({ label }) => label);
  }

  function explain(id: string): MissingChannel {
    const { presence, name = id } = rowOf(id) ? { presence: 'installed' } : (lookedUp.get(id) ?? {});
    const named = { id, label: knownChannel(id)?.label ?? nameOf(name), plugin: pluginOf(id) };
    const [block] = blocksOf(id);
    const broken = lists.health.value()?.brokenPlugins.findLast((plugin) => plugin.id === named.plugin);
    if (presence === 'available' || (presence === 'unknown' && knownChannel(id)))
      return { ...named, cause: 'not-installed' };
    if (block && !(broken && block[0] === 'not-allowed')) return { ...named, cause: block[0] };
    if (broken)
      return { ...named, cause: 'failed', error: redactor.safeLine(broken.error.slice(0, 2000), 300) };
    return { ...named, cause: presence === 'unknown' ? 'unknown' : 'unexplained' };
  }

  const refresh = coalesce(async () => {
    for (const id of absentChannels().filter((one) => !lookedUp.has(one) && !rowOf(one)))
      lookedUp.set(id, await lookUpPlugin(link, id).catch(() => undefined));
    const [all, now] = [absentChannels().map(explain), performance.now()];
    const waiting = all.filter(({ cause }) => cause === 'unexplained' || cause === 'not-allowed');
    unexplained = new Map(waiting.map(({ id }) => [id, unexplained.get(id) ?? now]));
    const missing = all.filter(({ id }) => now - (unexplained.get(id) ?? -Infinity) >= RELOAD_MS);
    if (missing.length < all.length) lookAgain.set(RELOAD_MS);
    state.set({
      missing,
      switchedOff: switchedOffChannels(config()).map(channelLabel),
      unlinked: unlinkedChannels(),
    });
  });
  const lookAgain = createTimer(() => health.refresh().then(refresh));
  const changed = (): void => void refresh();
  const pluginsChanged = (): void => (lookedUp.clear(), changed());

  async function turnOn(turn: Turn, channel: string): Promise<void> {
    const blocks = blocksOf(channel).filter(([cause]) => canTurnOn(cause));
    if (!state.get().missing.some(({ id, cause }) => id === channel && canTurnOn(cause)) || !blocks.length)
      throw new Error(t('The config no longer disables that plugin.'));
    await editor.set(
      turn,
      blocks.map(([, edit]) => edit),
    );
    turn.end();
    const isLoaded = (): Promise<boolean> =>
      health.refresh().then(() => health.accountsOf(channel) !== undefined);
    if (!(await waitUntil(isLoaded, RELOAD_MS, 1000)))
      throw new Error(t('The plugin is turned on, but the gateway has not loaded it. Restart the gateway.'));
  }

  const stop = disposeAll(
    health.state.watch(changed),
    lists.health.onRead(changed),
    remote ? remote.onRead(changed) : deps.config.watch(changed),
    watchPart(plugins, ({ rows }) => rows, pluginsChanged),
    watchPart(link.state, ({ session }) => session, pluginsChanged),
    onPluginsChanged(link, pluginsChanged),
    lookAgain.dispose,
    remote?.stop,
  );
  return { state, refresh, turnOn, stop };
}
