// Reads who has access from OpenClaw's state database, removes one approved sender, and sets queued messages aside.
// It is a program of its own, since the runtime that Clawtray is on may have no node:sqlite.
//
// The database is OpenClaw's private state, but the gateway has no method that lists or removes an approved
// sender, and the one that gives the command policy also writes it. So it goes by the columns that a table has,
// whatever the database's version, and a write is one statement in one transaction.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { pathToFileURL } from 'node:url';
import { attempt } from '../../../common/errors.ts';
import { APPROVALS_COLUMNS, INGRESS, REQUESTS, SENDER_COLUMNS, SENDER_TIME, TABLES } from './contract.ts';
import type { Answer, Contents, Fault, Question, SenderRow } from './contract.ts';

const [READ_WAIT_MS, WRITE_WAIT_MS] = [2000, 5000];
const FAULT_OF_CODE: Record<number, Fault['kind']> = {
  5: 'locked',
  6: 'locked',
  11: 'damaged',
  15: 'locked',
  26: 'damaged',
};

const { file, remove, setAside }: Question = JSON.parse(readFileSync(0, 'utf8'));
const writes = Boolean(remove ?? setAside);
let pages: Answer['pages'];

const refusal = (kind: Fault['kind'], words: string): Error => Object.assign(new Error(words), { kind });

function open(): DatabaseSync {
  const url = pathToFileURL(file);
  // With no log, nobody has it open, and even a reader would create the log and its index.
  const isAtRest = !existsSync(`${file}-wal`) && !existsSync(`${file}-journal`);
  const isImmutable = !writes && isAtRest && isInLogMode();
  url.search = writes ? 'mode=rw' : isImmutable ? 'immutable=1' : 'mode=ro';
  const database = new DatabaseSync(url.href, { readOnly: !writes });
  database.exec(`PRAGMA busy_timeout = ${writes ? WRITE_WAIT_MS : READ_WAIT_MS}`);
  return database;
}

function isInLogMode(): boolean {
  const header = Buffer.alloc(19);
  const descriptor = openSync(file, 'r');
  readSync(descriptor, header);
  closeSync(descriptor);
  return header[18] === 2;
}

function hasColumns(database: DatabaseSync, table: string, ...wanted: string[]): boolean {
  const columns = database.prepare('SELECT name FROM pragma_table_info(?)').all(table);
  return wanted.every((column) => columns.some(({ name }) => name === column));
}

/** A view has no pages, and changes with the tables and indexes that it reads. */
function storesOf(database: DatabaseSync, table: string): string[] {
  if (!database.prepare("SELECT 1 FROM sqlite_schema WHERE type = 'view' AND name = ?").get(table))
    return [table];
  const named = database.prepare('SELECT name FROM sqlite_schema WHERE rootpage = ?');
  return database
    .prepare(`EXPLAIN SELECT * FROM ${table}`)
    .all()
    .filter(({ opcode }) => opcode === 'OpenRead' || opcode === 'ReopenIdx')
    .flatMap(({ p2: root }) => named.all(root!).map(({ name }) => String(name)));
}

/** A build of SQLite without `dbstat` gives none. */
function pagesIn(database: DatabaseSync): Answer['pages'] {
  if (!hasColumns(database, 'dbstat', 'pageno')) return undefined;
  const query = database.prepare('SELECT pageno FROM dbstat WHERE name = ?');
  const pagesOf = (table: string): unknown[] =>
    storesOf(database, table).flatMap((name) => query.all(name).map(({ pageno }) => pageno));
  return Object.fromEntries(
    Object.entries(TABLES).map(([key, table]) => [key, pagesOf(table)]),
  ) as Answer['pages'];
}

