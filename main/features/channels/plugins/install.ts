// Shows what a channel's plugin is, and installs it.
import { knownChannel } from '../../../../common/channel-catalog.ts';
import { t } from '../../../../common/i18n.ts';
import { nameOf, visible } from '../../../../common/text.ts';
import type { Turn } from '../../../../common/turn.ts';
import { ifOffered } from '../../../openclaw/api/errors.ts';
import { inspectPlugin } from '../../../openclaw/api/plugins.ts';
import type { Link } from '../../../openclaw/connection/connection.ts';
import type { Installer } from './installer.ts';
import { asFacts } from './manifest.ts';
import type { Registry } from './registry.ts';

export interface PluginOffer {
  name: string;
  installed: boolean;
  /** The npm package that would be installed. */
  spec: string;
  capabilities: [kind: string, names: string][];
}

export interface Plugins {
  inspect(channel: string): Promise<PluginOffer>;
  /** `spec` is the one that the person was shown. */
  install(turn: Turn, channel: string, spec: string): Promise<void>;
}

export function createPlugins(link: Link, registry: Registry, installer: Installer): Plugins {
  /** OpenClaw's catalogue does not have it, so the package itself is read. */
  async function inspectPackage(channel: string, spec: string): Promise<PluginOffer & { id: string }> {
    const { id, channels, capabilities } = await registry.preview(spec);
    if (!channels.includes(channel))
      throw new Error(t('{name} does not provide that channel, so it was not installed.', { name: spec }));
    return { id, name: nameOf(id), installed: false, spec, capabilities: asFacts(capabilities) };
  }

  async function inspect(channel: string): Promise<PluginOffer & { id: string }> {
    const known = knownChannel(channel);
    const reply = await ifOffered(inspectPlugin(link, channel));
    if (!reply && known?.spec) return inspectPackage(channel, known.spec);
    if (!reply)
      throw new Error(
        t(
          'This gateway cannot show a plugin’s details before installing it. Run “openclaw channels add” instead.',
        ),
      );
    const { plugin, source, declared } = reply;
    return {
      id: channel,
      name: nameOf(plugin.name),
      installed: plugin.installed,
      spec: known?.spec ?? visible(source?.spec ?? ''),
      capabilities: asFacts(
        Object.entries(declared).filter(([kind, names]) => names.length && kind !== 'contracts'),
      ),
    };
  }

  return {
    inspect,
    async install(turn, channel, spec) {
      const offer = await inspect(channel);
      if (offer.installed || offer.spec !== spec)
        throw new Error(t('The plugin has changed since it was shown. Open it again to review it.'));
      await installer.shown(t('Downloading {name}…', { name: spec }), () =>
        installer.install(offer.id, spec, { turn }),
      );
    },
  };
}
