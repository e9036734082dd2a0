// Puts another release of a plugin in place, and the earlier one back if the channel does not work with it.
import { messageOf } from '../../../../common/errors.ts';
import { t } from '../../../../common/i18n.ts';
import { sleep } from '../../../../common/tasks.ts';
import { nameOf } from '../../../../common/text.ts';
import type { Channel, ChannelHealth } from '../health.ts';
import { incompatibilityOf, type Inventory, type PluginStatus } from './inventory.ts';

export interface Replacing {
  inventory: Inventory;
  health: ChannelHealth;
  /** Has OpenClaw install that version, and load it into the gateway. */
  install(version: string): Promise<unknown>;
  report(text: string): void;
  signal: AbortSignal;
}

export interface Result {
  /** `stranded`: neither release is known to work. */
  ending: 'updated' | 'unchanged' | 'restored' | 'stranded';
  cause: string;
}

const PATIENCE_MS = 90_000;
const PAUSE_MS = 2000;
/** An account counts as connected from its start, and one that cannot work fails a moment later. */
const GOOD_LOOKS = 3;

export async function replaceRelease(
  { inventory, health, install, report, signal }: Replacing,
  plugin: PluginStatus,
  version: string,
): Promise<Result> {
  const look = (): Promise<unknown> => Promise.all([inventory.refresh(), health.refresh()]);
  const present = (): PluginStatus | undefined =>
    inventory.state.get().plugins.find(({ id }) => id === plugin.id);
  const served = (): Channel[] =>
    health.state.get().channels.filter(({ id }) => plugin.channels.includes(id));
  await health.refresh();
  const before = served();
  const wasIncompatible = incompatibilityOf(plugin, inventory.state.get().host, before) !== null;

  function accountFault({ id, accounts }: Channel): string | undefined {
    const now = served().find((channel) => channel.id === id);
    for (const { id: accountId, name } of accounts.filter(({ state }) => state === 'connected')) {
      const account = now?.accounts.find((other) => other.id === accountId);
      if (account?.state !== 'connected')
        return `${t('{name} did not connect again.', { name })} ${account?.reason ?? ''}`.trim();
    }
    return undefined;
  }

  function faultOf(wanted: string): string | null | undefined {
    const [{ host, problem }, now] = [inventory.state.get(), present()];
    if (problem ?? health.state.get().problem) return problem ?? health.state.get().problem;
    if (now?.version !== wanted) return t('OpenClaw did not install {version}.', { version: nameOf(wanted) });
    const isMissing = (before.length > 0 || (now.isOn && now.isConfigured)) && !served().length;
    return (
      now.error ??
      incompatibilityOf(now, host, served()) ??
      (isMissing
        ? t('The gateway has not loaded the plugin’s channel.')
        : before.map(accountFault).find(Boolean))
    );
  }

  /** Resolves to what is wrong, if anything. */
  async function put(wanted: string): Promise<string | undefined> {
    const refusal = await install(wanted).then(() => undefined, messageOf);
    signal.throwIfAborted();
    if (refusal !== undefined) return look().then(() => refusal);
    report(t('Checking that the channel works…'));
    const deadline = Date.now() + PATIENCE_MS;
    for (let good = 0; ; await sleep(PAUSE_MS)) {
      signal.throwIfAborted();
      await look();
      const fault = faultOf(wanted);
      good = fault ? 0 : good + 1;
      if (good === GOOD_LOOKS) return undefined;
      if (fault && Date.now() >= deadline) return fault;
    }
  }

  const cause = await put(version);
  if (cause === undefined) return { ending: 'updated', cause: '' };
  if (!inventory.state.get().problem && present()?.version === plugin.version)
    return { ending: 'unchanged', cause };
  // There is nothing to gain by going back to one that did not work, and OpenClaw may refuse it.
  if (wasIncompatible || !plugin.version) return { ending: 'stranded', cause };
  const earlier = { version: nameOf(plugin.version) };
  report(t('Reinstalling {version}…', earlier));
  const further = await put(plugin.version);
  if (further === undefined) return { ending: 'restored', cause };
  const words = t('Reinstalling {version} also failed: {cause}', { ...earlier, cause: further });
  return { ending: 'stranded', cause: `${cause} ${words}` };
}
