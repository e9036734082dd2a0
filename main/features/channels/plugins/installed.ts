// The channel plugins that do not come with OpenClaw, from its install records and the plugins' own files.
// OpenClaw is not asked: its gateway contacts ClawHub to list plugins, and leaves out one that does not fit,
// and its command reinstalls such a one before it lists anything.
import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import valid from 'semver/functions/valid.js';
import { t } from '../../../../common/i18n.ts';
import { valueAt, type Tree } from '../../../base/json.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import { pluginFolders } from '../../../openclaw/config/plugin-marks.ts';
import type { Profile } from '../../../openclaw/config/profile.ts';
import { isInPostgres } from '../../../openclaw/database/engine.ts';
import { readPluginRecords, type PluginRecord } from '../../../openclaw/database/plugin-records.ts';
import { contentsAt, type Contents } from './manifest.ts';

export type Source = 'npm' | 'clawhub' | 'git' | 'marketplace' | 'path' | 'remote' | 'unknown';

export interface Installed extends Contents {
  source: Source;
  /** Of one from npm: its package, and the tag that it follows, or none if it is pinned. */
  npm?: { name: string; tag: string | null };
}

/** The records are in a database server. That is no fault, and trying again does not help. */
export class RecordsOutOfSight extends Error {}

const SOURCES = new Map<string | undefined, Source>([
  ['clawhub', 'clawhub'],
  ['git', 'git'],
  ['marketplace', 'marketplace'],
  ['path', 'path'],
  ['archive', 'path'],
]);

/** Both parts become arguments, so neither may begin with a dash. */
const NPM_SPEC = /^((?:@[a-z0-9][\w.~-]*\/)?[a-z0-9][\w.~-]*)(?:@([a-z0-9][\w.+-]*))?$/i;

async function installRecords(
  stateDir: string,
  config: Tree,
  openclaw: OpenClaw,
): Promise<Record<string, PluginRecord>> {
  if (!['npm', 'git', 'extensions'].some((name) => existsSync(join(stateDir, name)))) return {};
  if (!isInPostgres(config)) return readPluginRecords(openclaw, stateDir);
  throw new RecordsOutOfSight(
    t(
      'OpenClaw keeps its record of installed plugins in a database server, where Clawtray cannot see it. Run “openclaw plugins list”.',
    ),
  );
}

function originOf({ source, spec, artifactKind }: PluginRecord): Pick<Installed, 'source' | 'npm'> {
  if (source !== 'npm') return { source: SOURCES.get(source) ?? 'unknown' };
  const [, name, selector = 'latest'] = NPM_SPEC.exec(spec ?? '') ?? [];
  // A tarball on this computer is recorded as from npm.
  if (!name || artifactKind === 'npm-pack') return { source: 'path' };
  return { source, npm: { name, tag: valid(selector) ? null : selector } };
}

export async function readInstalled(
  profile: Profile,
  config: Tree,
  openclaw: OpenClaw,
): Promise<Installed[]> {
  const { stateDir } = profile;
  const records = await installRecords(stateDir, config, openclaw);
  const recorded = Object.values(records);
  // Under npm's folder only a record tells the copy in use from those that an update left.
  const loose = pluginFolders(profile, config).filter(
    (folder) =>
      !folder.startsWith(join(stateDir, 'npm') + sep) &&
      !recorded.some(({ installPath }) => installPath === folder),
  );
  const extensions = join(stateDir, 'extensions') + sep;
  const byPath = (folder: string) => ({ folder, origin: { source: 'path' } as const });
  // The last copy of a plugin is the one that OpenClaw loads.
  const copies = [
    ...loose.filter((folder) => folder.startsWith(extensions)).map(byPath),
    ...recorded.map((entry) => ({ folder: entry.installPath, origin: originOf(entry) })),
    ...loose.filter((folder) => !folder.startsWith(extensions)).map(byPath),
  ];
  const found = new Map<string, Installed>();
  for (const { folder, origin } of copies) {
    const contents = folder ? contentsAt(folder) : undefined;
    if (contents?.channels.length) found.set(contents.id, { ...contents, ...origin });
  }
  // A record that does not say where its plugin is may be a channel's.
  for (const [id, { installPath }] of Object.entries(records)) {
    if (!installPath && !found.has(id))
      found.set(id, { id, source: 'unknown', version: undefined, channels: [], needs: {}, capabilities: [] });
  }
  return [...found.values()];
}

export function isSwitchedOn(config: Tree, { id, channels }: Contents): boolean {
  const { enabled, allow, deny } = { ...(valueAt(config, ['plugins']) as Tree) };
  return (
    enabled !== false &&
    valueAt(config, ['plugins', 'entries', id, 'enabled']) !== false &&
    !(Array.isArray(deny) && deny.includes(id)) &&
    !(Array.isArray(allow) && allow.length > 0 && !allow.includes(id)) &&
    !(
      channels.length > 0 &&
      channels.every((name) => valueAt(config, ['channels', name, 'enabled']) === false)
    )
  );
}
