// The channel plugins that do not come with OpenClaw, from its install records and the plugins' own files.
// OpenClaw is not asked: its gateway contacts ClawHub to list plugins, and leaves out one that does not fit,
// and its command reinstalls such a one before it lists anything.
import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import valid from 'semver/functions/valid.js';
import { z } from 'zod';
import { t } from '../../../../common/i18n.ts';
import { isFile, readText } from '../../../base/files.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import { pluginFolders } from '../../../openclaw/config/plugin-marks.ts';
import { databaseIn, type Profile } from '../../../openclaw/config/profile.ts';
import { valueAt, type Tree } from '../../../openclaw/config/tree.ts';
import { contentsOf, parsedJson, type Contents } from './manifest.ts';

export type Source = 'npm' | 'clawhub' | 'git' | 'marketplace' | 'path' | 'remote';

export interface Installed extends Contents {
  source: Source;
  /** Of one from npm: its package, and the tag that it follows, or none if it is pinned. */
  npm?: { name: string; tag: string | null };
}

const record = z.object({
  source: z.enum(['npm', 'clawhub', 'git', 'marketplace']).or(z.string().transform(() => 'path' as const)),
  spec: z.string().optional(),
  installPath: z.string().optional(),
  artifactKind: z.string().optional(),
});
const records = z.record(z.string(), record);
const oldIndex = z.object({ installRecords: records.default({}) });

/** Both parts become arguments, so neither may begin with a dash. */
const NPM_SPEC = /^((?:@[a-z0-9][\w.~-]*\/)?[a-z0-9][\w.~-]*)(?:@([a-z0-9][\w.+-]*))?$/i;

/** A program for a Node with node:sqlite. The records had a table of their own before they joined the rest. */
const queryOf = (address: string): string => `
  process.on('uncaughtException', ({ message }) => (console.error(message), process.exit(1)));
  const database = new (require('node:sqlite').DatabaseSync)(${JSON.stringify(address)}, { readOnly: true });
  database.exec('PRAGMA busy_timeout = 5000');
  const has = (table) => database.prepare('SELECT 1 FROM sqlite_schema WHERE name = ?').get(table);
  const row = has('installed_plugin_index')
    ? database.prepare('SELECT install_records_json AS records FROM installed_plugin_index').get()
    : has('config_machine_state') && database.prepare(
        "SELECT value_json -> '$.index.installRecords' AS records FROM config_machine_state WHERE state_key = ?",
      ).get('plugins.installedIndex');
  console.log(row?.records ?? 'null');`;

async function installRecords(stateDir: string, openclaw: OpenClaw): Promise<z.output<typeof records>> {
  if (!['npm', 'git', 'extensions'].some((name) => existsSync(join(stateDir, name)))) return {};
  const [database, file] = [databaseIn(stateDir), join(stateDir, 'plugins', 'installs.json')];
  // With no log, nobody has it open, and even a reader would create one.
  const address = `${pathToFileURL(database)}?${existsSync(`${database}-wal`) ? 'mode=ro' : 'immutable=1'}`;
  const stored = isFile(database) && (await openclaw.helper('-', { input: queryOf(address) }));
  if (!stored && !isFile(file)) return {};
  const found = oldIndex.safeParse(stored ? { installRecords: stored } : parsedJson(readText(file))).data;
  if (!found) throw new Error(t('OpenClaw’s record of installed plugins is damaged. Run “openclaw doctor”.'));
  return found.installRecords;
}

const contentsAt = (folder: string): Contents | undefined =>
  contentsOf(
    parsedJson(readText(join(folder, 'openclaw.plugin.json'))),
    parsedJson(readText(join(folder, 'package.json'))),
  );

function originOf({
  source,
  spec,
  artifactKind,
}: z.output<typeof record>): Pick<Installed, 'source' | 'npm'> {
  if (source !== 'npm') return { source };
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
  const recorded = Object.values(await installRecords(stateDir, openclaw));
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
