// Going back touches OpenClaw's own state and nothing else, and keeps what it takes away.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { readText } from '../../../../main/base/files.ts';
import { makeBackup, openBackup } from '../../../../main/features/openclaw-update/backup.ts';
import { footprintOf } from '../../../../main/features/openclaw-update/footprint.ts';
import { restore, touchedSince } from '../../../../main/features/openclaw-update/restore.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { SESSIONS } from '../../../support/stand-in-release.ts';
import { isLinux } from '../../../support/system.ts';
import { contentsOf, partsOf, stateOf } from '../../../support/upgrade.ts';

async function stateWith(paths) {
  const home = await scratchHome();
  const at = (path) => join(home.stateDir, path);
  const write = (some, text) => some.forEach((path) => writeFile(at(path), text));
  const kept = at('backups/kept');
  write(paths, 'then');
  return {
    home,
    at,
    write,
    kept,
    texts: (some, folder = home.stateDir) => new Set(some.map((path) => readText(join(folder, path)))),
    sql(path, statements) {
      mkdirSync(dirname(at(path)), { recursive: true });
      const database = new DatabaseSync(at(path));
      database.exec(statements);
      database.close();
    },
    async backUp() {
      const folder = join(home.data, 'backup');
      await makeBackup(folder, footprintOf(partsOf(home)), 'key', new AbortController().signal);
      return openBackup(folder, async () => 'key');
    },
    goBack: (backup, touched) => restore(backup, touched, footprintOf(partsOf(home)).spared, kept),
  };
}

const OWN = [
  'state/openclaw.sqlite',
  'agents/main/agent/openclaw-agent.sqlite',
  'credentials/telegram-default-allowFrom.json',
  'npm/projects/chat/node_modules/chat/index.js',
  'openclaw-weixin/accounts/bot.json',
  SESSIONS,
];

const THEIRS = [
  'notes.txt',
  'projects/site/index.html',
  'worktree-sources/empty/a/HEAD',
  'folder-of-next-year/page.json',
  'skills/mine/SKILL.md',
  'extensions/mine/index.js',
  'state/export.csv',
  'state/mine.sqlite',
  'agents/main/todo.md',
  'agents/main/agent/prompt.txt',
  'agents/main/sessions/favourite.jsonl',
  'agents/main/agent/code/.git/HEAD',
  'agents/main/agent/code/models.json',
  'credentials/service-account.json',
  'cron/backup.sh',
  'npm/notes.md',
  'npm/node_modules/fork/.git/HEAD',
  'npm/node_modules/fork/index.js',
  'copy/state/openclaw.sqlite',
  'copy/agents/main/agent/openclaw-agent.sqlite',
];

test.each([
  ['changed during the update', THEIRS, true],
  ['changed after it', THEIRS, false],
  ['made during the update', [], true],
  ['made after it', [], false],
])('files that are not OpenClaw’s stay when %s, and its own are kept', async (_when, there, isDuring) => {
  const { home, at, write, texts, kept, backUp, goBack } = await stateWith([...OWN, ...there]);
  const backup = await backUp();
  const added = [
    'state/openclaw.sqlite-wal',
    'agents/new/agent/openclaw-agent.sqlite',
    '.upgrade-b7-12-34/plan.json',
  ];
  write([...OWN, ...added], 'migrated');
  if (isDuring) write(THEIRS, 'written since');
  const touched = await touchedSince(backup);
  write(THEIRS, 'written since');
  mkdirSync(at('empty'));
  await goBack(backup, touched);
  expect([texts(THEIRS), texts(OWN), texts(added)]).toEqual(
    ['written since', 'then', undefined].map((text) => new Set([text])),
  );
  expect(texts([...OWN, ...added], kept)).toEqual(new Set(['migrated']));
  expect([existsSync(at('empty')), existsSync(at('agents/new'))]).toEqual([true, false]);
  const once = contentsOf(home.stateDir);
  await goBack(backup, touched);
  expect(contentsOf(home.stateDir)).toEqual(once);
});

test('repositories are not copied, unless the state folder is one itself', async () => {
  const bare = ['HEAD', 'objects/ab', 'refs/main'].map((name) => `mirror/${name}`);
  const { backUp } = await stateWith([...THEIRS, ...bare, '.git/HEAD', 'state/openclaw.sqlite']);
  const paths = (await backUp()).entries.map(({ path }) => path).join('\n');
  expect(paths).toContain('openclaw.sqlite');
  expect(paths).not.toMatch(/\.git|projects|worktree-sources|mirror|fork|code/);
});

test('a file that the update removed comes back, and one that the person removed or made anew does not', async () => {
  const files = ['chat/cache.json', 'chat/reused.json', 'chat/deleted.json', 'chat/imported.json'];
  const { at, write, backUp, goBack } = await stateWith([...files, 'chat/mine.db', 'chat/mine.db-wal']);
  const backup = await backUp();
  for (const path of [files[0], files[1], 'chat/mine.db-wal']) rmSync(at(path));
  const touched = await touchedSince(backup);
  write([files[1]], 'since');
  rmSync(at(files[2]));
  renameSync(at(files[3]), at(`${files[3]}.migrated`));
  await goBack(backup, touched);
  expect(files.map((path) => readText(at(path)))).toEqual(['then', 'since', undefined, 'then']);
  // An old log would damage the database.
  expect(existsSync(at('chat/mine.db-wal'))).toBe(false);
});

