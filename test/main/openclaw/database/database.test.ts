import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { sleep } from '../../../../common/tasks.ts';
import { run, succeeded } from '../../../../main/base/run.ts';
import { watchDatabase } from '../../../../main/openclaw/database/database.ts';
import { followLog } from '../../../../main/openclaw/database/log.ts';
import { lockDatabase, makeDatabase } from '../../../support/access.ts';
import { ROOT } from '../../../support/clawtray.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';

function watch(home, settings = {}) {
  const config = { ...observable(0), value: () => settings };
  const heard = { helpers: 0, senders: 0, requests: 0 };
  async function helper(script, options) {
    heard.helpers++;
    return JSON.parse(succeeded(await run({ command: process.execPath, args: [script], env: {} }, options)));
  }
  const database = watchDatabase(home, config, { helper }, join(ROOT, 'dist'));
  for (const table of ['senders', 'requests']) database.onChange([table], () => heard[table]++);
  onTestFinished(database.stop);
  const entries = async () => (await database.read())?.senders.map(({ entry }) => entry);
  return { database, heard, entries };
}

async function setUp() {
  const home = await scratchHome();
  const real = makeDatabase(home);
  onTestFinished(() => real.isOpen && real.close());
  real.allow(7);
  return { home, real };
}
const seven = { channel: 'telegram', accountId: 'default', entry: '7' };

test('a commit is heard by its own table alone, and reads, other tables and checkpoints by none', async () => {
  const { home, real } = await setUp();
  const { database, heard, entries } = watch(home);
  expect(await entries()).toEqual(['7']);
  await database.read(true);
  for (const mode of ['PASSIVE', 'RESTART', 'TRUNCATE']) {
    real.exec(`INSERT INTO state_leases VALUES ('a'); PRAGMA wal_checkpoint(${mode})`);
    await database.read();
  }
  real.exec("BEGIN; INSERT INTO channel_pairing_requests VALUES ('x'); ROLLBACK");
  await database.read();
  expect(heard).toEqual({ helpers: 2, senders: 0, requests: 0 });

  real.exec("INSERT INTO channel_pairing_requests VALUES ('x')");
  await expect.poll(() => heard).toMatchObject({ senders: 0, requests: 1 });
});

test('a change that is checkpointed at once, or lies on a page that the table did not have, is heard', async () => {
  const { home, real } = await setUp();
  const { database, entries } = watch(home);
  await entries();
  real.allowMany(2000);
  real.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  await expect.poll(() => database.knownSenders().length).toBe(2001);
  real.exec("UPDATE channel_pairing_allow_entries SET entry = '8888' WHERE entry = '2999'");
  await expect.poll(() => database.knownSenders().at(-1).entry).toBe('8888');
});

test('whatever is written and however it is checkpointed, the digest changes exactly when the table does', async () => {
  const { real } = await setUp();
  const log = followLog(real.file);
  const pages = () =>
    real
      .prepare("SELECT pageno FROM dbstat WHERE name = 'channel_pairing_allow_entries'")
      .all()
      .map(({ pageno }) => pageno);
  let next = 10_000;
  const steps = {
    add: () => real.allowMany(60, (next += 100)),
    remove: () => real.exec('DELETE FROM channel_pairing_allow_entries WHERE rowid % 7 = 1 AND entry <> 7'),
    other: () => real.exec('INSERT INTO state_leases VALUES (hex(zeroblob(3000)))'),
    passive: () => real.exec('PRAGMA wal_checkpoint(PASSIVE)'),
    truncate: () => real.exec('PRAGMA wal_checkpoint(TRUNCATE)'),
  };
  const rounds = await fc.sample(fc.array(fc.constantFrom(...Object.keys(steps)), { maxLength: 3 }), {
    seed: 14,
    numRuns: 150,
  });
  for (const round of rounds) {
    log.advance();
    const [known, before] = [pages(), real.senders().join()];
    const digest = log.digest(known);
    for (const step of round) steps[step]();
    const committed = log.advance();
    const isTouched = committed === 'any' || known.some((page) => committed.has(page));
    expect(isTouched && log.digest(known) !== digest, round.join()).toBe(real.senders().join() !== before);
  }
});

test('a database at rest is read without a byte or a file changing, and a visit by a command is heard', async () => {
  const { home, real } = await setUp();
  real.close();
  const state = () => [readdirSync(dirname(real.file)), readFileSync(real.file).toString('base64')];
  const before = state();
  const { database, entries } = watch(home);
  expect([await entries(), database.isLive.get(), state()]).toEqual([['7'], false, before]);
  real.open();
  real.allow(8);
  real.close();
  await expect.poll(() => database.knownSenders().length).toBe(2);
});

test('one that comes later, or in place of another, is found', async () => {
  const home = await scratchHome();
  const { database, entries } = watch(home);
  expect(await entries()).toBeUndefined();
  for (const entry of ['1', '2']) {
    const real = makeDatabase(home);
    real.allow(entry);
    await expect.poll(database.knownSenders).toMatchObject([{ entry }]);
    real.close();
    rmSync(dirname(real.file), { recursive: true });
  }
});

