// Where OpenClaw keeps its state. With another engine than SQLite, each database file is only an anchor with no rows.
import { get, type Json } from '../../base/json.ts';

/** The engine that the config names, for all stores or for the shared state. A value that we do not know is not taken for SQLite. */
export const engineOf = (config: Json): string =>
  ['database.engine', 'database.families.state.engine']
    .map((path) => String(get(config, path) ?? 'sqlite'))
    .find((engine) => engine !== 'sqlite') ?? 'sqlite';

/** Whether the state is in PostgreSQL, or in any other server, and so cannot be read from files. */
export const isInPostgres = (config: Json): boolean => engineOf(config) !== 'sqlite';