test('a database or a plugin that nobody listed goes back only if the update migrated or replaced it', async () => {
  const plugin = (id) => ['package.json', 'index.js'].map((name) => `extensions/${id}/${name}`);
  const { home, at, sql, write, texts, kept, backUp, goBack } = await stateWith([
    ...plugin('installed'),
    ...plugin('mine'),
  ]);
  const databases = ['new-store/ledger.db', 'mine/rows.sqlite', 'mine/altered.sqlite'];
  for (const path of databases) sql(path, 'CREATE TABLE t (a)');
  write(['new-store/ledger.db-journal'], '');
  const [before, backup] = [stateOf(home), await backUp()];
  sql(databases[0], 'PRAGMA user_version = 41');
  sql(databases[1], 'INSERT INTO t VALUES (1)');
  write([...plugin('installed'), 'extensions/installed/added.js'], 'replaced');
  const touched = await touchedSince(backup);
  sql(databases[2], 'ALTER TABLE t ADD b');
  write(['new-store/ledger.db-wal', ...plugin('mine')], 'since');
  const since = stateOf(home);

  // Each try is cut off one file later.
  for (let last = 0, isDone = false; !isDone; last++) {
    let written = 0;
    async function* read(file) {
      yield* backup.read(file);
      if (backup.entries.includes(file) && written++ === Math.min(last, 1)) throw new Error('cut off');
    }
    isDone = await goBack({ ...backup, read }, touched).then(
      () => true,
      (error) => expect(error.message).toBe('cut off') && false,
    );
  }
  const isTheirs = ([path]) => /^(extensions.)?mine/.test(path);
  expect(stateOf(home)).toEqual({ ...before, ...Object.fromEntries(Object.entries(since).filter(isTheirs)) });
  expect(texts([...plugin('installed'), 'extensions/installed/added.js'], kept)).toEqual(
    new Set(['replaced']),
  );
  expect(readFileSync(at('backups/kept/new-store/ledger.db-wal'), 'utf8')).toBe('since');
});

test('a link is never followed into somebody’s files, and is followed to a store that was moved', async () => {
  const { home, at, write, texts, backUp, goBack } = await stateWith([...OWN, 'shelf/book.txt']);
  const outside = ['../checkout/index.js', '../checkout/new.js', '../documents/jobs.json'];
  write(outside, 'theirs');
  const backup = await backUp();
  rmSync(at('shelf'), { recursive: true });
  write(OWN, 'migrated');
  const touched = await touchedSince(backup);
  const link = (path, target) => symlinkSync(at(target), at(path), 'junction');
  link('shelf', '../documents');
  link('agents/main/agent/documents', '../documents');
  rmSync(at('npm/projects/chat/node_modules/chat'), { recursive: true });
  link('npm/projects/chat/node_modules/chat', '../checkout');
  renameSync(at('state'), at('../larger-disk'));
  link('state', '../larger-disk');
  write(['state/openclaw.sqlite-wal'], 'migrated');
  await goBack(backup, touched);
  expect([texts(outside), texts(OWN)]).toEqual([new Set(['theirs']), new Set(['then'])]);
  for (const path of ['shelf', 'state', 'agents/main/agent/documents'])
    expect(lstatSync(at(path)).isSymbolicLink()).toBe(true);
  expect(
    ['documents', 'larger-disk'].map((name) => Object.keys(contentsOf(join(home.folder, name)))),
  ).toEqual([['jobs.json'], ['openclaw.sqlite']]);
});

test('somebody’s folder in the place of a file of OpenClaw’s is not cleared away', async () => {
  const { at, write, backUp, goBack } = await stateWith(['cron/jobs.json']);
  const backup = await backUp();
  rmSync(at('cron/jobs.json'));
  write(['cron/jobs.json/mine.txt'], 'since');
  await expect(goBack(backup, {})).rejects.toThrow(
    /jobs.json contains files that are not OpenClaw’s.*Move that/,
  );
  expect(readText(at('cron/jobs.json/mine.txt'))).toBe('since');
});

test('in a workspace, a note that Doctor does not rewrite stays, whenever it was written', async () => {
  const notes = ['workspace/MEMORY.md', 'workspace/memory/monday.md'];
  const { write, texts, backUp, goBack } = await stateWith(notes);
  const backup = await backUp();
  write(notes, 'during the update');
  await goBack(backup, await touchedSince(backup));
  expect(texts(notes)).toEqual(new Set(['during the update']));
});

test.runIf(isLinux)('what lies on another disk is kept too, and a link as a link', async () => {
  const { home, kept, backUp, goBack } = await stateWith([]);
  const agentDir = mkdtempSync('/dev/shm/clawtray-');
  onTestFinished(() => rmSync(agentDir, { recursive: true }));
  home.edit((config) => (config.agents = { entries: { main: { agentDir } } }));
  const database = writeFile(join(agentDir, 'openclaw-agent.sqlite'), 'then');
  const backup = await backUp();
  writeFile(database, 'migrated');
  symlinkSync('nowhere', join(agentDir, 'models.json'));
  await goBack(backup, {});
  expect([Object.keys(contentsOf(agentDir)), readText(database)]).toEqual([
    ['openclaw-agent.sqlite'],
    'then',
  ]);
  expect(readText(join(kept, 'elsewhere', database))).toBe('migrated');
  expect(readlinkSync(join(kept, 'elsewhere', agentDir, 'models.json'))).toBe('nowhere');
});
