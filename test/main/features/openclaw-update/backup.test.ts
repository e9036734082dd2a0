import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { makeBackup, openBackup } from '../../../../main/features/openclaw-update/backup.ts';
import { refuseIfRowless } from '../../../../main/features/openclaw-update/engines.ts';
import { footprintOf } from '../../../../main/features/openclaw-update/footprint.ts';
import { installCommand } from '../../../../main/features/openclaw-update/owner.ts';
import { restore, touchedSince } from '../../../../main/features/openclaw-update/restore.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { contentsOf, partsOf } from '../../../support/upgrade.ts';

const footprintIn = (home) => footprintOf(partsOf(home));

async function backedUp(secret = 'the key') {
  const home = await scratchHome();
  const at = (...parts) => join(home.folder, ...parts);
  home.edit(
    (config) => (config.agents = { list: [{ id: 'main', agentDir: '~/agent', workspace: '~/work' }] }),
  );
  const files = {
    '.openclaw/state/openclaw.sqlite': 'pages'.repeat(250_000),
    '.openclaw/node.json': '',
    '.openclaw/browser/cookies': 'then',
    '.openclaw/npm/node_modules/plugin/index.js': 'one',
    'agent/auth.json': 'planted-key',
    'work/AGENTS.md': 'then',
    'work/TOOLS.md': 'then',
    'work/film.mp4': 'large',
  };
  for (const [path, text] of Object.entries(files)) writeFile(at(path), text);
  symlinkSync(at('agent'), at('.openclaw/npm/node_modules/openclaw'), 'junction');
  const folder = join(home.data, 'backup');
  await makeBackup(folder, footprintIn(home), secret, new AbortController().signal);
  const ownFiles = () => [contentsOf(home.stateDir), contentsOf(at('agent'))];
  return {
    home,
    at,
    folder,
    ownFiles,
    before: ownFiles(),
    backup: await openBackup(folder, async () => secret),
  };
}

function migrate(at) {
  writeFile(at('.openclaw/state/openclaw.sqlite'), 'PAGES'.repeat(250_000));
  writeFile(at('.openclaw/state/openclaw.sqlite-wal'), 'of another generation');
  writeFile(at('agent/openclaw-agent.sqlite'), 'new');
  rmSync(at('.openclaw/npm'), { recursive: true });
  rmSync(at('.openclaw/node.json'));
  mkdirSync(at('.openclaw/node.json'));
  rmSync(at('agent/auth.json'));
}

test.each(['the key', ''])('with the key %j, OpenClaw’s own files come back exactly', async (secret) => {
  const { at, folder, backup, before, ownFiles } = await backedUp(secret);
  expect(readFileSync(join(folder, 'content.bin')).includes('planted-key')).toBe(!secret);
  migrate(at);
  await restore(backup, {}, [], at('kept'));
  expect(ownFiles()).toEqual(before);
});

test('a restore that is cut off at any file can be begun again', async () => {
  const { at, backup, before, ownFiles } = await backedUp();
  for (const cut of ['openclaw.sqlite', 'index.js', 'auth.json']) {
    migrate(at);
    async function* read(file) {
      yield* backup.read(file);
      if (file.path.endsWith(cut)) throw new Error('ENOSPC');
    }
    await expect(restore({ ...backup, read }, {}, [], at('kept'))).rejects.toThrow('ENOSPC');
    await restore(backup, {}, [], at('kept'));
    expect(ownFiles()).toEqual(before);
  }
});

test('in a workspace, only what the update changed comes back, and nothing is lost', async () => {
  const { at, backup } = await backedUp();
  expect(backup.entries.filter(({ path }) => /film|cookies/.test(path))).toEqual([]);
  for (const name of ['AGENTS.md', 'TOOLS.md']) writeFile(at('work', name), 'migrated');
  const touched = await touchedSince(backup);
  const later = ['work/AGENTS.md', '.openclaw/browser/cookies', '.openclaw/workspace-new/SOUL.md'];
  for (const path of later) writeFile(at(path), 'written since');
  await restore(backup, touched, [at('.openclaw/workspace-new')], at('kept'));
  expect(later.map((path) => readFileSync(at(path), 'utf8'))).toEqual(later.map(() => 'written since'));
  expect(readFileSync(at('work/TOOLS.md'), 'utf8')).toBe('then');
  expect(Object.keys(contentsOf(at('kept')))).toContainEqual(expect.stringMatching(/work.TOOLS\.md$/));
});