test('a removal takes one row, and not the same sender’s on another account or channel', async () => {
  const { home, real } = await setUp();
  real.allow(7, 'telegram', 'work');
  real.allow(7, 'discord');
  const { database } = watch(home);
  await database.removeSender(TURN, seven);
  expect((await database.read()).senders).toMatchObject([{ accountId: 'work' }, { channel: 'discord' }]);
});

test.each([
  [
    'a later version, with other tables',
    'PRAGMA user_version = 41; CREATE TABLE later (a); DROP TABLE state_leases',
  ],
  [
    'a column more',
    "ALTER TABLE channel_pairing_allow_entries ADD COLUMN approved_by TEXT NOT NULL DEFAULT 'x'",
  ],
  [
    'columns that we do not need gone',
    'ALTER TABLE channel_pairing_allow_entries DROP COLUMN sort_order; ALTER TABLE channel_pairing_allow_entries DROP COLUMN updated_at',
  ],
  [
    'a trigger of its own',
    "CREATE TRIGGER t AFTER DELETE ON channel_pairing_allow_entries BEGIN INSERT INTO state_leases VALUES ('x'); END",
  ],
  [
    'no table of requests or of approvals',
    'DROP TABLE channel_pairing_requests; DROP TABLE exec_approvals_config',
  ],
])('with %s, senders are listed and removed', async (_name, change) => {
  const { home, real } = await setUp();
  real.allow(8);
  real.exec(change);
  const { database, entries } = watch(home);
  expect(await entries()).toEqual(['7', '8']);
  expect(database.hears('requests')).toBe(!change.includes('channel_pairing_requests'));
  await database.removeSender(TURN, seven);
  expect([await entries(), real.senders()]).toEqual([['8'], ['8']]);
});

test.each([
  ['ALTER TABLE channel_pairing_allow_entries RENAME COLUMN entry TO sender'],
  ['ALTER TABLE channel_pairing_allow_entries RENAME TO senders'],
])('after %s the senders are unknown, not none, and the policy is still read', async (change) => {
  const { home, real } = await setUp();
  real.exec(change);
  const { database } = watch(home);
  expect(await database.read()).toEqual({ approvals: {} });
  await expect(database.removeSender(TURN, seven)).rejects.toThrow(/does not recognise/);
});

test('where the senders are a view, a change to the table behind it is heard', async () => {
  const { home, real } = await setUp();
  real.exec(`ALTER TABLE channel_pairing_allow_entries RENAME TO grants;
    CREATE VIEW channel_pairing_allow_entries AS SELECT channel_key, account_id, entry FROM grants;
    CREATE TRIGGER t INSTEAD OF DELETE ON channel_pairing_allow_entries
      BEGIN DELETE FROM grants WHERE entry = OLD.entry; END`);
  const { database, entries } = watch(home);
  await entries();
  real.exec("INSERT INTO grants VALUES ('telegram', 'default', '8', 0, 0)");
  expect(await entries()).toEqual(['7', '8']);
  await database.removeSender(TURN, seven);
  expect(await entries()).toEqual(['8']);
});

test('a sender of no account is removed as it was listed', async () => {
  const { home, real } = await setUp();
  real.allow(8, 'telegram', null);
  const { database, entries } = watch(home);
  await database.removeSender(TURN, (await database.read()).senders[1]);
  expect(await entries()).toEqual(['7']);
});

test('with the state in PostgreSQL, what the file still holds is not read', async () => {
  const { home } = await setUp();
  const { database, heard } = watch(home, { database: { engine: 'postgres' } });
  expect([await database.read(), database.hears('requests'), heard.helpers]).toEqual([undefined, false, 0]);
});

test.each([
  ['overwritten', (real) => (real.close(), writeFileSync(real.file, 'x'.repeat(9000))), /damaged/],
  [
    'cut short',
    (real) => (real.close(), writeFileSync(real.file, readFileSync(real.file).subarray(0, 4096))),
    /damaged/,
  ],
  ['emptied', (real) => (real.close(), writeFileSync(real.file, '')), /damaged/],
])(
  'one that is %s is an error at once, and no program is started for it again',
  async (_how, harm, cause) => {
    const { home, real } = await setUp();
    const { heard, entries } = watch(home);
    await entries();
    harm(real);
    await expect.poll(() => heard.senders).toBeGreaterThan(0);
    await expect(entries()).rejects.toThrow(cause);
    const { helpers } = heard;
    if (real.isOpen) real.exec("INSERT INTO state_leases VALUES ('a')");
    await sleep(1200);
    await expect(entries()).rejects.toThrow(cause);
    expect(heard.helpers).toBe(helpers);
  },
);

test('a locked one is an error until it is let go', async () => {
  const { home, real } = await setUp();
  real.close();
  const release = await lockDatabase(real.file);
  const { database, entries } = watch(home);
  await expect(entries()).rejects.toThrow(/locked by another program/);
  release();
  await expect.poll(database.knownSenders).toHaveLength(1);
});
