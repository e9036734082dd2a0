// Looks for other releases of the installed channel plugins when asked, and moves to one that was shown.
import { knownChannel } from '../../../../common/channel-catalog.ts';
import { messageOf } from '../../../../common/errors.ts';
import { t } from '../../../../common/i18n.ts';
import { disposeAll, observable, type Watched } from '../../../../common/observable.ts';
import { queue } from '../../../../common/tasks.ts';
import type { Turn } from '../../../../common/turn.ts';
import type { CompatiblePluginVersions } from '../../../../common/wording/upgrade.ts';
import { combine } from '../../../base/combine.ts';
import { loadsPluginsLive } from '../../../openclaw/api/plugins.ts';
import type { Task } from '../../../runtime/operation.ts';
import type { ChannelHealth } from '../health.ts';
import type { ChannelsDeps } from '../index.ts';
import type { Installer } from './installer.ts';
import { watchInventory, type InventoryState, type PluginStatus } from './inventory.ts';
import { compareWith, findCompatiblePlugins, type Asks } from './offers.ts';
import type { Registry } from './registry.ts';
import { replaceRelease, type Result } from './replace.ts';
import { rowOf, type Check, type PluginRow } from './rows.ts';
import { openUpdateJournal } from './update-journal.ts';

export interface Outcome extends Result {
  id: string;
  label: string;
  from: string | null;
  to: string;
  /** The connection that it ended on. */
  session: number;
}

export interface PluginsState extends Omit<InventoryState, 'plugins' | 'host'> {
  rows: PluginRow[];
  checking: boolean;
  /** An older gateway loads plugins only as it starts, so an update could not be tried out. */
  canUpdate: boolean;
  /** The plugin that is being updated. */
  updating: string | null;
  outcome: Outcome | null;
}

export interface UpdateOffer extends Asks {
  version: string;
  /** The release that Clawtray's own steps for this channel were made for, if it is another. */
  madeFor: string | null;
}

export interface PluginUpdates {
  state: Watched<PluginsState>;
  /** Unless `afresh`, a recent answer stands. */
  check(afresh: boolean): Promise<void>;
  preview(id: string): Promise<UpdateOffer>;
  /** `version` is the one that the person was shown. */
  update(turn: Turn, id: string, version: string): Promise<Outcome>;
  compatiblePluginsFor(host: string): Promise<CompatiblePluginVersions>;
  stop(): void;
}

const FRESH_MS = 6 * 60 * 60_000;
const FAILED_MS = 5 * 60_000;

/** After a restart, or another change of version, the gateway's own report tells how the plugin is. */
const stillHolds = (outcome: Outcome, plugins: PluginStatus[], session: number): boolean =>
  outcome.session === session &&
  plugins.every(
    ({ id, version = null }) => id !== outcome.id || [outcome.from, outcome.to].includes(version),
  );

