// OpenClaw's records of the plugins that it has installed.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { isFile } from '../../base/files.ts';
import type { OpenClaw } from '../command.ts';
import { databaseIn } from '../config/profile.ts';
import { MACHINE_STATE } from './contract.ts';

const text = z.string().optional().catch(undefined);
const record = z.object({ source: text, spec: text, installPath: text, artifactKind: text }).catch({});
const records = z.record(z.string(), record).nullable();

/** A field that cannot be read is absent. */
export type PluginRecord = z.output<typeof record>;

/**
 * A program for a Node with node:sqlite. Releases before 2026.9 may keep the records in a table of their own, which
 * is read so that an update from one of them can name the plugins' releases that fit.
 */
const queryOf = (address: string, { table, key, column } = MACHINE_STATE): string => `
  process.on('uncaughtException', ({ message }) => (console.error(message), process.exit(1)));
  const database = new (require('node:sqlite').DatabaseSync)(${JSON.stringify(address)}, { readOnly: true });
  database.exec('PRAGMA busy_timeout = 5000');
  const has = (table, ...columns) => columns.every((column) =>
    database.prepare('SELECT 1 FROM pragma_table_info(?) WHERE name = ?').get(table, column));
  const isShared = has('${table}', '${key}', '${column}');
  const isApart = has('installed_plugin_index', 'install_records_json');
  const row =
    (isShared && database.prepare(
      "SELECT iif(json_valid(${column}), ${column} -> '$.index.installRecords', NULL) AS records " +
      'FROM ${table} WHERE ${key} = ?').get('plugins.installedIndex')) ||
    (isApart && database.prepare('SELECT install_records_json AS records FROM installed_plugin_index').get());
  console.log(row ? (row.records ?? 'false') : isShared || isApart ? 'null' : 'false');`;

/** By plugin id. Throws rather than give none where they cannot be read. */
export async function readPluginRecords(
  openclaw: OpenClaw,
  stateDir: string,
): Promise<Record<string, PluginRecord>> {
  const database = databaseIn(stateDir);
  if (!isFile(database)) return {};
  // With no log, nobody has it open, and even a reader would create one.
  const address = `${pathToFileURL(database)}?${existsSync(`${database}-wal`) ? 'mode=ro' : 'immutable=1'}`;
  const found = records.safeParse(await openclaw.helper('-', { input: queryOf(address) }));
  if (!found.success)
    throw new Error(
      t(
        'OpenClaw’s record of installed plugins is damaged, or in a format that Clawtray does not recognise. Run “openclaw doctor”, or update Clawtray.',
      ),
    );
  return found.data ?? {};
}
