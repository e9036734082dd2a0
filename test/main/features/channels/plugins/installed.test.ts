// The records have the shapes that OpenClaw 2026.9.6 writes, and that an update from an earlier release meets.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { run, succeeded } from '../../../../../main/base/run.ts';
import { isSwitchedOn, readInstalled } from '../../../../../main/features/channels/plugins/installed.ts';
import { databaseIn, profileOf } from '../../../../../main/openclaw/config/profile.ts';
import { writeFile } from '../../../../support/home.ts';
import { scratchHome } from '../../../../support/scratch.ts';

async function setUp() {
  const home = await scratchHome();
  const openclaw = {
    helper: async (script, options) =>
      JSON.parse(
        succeeded(
          await run({ command: process.execPath, args: ['--no-warnings', script], env: home.env }, options),
        ),
      ),
  };
  function plugin(path, id, version, channels = [id]) {
    const folder = join(home.stateDir, ...path.split('/'));
    writeFile(join(folder, 'package.json'), { version });
    writeFile(join(folder, 'openclaw.plugin.json'), { id, channels });
    return folder;
  }
  const read = async (config = {}) =>
    (await readInstalled(profileOf(home.env), config, openclaw)).map(({ id, version, source, npm }) => [
      id,
      version,
      source,
      npm,
    ]);
  return { home, plugin, read };
}

function inDatabase({ stateDir }, table, columns, values) {
  rmSync(dirname(databaseIn(stateDir)), { recursive: true, force: true });
  mkdirSync(dirname(databaseIn(stateDir)));
  const database = new DatabaseSync(databaseIn(stateDir));
  database.exec(
    `PRAGMA journal_mode = WAL; PRAGMA user_version = 41; CREATE TABLE ${table} (${columns}, added)`,
  );
  database.prepare(`INSERT INTO ${table} VALUES (?, ?, 1)`).run(values[0], JSON.stringify(values[1]));
  database.close();
}

const LAYOUTS = {
  'the shared table': (home, installRecords) =>
    inDatabase(home, 'config_machine_state', 'state_key, value_json', [
      'plugins.installedIndex',
      { index: { installRecords } },
    ]),
  'a table of their own': (home, records) =>
    inDatabase(home, 'installed_plugin_index', 'index_key, install_records_json', [
      'installed-plugin-index',
      records,
    ]),
};

test.each(Object.keys(LAYOUTS))(
  'records in %s tell each plugin’s source and the copy in use',
  async (layout) => {
    const { home, plugin, read } = await setUp();
    const npm = (spec, id, more) => ({
      source: 'npm',
      spec,
      installPath: plugin(`npm/projects/${id}/node_modules/${id}`, id, '1.0.0'),
      ...more,
    });
    plugin('npm/projects/left/node_modules/pinned', 'pinned', '9.0.0');
    writeFile(join(home.stateDir, 'npm', 'projects', 'left', 'package.json'), {
      dependencies: { pinned: '9.0.0' },
    });
    LAYOUTS[layout](home, {
      pinned: npm('@a/pinned@1.0.0', 'pinned'),
      free: npm('free', 'free'),
      beta: npm('beta@beta', 'beta'),
      packed: npm('packed@1.0.0', 'packed', { artifactKind: 'npm-pack' }),
      flag: npm('--registry=x', 'flag'),
      hub: { source: 'clawhub', installPath: plugin('extensions/hub', 'hub', '2.0.0') },
      repo: { source: 'git', installPath: plugin('git/a/repo', 'repo', '3.0.0') },
      zip: { source: 'archive', installPath: plugin('extensions/zip', 'zip', '4.0.0') },
      tool: { source: 'npm', spec: 'tool', installPath: plugin('npm/tool', 'tool', '1.0.0', []) },
    });
    const files = () => readdirSync(home.stateDir, { recursive: true });
    const before = files();
    expect(await read()).toEqual([
      ['pinned', '1.0.0', 'npm', { name: '@a/pinned', tag: null }],
      ['free', '1.0.0', 'npm', { name: 'free', tag: 'latest' }],
      ['beta', '1.0.0', 'npm', { name: 'beta', tag: 'beta' }],
      ['packed', '1.0.0', 'path', undefined],
      ['flag', '1.0.0', 'path', undefined],
      ['hub', '2.0.0', 'clawhub', undefined],
      ['repo', '3.0.0', 'git', undefined],
      ['zip', '4.0.0', 'path', undefined],
    ]);
    expect(files()).toEqual(before);
  },
);

test('a folder named in the config is loaded in place of the installed copy', async () => {
  const { home, plugin, read } = await setUp();
  LAYOUTS['the shared table'](home, {
    chat: { source: 'npm', spec: 'chat', installPath: plugin('npm/chat', 'chat', '1.0.0') },
  });
  const paths = [plugin('mine', 'chat', '0.0.1')];
  expect(await read({ plugins: { load: { paths } } })).toEqual([['chat', '0.0.1', 'path', undefined]]);
});

test('a record that cannot be read, or is of a new kind, costs only its own row', async () => {
  const { home, plugin, read } = await setUp();
  LAYOUTS['the shared table'](home, {
    chat: { source: 'npm', spec: 'chat', installPath: plugin('npm/chat', 'chat', '1.0.0'), added: {} },
    store: { source: 'app-store', installPath: plugin('npm/store', 'store', '2.0.0') },
    moved: { source: 'npm', installPath: { root: 'npm' } },
    blank: null,
  });
  expect(await read()).toEqual([
    ['chat', '1.0.0', 'npm', { name: 'chat', tag: 'latest' }],
    ['store', '2.0.0', 'unknown', undefined],
    ['moved', undefined, 'unknown', undefined],
    ['blank', undefined, 'unknown', undefined],
  ]);
});

test('damaged records are not an empty list', async () => {
  const { home, plugin, read } = await setUp();
  plugin('npm/chat', 'chat', '1.0.0');
  LAYOUTS['the shared table'](home, 'no records');
  await expect(read()).rejects.toThrow(/damaged/);
  inDatabase(home, 'config_machine_state', 'state_key, value_json', [
    'plugins.installedIndex',
    { moved: {} },
  ]);
  await expect(read()).rejects.toThrow(/does not recognise/);
  inDatabase(home, 'config_machine_state', 'state_key, renamed', ['plugins.installedIndex', {}]);
  await expect(read()).rejects.toThrow(/does not recognise/);
  writeFile(databaseIn(home.stateDir), 'no database'.repeat(100));
  await expect(read()).rejects.toThrow(/^file is not a database$/);
});

test.each([
  [{}, true],
  [{ plugins: { allow: ['chat'] } }, true],
  [{ plugins: { allow: ['other'] } }, false],
  [{ plugins: { deny: ['chat'] } }, false],
  [{ plugins: { enabled: false } }, false],
  [{ plugins: { entries: { chat: { enabled: false } } } }, false],
  [{ channels: { room: { enabled: false } } }, false],
])('with %j the plugin is on: %s', (config, isOn) =>
  expect(isSwitchedOn(config, { id: 'chat', channels: ['room'] })).toBe(isOn),
);
