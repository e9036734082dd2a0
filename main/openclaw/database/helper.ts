// Reads who has access from OpenClaw's state database, and removes one approved sender. It is a program of its
// own, since the runtime that Clawtray is on may have no node:sqlite.
//
// The database is OpenClaw's private state, but the gateway has no method that lists or removes an approved
// sender, and the one that gives the command policy also writes it. So a layout that is not recognised is left
// alone, and a removal is one row in one transaction.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { pathToFileURL } from 'node:url';
import { KNOWN_VERSION, TABLES } from './contract.ts';
import type { Answer, Contents, Fault, Question, SenderRow } from './contract.ts';

const SENDER_COLUMNS = 'channel_key account_id entry sort_order updated_at';
const [READ_WAIT_MS, WRITE_WAIT_MS] = [2000, 5000];
const FAULT_OF_CODE: Record<number, Fault['kind']> = {
  5: 'locked',
  6: 'locked',
  11: 'damaged',
  15: 'locked',
  26: 'damaged',
};

const { file, remove }: Question = JSON.parse(readFileSync(0, 'utf8'));
let pages: Answer['pages'];

const refusal = (kind: Fault['kind'], words: string): Error => Object.assign(new Error(words), { kind });

function open(): DatabaseSync {
  const url = pathToFileURL(file);
  // With no log, nobody has it open, and even a reader would create the log and its index.
  const isAtRest = !existsSync(`${file}-wal`) && !existsSync(`${file}-journal`);
  const isImmutable = !remove && isAtRest && isInLogMode();
  url.search = remove ? 'mode=rw' : isImmutable ? 'immutable=1' : 'mode=ro';
  const database = new DatabaseSync(url.href, { readOnly: !remove });
  database.exec(`PRAGMA busy_timeout = ${remove ? WRITE_WAIT_MS : READ_WAIT_MS}`);
  return database;
}

function isInLogMode(): boolean {
  const header = Buffer.alloc(19);
  const descriptor = openSync(file, 'r');
  readSync(descriptor, header);
  closeSync(descriptor);
  return header[18] === 2;
}

const columnsOf = (database: DatabaseSync, table: string): string =>
  database
    .prepare('SELECT name FROM pragma_table_info(?)')
    .all(table)
    .map(({ name }) => name)
    .join(' ');

/** A build of SQLite without `dbstat` gives none. */
function pagesIn(database: DatabaseSync): Answer['pages'] {
  if (!columnsOf(database, 'dbstat')) return undefined;
  const query = database.prepare('SELECT pageno FROM dbstat WHERE name = ?');
  return Object.fromEntries(
    Object.entries(TABLES).map(([key, table]) => [key, query.all(table).map(({ pageno }) => pageno)]),
  ) as Answer['pages'];
}

function removeSender(database: DatabaseSync, { channel, accountId, entry }: SenderRow): void {
  const hasTrigger = database
    .prepare("SELECT 1 FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = ?")
    .get(TABLES.senders);
  if (hasTrigger || columnsOf(database, TABLES.senders) !== SENDER_COLUMNS)
    throw refusal('layout', TABLES.senders);
  const { changes } = database
    .prepare(`DELETE FROM ${TABLES.senders} WHERE channel_key = ? AND account_id = ? AND entry = ?`)
    .run(channel, accountId, entry);
  if (changes > 1) throw refusal('layout', TABLES.senders);
}

function contentsOf(database: DatabaseSync, version: number): Contents {
  function rowsOf(table: string, query: string): Record<string, unknown>[] | undefined {
    if (version < KNOWN_VERSION && !columnsOf(database, table)) return undefined;
    try {
      return database.prepare(query).all();
    } catch (error) {
      throw /^no such (table|column)/.test((error as Error).message) ? refusal('layout', table) : error;
    }
  }
  const senders = rowsOf(
    TABLES.senders,
    `SELECT '' || channel_key AS channel, '' || account_id AS accountId, '' || entry AS entry,
       CAST(updated_at AS REAL) AS updatedAt
     FROM ${TABLES.senders} NOT INDEXED`,
  );
  const documents = rowsOf(
    TABLES.approvals,
    `SELECT raw_json AS text FROM ${TABLES.approvals} WHERE config_key = 'current'`,
  );
  return {
    senders: senders as SenderRow[] | undefined,
    approvals: documents && approvalsIn(String(documents[0]?.text ?? '{}')),
  };
}

/** Null if it is not JSON. A parser's message would quote the token. */
function approvalsIn(text: string): unknown {
  try {
    return { ...JSON.parse(text), socket: undefined };
  } catch {
    return null;
  }
}

function visit(): Contents {
  const database = open();
  try {
    database.exec(remove ? 'BEGIN IMMEDIATE' : 'BEGIN');
    const version = Number(database.prepare('PRAGMA user_version').get()?.user_version);
    pages = pagesIn(database);
    if (version > KNOWN_VERSION) throw refusal('newer', String(version));
    if (!database.prepare('SELECT 1 FROM sqlite_schema').get()) throw refusal('damaged', 'no tables');
    if (remove) removeSender(database, remove);
    const contents = contentsOf(database, version);
    database.exec('COMMIT');
    return contents;
  } finally {
    // It rolls back whatever was not committed.
    database.close();
  }
}

function answer(): Answer {
  try {
    return { contents: visit(), pages };
  } catch (error) {
    const { kind, errcode = 0, message } = error as Error & { kind?: Fault['kind']; errcode?: number };
    return { fault: { kind: kind ?? FAULT_OF_CODE[errcode & 0xff] ?? 'other', words: message }, pages };
  }
}

process.stdout.write(JSON.stringify(answer()));