test('a damaged backup, or another key, is refused before anything is touched', async () => {
  const { at, folder, backup } = await backedUp();
  migrate(at);
  await expect(restore(await openBackup(folder, async () => 'another'), {}, [], at('kept'))).rejects.toThrow(
    /is damaged/,
  );
  truncateSync(join(folder, 'content.bin'), 1000);
  await expect(restore(backup, {}, [], at('kept'))).rejects.toThrow(/is damaged/);
  expect(existsSync(at('agent/openclaw-agent.sqlite'))).toBe(true);
  writeFile(join(folder, 'index.json'), '{');
  await expect(openBackup(folder, async () => '')).rejects.toThrow(/is damaged/);
});

test.each([
  { agentDir: '~' },
  { agentDir: '~/bot', workspace: '~/bot' },
  { workspace: '~/.openclaw' },
  { workspace: '~/.openclaw/agents/main/agent' },
])('a state that lies among other files is refused: %j', async (main) => {
  const home = await scratchHome();
  home.edit((config) => (config.agents = { entries: { main } }));
  expect(() => footprintIn(home)).toThrow(/mixed with other files/);
});

test('what is not OpenClaw’s stays as it is now, also in the state folder, and linked plugins go back', async () => {
  const home = await scratchHome();
  const at = (path) => join(home.stateDir, path);
  const theirs = [
    'secrets/pending.json',
    'secrets/store/db.age',
    'mcp/store/.gloves-pending.json',
    'keys/devy.age',
    '.git/refs/heads/main',
    'agents/coder/src/thesis.txt',
    'agents/coder/MEMORY.md',
  ];
  const own = [
    'agents/coder/agent/auth.json',
    'agents/coder/sessions/sessions.json',
    '../disk/node_modules/plugin.js',
  ];
  writeFile(at('mcp/gloves.toml'), '[identities]\npath = "../keys"');
  home.edit((config) => {
    config.agents = { entries: { coder: { workspace: at('agents/coder') } } };
    config.mcp = {
      servers: { gloves: { command: 'gloves-mcp', args: ['--config', at('mcp/gloves.toml')] } },
    };
  });
  for (const path of [...theirs, ...own]) writeFile(at(path), 'then');
  symlinkSync(at('../disk'), at('npm'), 'junction');
  const folder = join(home.data, 'backup');
  await makeBackup(folder, footprintIn(home), undefined, new AbortController().signal);
  theirs.push('secrets/store/only-copy.age', 'agents/coder/new.txt');
  for (const path of [...theirs, ...own]) writeFile(at(path), 'since');
  await restore(await openBackup(folder), {}, [], at('../kept'));
  const holding = (text) => [...theirs, ...own].filter((path) => readFileSync(at(path), 'utf8') === text);
  expect([holding('since'), holding('then')]).toEqual([theirs, own]);
});

test.each([
  [
    '/nowhere/.nvm/versions/node/v24.18.1/lib/node_modules/openclaw/openclaw.mjs',
    'npm install -g openclaw@2026.9.6',
  ],
  ['/nowhere/homebrew/lib/node_modules/openclaw/openclaw.mjs', 'npm install -g openclaw@2026.9.6'],
  ['/nowhere/homebrew/Cellar/openclaw-cli/2026.5.7/libexec/openclaw.mjs', 'brew upgrade openclaw-cli'],
  [
    'Q:\\Local\\pnpm\\global\\5\\node_modules\\openclaw\\openclaw.mjs',
    'pnpm add -g --allow-build=openclaw openclaw@2026.9.6',
  ],
  ['/nowhere/.bun/install/global/node_modules/openclaw/openclaw.mjs', 'bun add -g --trust openclaw@2026.9.6'],
])('%s is updated with “%s”', (entry, command) => expect(installCommand(entry, '2026.9.6')).toBe(command));

test('a backup of a state that was in PostgreSQL is refused, by its config or by an anchor', async () => {
  const { home, at, backup } = await backedUp();
  await refuseIfRowless(backup, {});
  await expect(refuseIfRowless(backup, { database: { engine: 'postgres' } })).rejects.toThrow(
    /backup does not contain it/,
  );
  const anchor = new DatabaseSync(at('agent/openclaw-agent.sqlite'));
  anchor.exec('CREATE TABLE openclaw_engine_anchor (store_id TEXT)');
  anchor.close();
  const folder = join(home.data, 'anchored');
  await makeBackup(folder, footprintIn(home), 'key', new AbortController().signal);
  await expect(refuseIfRowless(await openBackup(folder, async () => 'key'), {})).rejects.toThrow(
    /backup does not contain it/,
  );
});
