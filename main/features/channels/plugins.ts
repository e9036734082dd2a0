// Shows what a channel's plugin is, and installs it.
import { z } from 'zod';
import { knownChannel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { lastLines, nameOf, safeLine, visible } from '../../../common/text.ts';
import { succeeded } from '../../base/run.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

export interface PluginOffer {
  name: string;
  installed: boolean;
  /** The npm package that would be installed. */
  spec: string;
  capabilities: [kind: string, names: string][];
}

export interface Plugins {
  /** The last thing that an installation under way has said. */
  progress: Watched<string | null>;
  inspect(channel: string): Promise<PluginOffer>;
  /** `spec` is the one that the person was shown. */
  install(channel: string, spec: string): Promise<void>;
}

const inspection = z.object({
  plugin: z.object({ name: z.string(), installed: z.boolean() }),
  source: z.object({ spec: z.string().optional() }).optional(),
  declared: z.record(z.string(), z.array(z.string()).catch([])),
});

export function createPlugins(
  link: Link,
  openclaw: OpenClaw,
  editor: ConfigEditor,
  redact: (text: string) => string,
): Plugins {
  const progress = observable<string | null>(null);

  async function inspect(channel: string): Promise<PluginOffer> {
    if (link.state.get().phase === 'connected' && !link.has('plugins.inspect')) {
      throw new Error(
        t(
          'This gateway cannot describe a plugin before it is installed. Update OpenClaw, or run “openclaw channels add”.',
        ),
      );
    }
    const { plugin, source, declared } = inspection.parse(
      await link.request('plugins.inspect', { pluginId: channel }),
    );
    return {
      name: nameOf(plugin.name),
      installed: plugin.installed,
      spec: knownChannel(channel)?.spec ?? visible(source?.spec ?? ''),
      capabilities: Object.entries(declared)
        .filter(([kind, names]) => names.length && kind !== 'contracts')
        .map(([kind, names]) => [nameOf(kind), visible(names.join(', '))]),
    };
  }

  return {
    progress,
    inspect,
    async install(channel, spec) {
      const offer = await inspect(channel);
      if (offer.installed || offer.spec !== spec)
        throw new Error(t('The plugin is not the one that was shown. Open it again.'));
      if (progress.get() !== null) throw new Error(t('Another installation is under way.'));
      progress.set(t('Downloading {name}…', { name: spec }));
      const onOutput = (text: string): void =>
        lastLines(text, 1).forEach((line) => progress.set(safeLine(line, redact, 200)));
      const written = [
        ['plugins', 'entries', channel],
        ['plugins', 'installs', channel],
        ['plugins', 'allow'],
      ];
      const args = ['plugins', 'install', `npm:${spec}`, '--force', '--accept-capabilities'];
      await editor
        .during(written, () => openclaw.run(args, { timeoutMs: 900_000, onOutput }).then(succeeded))
        .finally(() => progress.set(null));
    },
  };
}
