// Follows which channel plugins are installed, and whether each fits the OpenClaw that runs it. It uses no network.
import { messageOf } from '../../../../common/errors.ts';
import { t } from '../../../../common/i18n.ts';
import { observable, watchPart, type Watched } from '../../../../common/observable.ts';
import { coalesce, createTimer } from '../../../../common/tasks.ts';
import { nameOf, safeLine } from '../../../../common/text.ts';
import { get, valueAt } from '../../../base/json.ts';
import { onGap, onHealth, readHealth, type Health } from '../../../openclaw/api/gateway.ts';
import { onPluginsChanged } from '../../../openclaw/api/plugins.ts';
import type { Given } from '../../given.ts';
import type { Channel } from '../health.ts';
import { isMismatch, unmetNeed } from './fit.ts';
import { RecordsOutOfSight, isSwitchedOn, readInstalled, type Installed } from './installed.ts';
import { readRemote } from './remote.ts';

export interface Present extends Installed {
  isOn: boolean;
  /** The config has settings for one of its channels. */
  isConfigured: boolean;
  /** Why the gateway could not load it. */
  error: string | undefined;
}

export interface Stock {
  plugins: Present[];
  /** The version of OpenClaw. */
  host: string | undefined;
  problem: string | null;
  isOutOfSight?: boolean;
  /** Whether it has been read since the gateway last connected. */
  read: boolean;
}

export interface Inventory {
  state: Watched<Stock>;
  refresh(): Promise<void>;
  stop(): void;
}

const SETTLE_MS = 300;
/** Nothing tells that a lock was released. Each try starts a helper, so they come to an end. */
const RETRIES_MS = [2000, 10_000, 60_000];

/** Why it does not work with this OpenClaw, if that is so. */
export function misfitOf(plugin: Present, host: string | undefined, all: Channel[]): string | null {
  if (!plugin.isOn) return null;
  const served = all.filter(({ id }) => plugin.channels.includes(id));
  const accounts = served.flatMap((channel) => channel.accounts);
  const needs = host && unmetNeed(plugin.needs, host);
  // A gateway that runs it all the same knows better.
  if (needs && !accounts.some(({ state }) => state === 'connected'))
    return t('It needs OpenClaw {needs}, and this is {host}.', { needs: nameOf(needs), host: nameOf(host) });
  // Some load the rest of their code only when an account starts.
  const errors = [plugin.error, ...accounts.map(({ state, reason }) => state !== 'connected' && reason)];
  const error = errors.find((words) => words && isMismatch(words));
  if (!error) return null;
  // Node goes on with the paths of OpenClaw's scratch copies.
  return t('It was made for another release of OpenClaw: {error}', {
    error: error.replace(/ in (\/|[A-Z]:\\).*/, ''),
  });
}

export function watchInventory({ profile, config, openclaw, gateway, redactor }: Given): Inventory {
  const { link } = gateway;
  const isLocal = !('target' in gateway);
  const state = observable<Stock>({ plugins: [], host: undefined, problem: null, read: !isLocal });
  const plain = (words: string): string => safeLine(words.slice(0, 2000), redactor.redact, 300);

  let failures = 0;

  function hostVersion(): string | undefined {
    const { phase, version } = link.state.get();
    const install = isLocal ? openclaw.state.get() : null;
    return (
      (phase === 'connected' && version) || (install && 'entry' in install ? install.version : undefined)
    );
  }

  const errorsIn = (health?: Health): Map<string, string> =>
    new Map(health?.brokenPlugins.map(({ id, error }) => [id, plain(error)]));

  const refresh = coalesce(async () => {
    const host = hostVersion();
    try {
      const found = await (isLocal ? readInstalled(profile, config.value(), openclaw) : readRemote(link));
      // That `health` cannot be read is the assistant feature's to say.
      const errors = errorsIn(found.length ? await readHealth(link).catch(() => undefined) : undefined);
      const plugins = found.map((plugin) => ({
        ...plugin,
        isOn: !isLocal || isSwitchedOn(config.value(), plugin),
        isConfigured: plugin.channels.some((id) => valueAt(config.value(), ['channels', id]) !== undefined),
        error: errors.get(plugin.id),
      }));
      state.set({ plugins, host, problem: null, read: true });
      failures = 0;
    } catch (error) {
      const isOutOfSight = error instanceof RecordsOutOfSight;
      state.patch({ host, problem: plain(messageOf(error)), isOutOfSight, read: true });
      const pause = RETRIES_MS[failures++];
      if (isLocal && pause && !isOutOfSight) timer.set(pause);
    }
  });
  const timer = createTimer(refresh);

  function changed(): void {
    // Listing makes a gateway contact ClawHub, so one elsewhere is asked only when the person looks.
    if (isLocal) timer.set(SETTLE_MS);
    else state.patch({ plugins: [], problem: null });
  }

  const disposers = [
    watchPart(
      link.state,
      ({ phase, session }) => phase === 'connected' && session,
      () => {
        if (!isLocal) return changed();
        state.patch({ read: false });
        void refresh();
      },
    ),
    watchPart(openclaw.state, hostVersion, changed),
    watchPart(
      config,
      () => isLocal && ['plugins', 'channels'].map((key) => get(config.value(), key)),
      changed,
    ),
    onPluginsChanged(link, changed),
    onGap(link, () => isLocal && changed()),
    onHealth(link, (health) => {
      const errors = errorsIn(health);
      state.patch({
        plugins: state.get().plugins.map((plugin) => ({ ...plugin, error: errors.get(plugin.id) })),
      });
    }),
    timer.dispose,
  ];
  if (isLocal) void refresh();
  return { state, refresh, stop: () => disposers.forEach((dispose) => dispose()) };
}
