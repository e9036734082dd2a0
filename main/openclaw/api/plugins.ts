// Plugins, as the running gateway has them.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { flag, listOf, rowsOf, text } from './shapes.ts';

const listing = z.object({
  plugins: rowsOf(
    z.object({ id: z.string(), version: text, origin: text, enabled: flag, channelIds: listOf(z.string()) }),
  ),
  diagnostics: listOf(z.object({ pluginId: text, message: z.string() })),
});
const inspection = z.object({
  plugin: z.object({ name: z.string(), installed: z.boolean(), origin: text }),
  source: z.object({ spec: text }).nullish(),
  /** The person consents to these, so one that is not a list of names is given as its JSON. */
  declared: z.record(
    z.string(),
    z.union([
      z.array(z.unknown().transform((name) => (typeof name === 'string' ? name : JSON.stringify(name)))),
      z.unknown().transform((other) => (other ? [JSON.stringify(other)] : [])),
    ]),
  ),
});

/** It makes the gateway contact ClawHub. */
export const listPlugins = method({ name: 'plugins.list', reply: listing, timeoutMs: 60_000 });
const inspect = method({ name: 'plugins.inspect', params: ['pluginId'], reply: inspection });
const reload = method({ name: 'plugins.reload', params: ['plugins'], timeoutMs: 120_000 });
const setEnabled = method({
  name: 'plugins.setEnabled',
  params: ['pluginId', 'enabled'],
  timeoutMs: 180_000,
});
/** OpenClaw's installer calls it. */
const refresh = method({ name: 'plugins.refresh' });

export const onPluginsChanged = hint('plugins.changed');

/** Whether it takes up an installed plugin without a restart. */
export const loadsPluginsLive = refresh.isOffered;

/** Nothing for one that OpenClaw's catalogue does not have. */
export const inspectPlugin = (
  link: Link,
  pluginId: string,
): Promise<z.output<typeof inspection> | undefined> =>
  inspect(link, { pluginId }).catch((error) =>
    /^Plugin ".*" not found/.test(messageOf(error)) ? undefined : Promise.reject(error),
  );

/** `available`: OpenClaw's catalogue has it, and it is not installed. */
type Presence = 'bundled' | 'installed' | 'available' | 'unknown';

export async function lookUpPlugin(
  link: Link,
  pluginId: string,
): Promise<{ presence: Presence; name?: string }> {
  const plugin = (await inspectPlugin(link, pluginId))?.plugin;
  if (!plugin) return { presence: 'unknown' };
  const { name, installed, origin } = plugin;
  return { name, presence: !installed ? 'available' : origin === 'bundled' ? 'bundled' : 'installed' };
}

export const reloadPlugin = (link: Link, pluginId: string): Promise<void> =>
  reload(link, { plugins: [{ pluginId }] });

export const enablePlugin = (link: Link, pluginId: string): Promise<void> =>
  setEnabled(link, { pluginId, enabled: true });
