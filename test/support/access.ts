// Grants as another client would make them, and a stand-alone copy of the tables that hold them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { databaseIn } from '../../main/openclaw/config/profile.ts';
import { waitFor } from './wait.ts';

/** As last read, so that a test sees what Clawtray has noticed by itself. */
export const rowsOf = async (core, kind) =>
  (await core.call('listAccess')).rows.filter((row) => !kind || row.kind === kind);
export const rowOf = (core, pattern, kind) =>
  waitFor(async () => (await rowsOf(core, kind)).find(({ title }) => pattern.test(title)));

export async function editApprovals(operator, change) {
  const { hash, file } = await operator.request('exec.approvals.get', {});
  change(file);
  await operator.request('exec.approvals.set', { baseHash: hash, file });
}

export const addJob = (operator, name, fields = {}) =>
  operator.request('cron.add', {
    name,
    schedule: { kind: 'cron', expr: '0 3 1 1 *' },
    sessionTarget: 'isolated',
    wakeMode: 'now',
    payload: { kind: 'agentTurn', message: 'Tidy up' },
    ...fields,
  });

export function openDatabase(home) {
  const file = databaseIn(home.stateDir);
  mkdirSync(dirname(file), { recursive: true });
  const database = new DatabaseSync(file, { timeout: 10_000 });
  const insert = 'INSERT INTO channel_pairing_allow_entries VALUES (?, ?, ?, 0, unixepoch() * 1000)';
  return Object.assign(database, {
    file,
    allow: (entry, channel = 'telegram', account = 'default') =>
      database.prepare(insert).run(channel, account, String(entry)),
    allowMany(count, first = 1000) {
      database.exec('BEGIN IMMEDIATE');
      for (let n = 0; n < count; n++) database.allow(first + n);
      database.exec('COMMIT');
    },
    senders: () =>
      database
        .prepare('SELECT entry FROM channel_pairing_allow_entries ORDER BY entry')
        .all()
        .map(({ entry }) => entry),
    setApprovals: (document) =>
      database
        .prepare("INSERT OR REPLACE INTO exec_approvals_config VALUES ('current', ?)")
        .run(typeof document === 'string' ? document : JSON.stringify({ version: 1, ...document })),
  });
}

/** For faults and races that take no gateway. `access.real.test.ts` holds the same code against the real database. */
export function makeDatabase(home) {
  const database = openDatabase(home);
  database.exec(`
    PRAGMA journal_mode = WAL;
    PRAGMA user_version = 18;
    CREATE TABLE channel_pairing_allow_entries (
      channel_key TEXT, account_id TEXT, entry TEXT, sort_order INTEGER, updated_at INTEGER,
      PRIMARY KEY (channel_key, account_id, entry));
    CREATE TABLE channel_pairing_requests (request_id TEXT);
    CREATE TABLE exec_approvals_config (config_key TEXT PRIMARY KEY, raw_json TEXT);
    CREATE TABLE state_leases (holder TEXT);`);
  return database;
}

/** In a process of its own: closing a file, as Clawtray does after a look at the log, drops its process's locks. */
export async function lockDatabase(file) {
  const script = `globalThis.held = new (require('node:sqlite').DatabaseSync)(process.argv[1]);
    held.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE');
    console.log('locked');
    process.stdin.resume();`;
  const child = spawn(process.execPath, ['-e', script, file]);
  await once(child.stdout, 'data');
  return () => child.stdin.end();
}
