// The channel plugins of a gateway on another computer, as far as it tells.
import { t } from '../../../../common/i18n.ts';
import { ifOffered } from '../../../openclaw/api/errors.ts';
import { listPlugins } from '../../../openclaw/api/plugins.ts';
import { isConnected, type Link } from '../../../openclaw/connection/connection.ts';
import type { Installed } from './installed.ts';

/** A plugin that does not fit is not listed, and only these words tell of it. */
const SKIPPED =
  /^plugin requires (?:OpenClaw (?<minHostVersion>\S+)|plugin API (?<pluginApi>.+?)), but this host is/;

export async function readRemote(link: Link): Promise<Installed[]> {
  if (!isConnected(link)) throw new Error(t('Unknown until the gateway is connected.'));
  const listing = await ifOffered(listPlugins(link));
  if (!listing)
    throw new Error(
      t('This gateway does not list its plugins. Run “openclaw plugins list” on its computer.'),
    );
  const { plugins, diagnostics } = listing;
  const blank = {
    source: 'remote',
    version: undefined,
    channels: [],
    needs: {},
    capabilities: [],
  } satisfies Partial<Installed>;
  const found = new Map<string, Installed>();
  for (const { id, version, origin, enabled, channelIds: channels } of plugins.rows)
    if (origin !== 'bundled' && enabled && channels.length)
      found.set(id, { ...blank, id, version: version ?? undefined, channels });
  for (const { pluginId: id, message } of diagnostics) {
    const needs = SKIPPED.exec(message)?.groups;
    if (id && needs) found.set(id, { ...blank, id, needs: { ...needs } });
  }
  return [...found.values()];
}
