// What another release of an installed plugin would ask for, and which one to take under another OpenClaw.
import { messageOf } from '../../../../common/errors.ts';
import { t } from '../../../../common/i18n.ts';
import type { CompatiblePluginVersions } from '../../../../common/wording/upgrade.ts';
import type { PluginStatus, InventoryState } from './inventory.ts';
import { addedTo, asFacts } from './manifest.ts';
import type { Registry } from './registry.ts';
import { rowOf } from './rows.ts';

export interface Asks {
  capabilities: [kind: string, names: string][];
  /** Those of them that the installed release lacks. */
  added: [kind: string, names: string][];
}

export async function compareWith(registry: Registry, plugin: PluginStatus, spec: string): Promise<Asks> {
  const { id, capabilities } = await registry.preview(spec);
  if (id !== plugin.id)
    throw new Error(
      t(
        'That version has a different plugin id. Read its release notes, then use “openclaw plugins update”.',
      ),
    );
  return { capabilities: asFacts(capabilities), added: asFacts(addedTo(plugin.capabilities, capabilities)) };
}

/** For each third party's plugin, the release to move to under `host`. `plain` makes an error fit to show. */
export async function findCompatiblePlugins(
  registry: Registry,
  { plugins, problem }: InventoryState,
  host: string,
  plain: (words: string) => string,
): Promise<CompatiblePluginVersions> {
  if (problem) {
    const words = t(
      'The channel plugins could not be listed. If one is incompatible, the update will be undone. {cause}',
      { cause: problem },
    );
    return { spares: [], warnings: [words] };
  }

  async function lookFor(plugin: PluginStatus): Promise<Partial<CompatiblePluginVersions>> {
    const { id, npm, isOn } = plugin;
    // OpenClaw's Doctor brings its own along.
    if (!npm || !isOn || npm.name.startsWith('@openclaw/')) return {};
    const { label } = rowOf(plugin, host, []);
    try {
      const choice = await registry.choose(npm.name, npm.tag ?? 'latest', host);
      const version = rowOf(plugin, host, [], { ...choice, at: Date.now(), problem: null }).offer;
      if (!version) return {};
      const { added } = await compareWith(registry, plugin, `${npm.name}@${version}`);
      return { spares: [{ id, label, package: npm.name, version, added }] };
    } catch (error) {
      const words = t(
        'No other version of the {label} plugin is available. If yours is incompatible, the update will be undone. {cause}',
        { label, cause: plain(messageOf(error)) },
      );
      return { warnings: [words] };
    }
  }

  const found = await Promise.all(plugins.map(lookFor));
  return {
    spares: found.flatMap(({ spares = [] }) => spares),
    warnings: found.flatMap(({ warnings = [] }) => warnings),
  };
}
