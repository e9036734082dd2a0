// Prints the senders that OpenClaw has approved, for which the gateway has no method. It reads the
// database named on standard input, and runs on OpenClaw's Node, which has node:sqlite.
import { readFileSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';

const database = new DatabaseSync(readFileSync(0, 'utf8'), { readOnly: true });
database.exec('PRAGMA busy_timeout = 500');
const rows = database.prepare('SELECT DISTINCT entry FROM channel_pairing_allow_entries').all();
database.close();
process.stdout.write(JSON.stringify(rows.map(({ entry }) => entry)));