/** OpenClaw's own triggers and foreign keys act as they do when it deletes the row itself. */
function removeSender(database: DatabaseSync, { channel, accountId, entry }: SenderRow): void {
  if (!hasColumns(database, TABLES.senders, ...SENDER_COLUMNS)) throw refusal('layout', TABLES.senders);
  database
    .prepare(
      `DELETE FROM ${TABLES.senders}
       WHERE ${SENDER_COLUMNS.map((column) => `coalesce('' || ${column}, '') = ?`).join(' AND ')}`,
    )
    .run(channel, accountId, entry);
}

/** As OpenClaw fails one itself. A gateway that has claimed one then finds that it is no longer its own. */
function setMessagesAside(database: DatabaseSync): number {
  if (!hasColumns(database, INGRESS.table, ...INGRESS.columns)) throw refusal('layout', INGRESS.table);
  const statement = `UPDATE ${INGRESS.table}
    SET status = 'failed', failed_reason = 'clawtray-stop-everything', failed_at = :now, updated_at = :now,
      claim_token = NULL, claim_owner = NULL, claimed_at = NULL
    WHERE status NOT IN ('completed', 'failed')`;
  return Number(database.prepare(statement).run({ now: BigInt(Date.now()) }).changes);
}

function sendersIn(database: DatabaseSync): SenderRow[] | undefined {
  if (!hasColumns(database, TABLES.senders, ...SENDER_COLUMNS)) return undefined;
  const time = hasColumns(database, TABLES.senders, SENDER_TIME) ? SENDER_TIME : 'NULL';
  const query = `SELECT coalesce('' || channel_key, '') AS channel, coalesce('' || account_id, '') AS accountId,
      coalesce('' || entry, '') AS entry, CASE WHEN typeof(${time}) = 'integer' THEN CAST(${time} AS REAL) END AS updatedAt
    FROM ${TABLES.senders} NOT INDEXED`;
  return database.prepare(query).all() as unknown as SenderRow[];
}

function contentsOf(database: DatabaseSync): Contents {
  const documents = hasColumns(database, TABLES.approvals, ...APPROVALS_COLUMNS)
    ? database.prepare(`SELECT config_key AS key, raw_json AS text FROM ${TABLES.approvals}`).all()
    : undefined;
  const current = documents?.find(({ key }) => key === 'current');
  // Documents under other keys alone are a layout that we do not know, and not an empty policy.
  const isKnown = documents && (current || !documents.length);
  const proposals = `SELECT 1 FROM ${REQUESTS.table} WHERE status = 'pending' AND kind NOT IN ('exec', 'plugin')`;
  return {
    hasProposals: hasColumns(database, REQUESTS.table, ...REQUESTS.columns)
      ? Boolean(database.prepare(proposals).get())
      : undefined,
    senders: sendersIn(database),
    approvals: isKnown ? approvalsIn(String(current?.text ?? '{}')) : undefined,
  };
}

/** Null if it is not JSON. A parser's message would quote the token. */
const approvalsIn = (text: string): unknown =>
  attempt(() => ({ ...JSON.parse(text), socket: undefined })) ?? null;

function visit(): Answer {
  const database = open();
  try {
    database.exec(writes ? 'BEGIN IMMEDIATE' : 'BEGIN');
    pages = pagesIn(database);
    if (!database.prepare('SELECT 1 FROM sqlite_schema').get()) throw refusal('damaged', 'no tables');
    if (remove) removeSender(database, remove);
    const found = setAside ? { setAside: setMessagesAside(database) } : { contents: contentsOf(database) };
    database.exec('COMMIT');
    return found;
  } finally {
    // It rolls back whatever was not committed.
    database.close();
  }
}

function answer(): Answer {
  try {
    return { ...visit(), pages };
  } catch (error) {
    const { kind, errcode = 0, message } = error as Error & { kind?: Fault['kind']; errcode?: number };
    return { fault: { kind: kind ?? FAULT_OF_CODE[errcode & 0xff] ?? 'other', words: message }, pages };
  }
}

process.stdout.write(JSON.stringify(answer()));