export function createPluginUpdates(
  deps: ChannelsDeps,
  health: ChannelHealth,
  registry: Registry,
  installer: Installer,
): PluginUpdates {
  const { link } = deps.gateway;
  const plain = (words: string): string => deps.redactor.safeLine(words, 600);
  const inventory = watchInventory(deps);
  const operation = openUpdateJournal(deps, inventory, installer);
  const checks = observable<Record<string, Check>>({});
  const work = observable<Pick<PluginsState, 'checking' | 'updating' | 'outcome'>>({
    checking: false,
    updating: null,
    outcome: null,
  });
  const checkQueue = queue();
  /** What each plugin's last preview was of. */
  const shown = new Map<string, string>();

  /** An answer holds for one package, tag and OpenClaw. */
  const keyOf = ({ npm }: PluginStatus): string =>
    `${npm?.name}@${npm?.tag ?? 'latest'} ${inventory.state.get().host}`;
  const rowFor = (plugin: PluginStatus): PluginRow =>
    rowOf(plugin, inventory.state.get().host, health.state.get().channels, checks.get()[keyOf(plugin)]);

  async function ask(plugin: PluginStatus, afresh: boolean): Promise<void> {
    const [key, { host }] = [keyOf(plugin), inventory.state.get()];
    const last = checks.get()[key];
    const isRecent = last && Math.abs(Date.now() - last.at) < (last.problem ? FAILED_MS : FRESH_MS);
    if (!plugin.npm || (isRecent && !afresh)) return;
    work.patch({ checking: true });
    try {
      if (!host) throw new Error(t('Unknown until the gateway is connected.'));
      const choice = await registry.choose(plugin.npm.name, plugin.npm.tag ?? 'latest', host);
      checks.patch({ [key]: { ...choice, at: Date.now(), problem: null } });
    } catch (error) {
      const problem = plain(messageOf(error));
      checks.patch({ [key]: { best: undefined, withheld: null, at: Date.now(), problem } });
    }
  }

  const check = (afresh: boolean): Promise<void> =>
    checkQueue(async () => {
      await inventory.refresh();
      for (const plugin of inventory.state.get().plugins) await ask(plugin, afresh);
      work.patch({ checking: false });
    });

  async function pluginOf(id: string): Promise<PluginStatus & Required<Pick<PluginStatus, 'npm'>>> {
    await inventory.refresh();
    const { plugins, problem } = inventory.state.get();
    const plugin = plugins.find((other) => other.id === id);
    if (problem) throw new Error(problem);
    if (!plugin?.npm) throw new Error(t('No channel plugin of that name was installed from npm.'));
    return { ...plugin, npm: plugin.npm };
  }

  async function preview(id: string): Promise<UpdateOffer> {
    const plugin = await pluginOf(id);
    if (!rowFor(plugin).offer) await check(true);
    const { offer: version, checkProblem } = rowFor(plugin);
    if (!version)
      throw new Error(
        checkProblem ?? t('The registry has no other version of the plugin for this OpenClaw.'),
      );
    const capabilities = await compareWith(registry, plugin, `${plugin.npm.name}@${version}`);
    shown.set(id, `${plugin.version} ${version}`);
    const madeFor = knownChannel(id)?.loginMadeFor;
    return { version, ...capabilities, madeFor: madeFor && madeFor !== version ? madeFor : null };
  }

  async function update(turn: Turn, id: string, version: string): Promise<Outcome> {
    await operation.recover(turn);
    const plugin = await pluginOf(id);
    if (shown.get(id) !== `${plugin.version} ${version}`)
      throw new Error(t('The plugin has changed since it was shown. Open it again to review it.'));
    if (!deps.isGatewayServing())
      throw new Error(t('Start the gateway first, so that the channel can be checked afterwards.'));
    if (!loadsPluginsLive(link))
      throw new Error(t('This gateway loads plugins only at startup. Use “openclaw plugins update”.'));
    const { label, version: from, incompatibility } = rowFor(plugin);
    const { name } = plugin.npm;
    const journal = { id, label, package: name, from: incompatibility ? null : (plugin.version ?? null) };
    const report = installer.progress.set;
    const replace = (task: Task): Promise<Result> => {
      work.patch({ updating: id, outcome: null });
      const install = (wanted: string): Promise<void> => installer.update(id, `${name}@${wanted}`, task);
      return replaceRelease({ inventory, health, install, report, signal: task.signal }, plugin, version);
    };
    const words = t('Downloading {name}…', { name: `${name}@${version}` });
    const { ending, cause } = await installer
      .shown(words, () => operation.run(turn, journal, replace))
      .finally(() => work.patch({ updating: null }));
    const { session } = link.state.get();
    const outcome = { id, label, from, to: version, ending, cause: plain(cause), session };
    work.patch({ outcome });
    return outcome;
  }

  return {
    state: combine(
      { installed: inventory.state, work, checks, health: health.state, link: link.state },
      ({ installed, work: { outcome, ...rest }, link: { phase, session } }) => ({
        rows: installed.plugins.map(rowFor),
        problem: installed.problem,
        isOutOfSight: installed.isOutOfSight,
        read: installed.read,
        canUpdate: phase !== 'connected' || loadsPluginsLive(link),
        ...rest,
        outcome: outcome && stillHolds(outcome, installed.plugins, session) ? outcome : null,
      }),
    ),
    check,
    preview,
    update,
    async compatiblePluginsFor(host) {
      await inventory.refresh();
      return findCompatiblePlugins(registry, inventory.state.get(), host, plain);
    },
    stop: disposeAll(operation.stop, inventory.stop),
  };
}
