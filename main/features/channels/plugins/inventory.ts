// Follows which channel plugins are installed, and whether each fits the OpenClaw that runs it. It uses no network.
import { t } from '../../../../common/i18n.ts';
import { disposeAll, observable, watchPart, type Watched } from '../../../../common/observable.ts';
import { nameOf } from '../../../../common/text.ts';
import { get, valueAt } from '../../../base/json.ts';
import { onGap } from '../../../openclaw/api/gateway.ts';
import { onPluginsChanged } from '../../../openclaw/api/plugins.ts';
import { createResource } from '../../../runtime/resource.ts';
import type { Channel } from '../health.ts';
import type { ChannelsDeps } from '../index.ts';
import { isMismatch, unmetNeed } from './fit.ts';
import { RecordsOutOfSight, isSwitchedOn, readInstalled, type Installed } from './installed.ts';
import { readRemote } from './remote.ts';

export interface PluginStatus extends Installed {
  isOn: boolean;
  /** The config has settings for one of its channels. */
  isConfigured: boolean;
  /** Why the gateway could not load it. */
  error: string | undefined;
}

export interface InventoryState {
  plugins: PluginStatus[];
  /** The version of OpenClaw. */
  host: string | undefined;
  /** Why the list is missing or out of date. */
  problem: string | null;
  /** The problem is that OpenClaw's records are where they cannot be seen. */
  isOutOfSight?: boolean;
  /** Whether it has been read since the gateway last connected. */
  read: boolean;
}

export interface Inventory {
  state: Watched<InventoryState>;
  refresh(): Promise<void>;
  stop(): void;
}

const SETTLE_MS = 300;
/** Nothing tells that a lock was released. Each try starts a helper, so they come to an end. */
const RETRIES_MS = [2000, 10_000, 60_000];

/** Why it does not work with this OpenClaw, if that is so. */
export function incompatibilityOf(
  plugin: PluginStatus,
  host: string | undefined,
  all: Channel[],
): string | null {
  if (!plugin.isOn) return null;
  const served = all.filter(({ id }) => plugin.channels.includes(id));
  const accounts = served.flatMap((channel) => channel.accounts);
  const needs = host && unmetNeed(plugin.needs, host);
  // A gateway that runs it all the same knows better.
  if (needs && !accounts.some(({ state }) => state === 'connected'))
    return t('The plugin needs OpenClaw {needs}, but you have {host}.', {
      needs: nameOf(needs),
      host: nameOf(host),
    });
  // Some load the rest of their code only when an account starts.
  const errors = [plugin.error, ...accounts.map(({ state, reason }) => state !== 'connected' && reason)];
  const error = errors.find((words) => words && isMismatch(words));
  if (!error) return null;
  // Node goes on with the paths of OpenClaw's scratch copies.
  return t('The plugin was built for a different version of OpenClaw: {error}', {
    error: error.replace(/ in (\/|[A-Z]:\\).*/, ''),
  });
}

export function watchInventory(deps: ChannelsDeps): Inventory {
  const { profile, config, openclaw, gateway, lists, redactor } = deps;
  const { link } = gateway;
  const isLocal = !('target' in gateway);
  const state = observable<InventoryState>({ plugins: [], host: undefined, problem: null, read: !isLocal });
  const plain = (words: string): string => redactor.safeLine(words.slice(0, 2000), 300);
  let isOutOfSight = false;

  function hostVersion(): string | undefined {
    const { phase, version } = link.state.get();
    const install = isLocal ? openclaw.state.get() : null;
    return (
      (phase === 'connected' && version) || (install && 'entry' in install ? install.version : undefined)
    );
  }

  const installed = createResource({
    // Listing makes a gateway contact ClawHub, so one elsewhere is asked only when the person looks.
    isLazy: !isLocal,
    retryMs: (failures) => (isLocal && !isOutOfSight ? RETRIES_MS[failures - 1] : undefined),
    async read() {
      isOutOfSight = false;
      const listing = isLocal ? readInstalled(profile, config.value(), openclaw) : readRemote(link);
      const found = await listing.catch((error) => {
        isOutOfSight = error instanceof RecordsOutOfSight;
        throw error;
      });
      if (found.length) await lists.health.refresh();
      return found;
    },
  });

  function described(found: Installed[]): PluginStatus[] {
    // That `health` cannot be read is the assistant feature's to say.
    const broken = lists.health.reading.get().state === 'fresh' ? lists.health.current().brokenPlugins : [];
    return found.map((plugin) => ({
      ...plugin,
      isOn: !isLocal || isSwitchedOn(config.value(), plugin),
      isConfigured: plugin.channels.some((id) => valueAt(config.value(), ['channels', id]) !== undefined),
      error: broken.flatMap(({ id, error }) => (id === plugin.id ? plain(error) : [])).at(-1),
    }));
  }

  installed.onRead(() => {
    const [{ state: now, message }, host] = [installed.reading.get(), hostVersion()];
    if (now === 'fresh')
      state.set({ plugins: described(installed.current()), host, problem: null, read: true });
    else state.patch({ host, problem: plain(message), isOutOfSight, read: true });
  });
  const changed = (): void =>
    isLocal ? installed.hint(SETTLE_MS) : state.patch({ plugins: [], problem: null });

  const stop = disposeAll(
    watchPart(
      link.state,
      ({ phase, session }) => phase === 'connected' && session,
      () => (isLocal ? (state.patch({ read: false }), installed.hint(0)) : changed()),
    ),
    watchPart(openclaw.state, hostVersion, changed),
    watchPart(
      config,
      () => isLocal && ['plugins', 'channels'].map((key) => get(config.value(), key)),
      changed,
    ),
    onPluginsChanged(link, changed),
    onGap(link, () => isLocal && changed()),
    lists.health.onRead(() => state.patch({ plugins: described(state.get().plugins) })),
    installed.stop,
  );
  return { state, refresh: installed.refresh, stop };
}
