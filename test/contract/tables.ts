// What a release's databases have of the tables and columns that Clawtray reads.
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import * as used from '../../main/openclaw/database/contract.ts';

const COLUMNS = [
  ...Object.values(used.TABLES).map((table) => [table]),
  [used.TABLES.senders, ...used.SENDER_COLUMNS, used.SENDER_TIME],
  [used.TABLES.approvals, ...used.APPROVALS_COLUMNS],
  [used.REQUESTS.table, ...used.REQUESTS.columns],
  [used.INGRESS.table, ...used.INGRESS.columns],
  ...used.AUTH_STORES.map(({ table, key, column }) => [table, key ?? [], column].flat()),
];

export function findTables({ stateDir }, found) {
  for (const file of globSync('{state,agents/*/agent}/*.sqlite', { cwd: stateDir })) {
    const database = new DatabaseSync(join(stateDir, file), { readOnly: true, timeout: 10_000 });
    const columnsOf = database.prepare('SELECT name FROM pragma_table_info(?)');
    for (const [table, ...wanted] of COLUMNS) {
      const columns = columnsOf.all(table).map(({ name }) => name);
      if (columns.length) found.has(`table ${table}`);
      for (const column of wanted) if (columns.includes(column)) found.has(`column ${table} ${column}`);
    }
    database.close();
  }
}
