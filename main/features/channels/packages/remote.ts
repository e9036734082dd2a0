// The channel plugins of a gateway on another computer, as far as it tells.
import { z } from 'zod';
import { t } from '../../../../common/i18n.ts';
import type { Link } from '../../../openclaw/connection/connection.ts';
import type { Installed } from './installed.ts';

const list = z.object({
  plugins: z.array(
    z.object({
      id: z.string(),
      version: z.string().optional(),
      origin: z.string().optional(),
      enabled: z.boolean(),
      channelIds: z.array(z.string()).default([]),
    }),
  ),
  diagnostics: z.array(
    z.object({ pluginId: z.string().optional(), message: z.string() }).catch({ message: '' }),
  ),
});

/** A plugin that does not fit is not listed, and only these words tell of it. */
const SKIPPED =
  /^plugin requires (?:OpenClaw (?<minHostVersion>\S+)|plugin API (?<pluginApi>.+?)), but this host is/;

export async function readRemote(link: Link): Promise<Installed[]> {
  if (link.state.get().phase !== 'connected') throw new Error(t('Unknown until the gateway is connected.'));
  if (!link.has('plugins.list'))
    throw new Error(
      t('This gateway does not list its plugins. Run “openclaw plugins list” on its computer.'),
    );
  const { plugins, diagnostics } = list.parse(await link.request('plugins.list', {}, 60_000));
  const blank = {
    source: 'remote',
    version: undefined,
    channels: [],
    needs: {},
    capabilities: [],
  } satisfies Partial<Installed>;
  const found = [
    ...plugins
      .filter(({ origin, enabled, channelIds }) => origin !== 'bundled' && enabled && channelIds.length)
      .map(({ id, version, channelIds }) => ({ ...blank, id, version, channels: channelIds })),
    ...diagnostics.flatMap(({ pluginId: id, message }) => {
      const needs = SKIPPED.exec(message)?.groups;
      return id && needs ? [{ ...blank, id, needs: { ...needs } }] : [];
    }),
  ];
  return [...new Map(found.map((plugin) => [plugin.id, plugin])).values()];
}
