// Kills Clawtray before each write of each operation, and looks at what the next launch makes of it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import JSON5 from 'json5';
import { expect, test } from 'vitest';
import { readText } from '../../../main/base/files.ts';
import { openDatabase } from '../../support/access.ts';
import { ROOT, observeSocket } from '../../support/clawtray.ts';
import { connectOperator } from '../../support/clients.ts';
import { startBus, startKeyring } from '../../support/desktop.ts';
import { makeHome, newFolder, writeFile } from '../../support/home.ts';
import { startModel } from '../../support/model.ts';
import { startReleases } from '../../support/plugin-releases.ts';
import { startRegistry } from '../../support/registry.ts';
import {
  FIRST,
  SECOND,
  call,
  pack,
  standInHome,
  stateOf,
  undo,
  update,
  writeStandIn,
} from '../../support/upgrade.ts';

const OPERATIONS = /\/(secrets|trials|update|plugin-update|hand-over)\.json$/;
const textOf = (home) => readFileSync(home.configPath, 'utf8');

async function launch(home) {
  const child = spawn(process.execPath, [join(ROOT, 'test/support/killable-core.ts')], {
    env: home.env,
    stdio: 'inherit',
  });
  const core = { ...observeSocket(home), exited: once(child, 'exit') };
  const isSettled = ({ ok, secrets, upgrade, channels }) =>
    ok && !secrets.step && !upgrade.progress && !channels.installing;
  await core.until((now) => isSettled(now) && !journalsIn(home).length);
  return core;
}

const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const journalsIn = ({ data }) =>
  filesIn(join(data, 'profiles')).filter((file) => {
    const { journal, move, trials } = OPERATIONS.test(file) ? JSON.parse(readText(file)) : {};
    return journal || move || trials?.length;
  });

async function withStandIn({ onTestFinished }) {
  const packages = newFolder();
  pack(packages, SECOND, (folder) => writeStandIn(folder, SECOND));
  const registry = await startRegistry(packages);
  const home = await standInHome(registry);
  onTestFinished(() => (home.remove(), registry.close(), rmSync(packages, { recursive: true })));
  return home;
}

async function withGateway({ onTestFinished }, edit) {
  const home = await makeHome({ audit: false });
  onTestFinished(home.remove);
  home.edit(edit);
  writeFile(home.configPath, `// mine\n${textOf(home)}`);
  await startBus(home);
  await startKeyring(home);
  return home;
}

/** Each gives its home, and `begin`. `isDone` tells the two whole states apart, and fails on any other. */
const CASES = {
  async 'moving secrets'(context) {
    const home = await withGateway(
      context,
      (config) => (config.skills = { entries: { off: { apiKey: 'planted-skill', enabled: false } } }),
    );
    const original = textOf(home);
    return {
      home,
      writes: 'secrets|openclaw',
      async prepare() {
        const client = await connectOperator(home);
        await client.request('models.authSetApiKey', {
          provider: 'anthropic',
          apiKey: `sk-ant-api03-${'0'.repeat(80)}`,
        });
        client.stop();
        writeFile(home.configPath, original);
        await call(home, 'acceptDrift', { revision: (await call(home, 'readDrift')).revision });
      },
      begin: () => call(home, 'migrateSecrets'),
      async isDone({ drift }) {
        const rows = await call(home, 'listSecrets');
        const isMoved = rows[0].location === 'keychain';
        expect(rows.map(({ location, resolves }) => [location, resolves])).toEqual(
          Array(3).fill([isMoved ? 'keychain' : 'plaintext', true]),
        );
        expect([drift.state, isMoved ? textOf(home).slice(0, 7) : textOf(home)]).toEqual([
          'clean',
          isMoved ? '// mine' : original,
        ]);
        if (isMoved) expect(readFileSync(`${home.configPath}.bak`, 'utf8')).not.toContain(home.token);
        return isMoved;
      },
    };
  },

  async 'trying a key'(context) {
    const model = await startModel(() => ({}));
    context.onTestFinished(model.close);
    const home = await withGateway(context, (config) => {
      const house = {
        baseUrl: model.url,
        api: 'anthropic-messages',
        apiKey: 'planted-old',
        models: [{ id: 'm', name: 'M' }],
      };
      config.models.providers = { house };
      config.agents = { defaults: { model: 'house/m' } };
    });
    const original = textOf(home);
    return {
      home,
      writes: 'trials|openclaw',
      async begin(core) {
        const way = /"id":"([^"]*key[^"]*)"/.exec(
          JSON.stringify(await call(home, 'listProviders', { renew: 'house' })),
        )[1];
        await call(home, 'connectProvider', { way, key: 'planted-new' });
        const ended = core.until(({ attempt }) => attempt.phase !== 'working' && attempt, 120_000);
        await Promise.race([
          ended.catch(() => {}),
          core.exited.then(() => Promise.reject(new Error('not running'))),
        ]);
      },
      async isDone({ drift }) {
        const isReplaced = textOf(home) !== original;
        const { apiKey } = JSON5.parse(textOf(home)).models.providers.house;
        expect([drift.state, apiKey.provider ?? apiKey]).toEqual([
          'clean',
          isReplaced ? 'clawtray' : 'planted-old',
        ]);
        return isReplaced;
      },
    };
  },

  async 'updating OpenClaw'(context) {
    const home = await withStandIn(context);
    const before = stateOf(home);
    return {
      home,
      writes: 'update',
      begin: () => update(home, SECOND),
      isDone({ openclaw: { version } }) {
        if (version === FIRST) expect(stateOf(home)).toMatchObject(before);
        return version === SECOND;
      },
    };
  },

  async 'undoing an update'(context) {
    const home = await withStandIn(context);
    const before = stateOf(home);
    let updated;
    return {
      home,
      writes: 'update',
      prepare: () => update(home, SECOND).then(() => (updated = stateOf(home))),
      begin: () => undo(home),
      isDone({ openclaw: { version } }) {
        expect(stateOf(home)).toMatchObject(version === FIRST ? before : updated);
        return version === FIRST;
      },
    };
  },

  async 'updating a plugin'(context) {
    const home = await withStandIn(context);
    const place = (version) => (folder) => {
      writeFile(join(folder, 'package.json'), { name: 'chat', version });
      writeFile(join(folder, 'openclaw.plugin.json'), { id: 'chat', channels: ['chat'] });
    };
    const installPath = join(home.stateDir, 'npm', 'chat');
    place('1.0.0')(installPath);
    const database = openDatabase(home);
    database.exec('CREATE TABLE installed_plugin_index (install_records_json TEXT)');
    database
      .prepare('INSERT INTO installed_plugin_index VALUES (?)')
      .run(JSON.stringify({ chat: { source: 'npm', spec: 'chat', installPath } }));
    database.close();
    const releases = await startReleases(home);
    context.onTestFinished(releases.close);
    releases.publish(place('1.1.0'));
    return {
      home,
      writes: 'plugin-update',
      /** A release that is not yet known to work does not stay. */
      isNeverFinished: true,
      begin: async () =>
        call(home, 'updatePlugin', {
          id: 'chat',
          version: (await call(home, 'previewPluginUpdate', { id: 'chat' })).version,
        }),
      isDone: () => JSON.parse(readText(join(installPath, 'package.json'))).version === '1.1.0',
    };
  },

  ...Object.fromEntries(
    ['install', 'remove'].map((verb) => [
      `“service ${verb}”`,
      async (context) => {
        const home = await withStandIn(context);
        const unit = join(home.folder, '.config/systemd/user/openclaw-gateway.service');
        if (verb === 'remove') writeFile(unit, 'whole');
        return {
          home,
          writes: 'hand-over',
          // No manager runs the stand-in's unit, and the command says so.
          begin: () =>
            call(home, 'gatewayService', { verb }).catch(
              (error) => /is not running under it/.test(error.message) || Promise.reject(error),
            ),
          isDone() {
            expect(['whole', undefined]).toContain(readText(unit));
            return (readText(unit) === 'whole') === (verb === 'install');
          },
        };
      },
    ]),
  ),
};

test('every operation has a case', () => {
  const sources = filesIn(join(ROOT, 'main')).filter((file) => /operations\.add</.test(readText(file) ?? ''));
  // An update and its undoing are one operation, and so are the two hand-overs.
  expect(sources).toHaveLength(Object.keys(CASES).length - 2);
});

test.concurrent.for(Object.keys(CASES))(
  'killed at every step of %s, it is finished or undone',
  async (name, context) => {
    let kills = 0;
    let operation, core;
    for (let isOver = false; !isOver;) {
      if (!operation) {
        operation = await CASES[name](context);
        core = await launch(operation.home);
        await operation.prepare?.();
      }
      const { home, writes, begin, isDone, isNeverFinished } = operation;
      await call(home, 'killAt', { files: `/(${writes})\\.json$`, count: kills + 1 });
      isOver = await begin(core).then(
        () => true,
        (error) => (/not running/.test(error.message) ? false : Promise.reject(error)),
      );
      let wasOpen = false;
      if (!isOver) {
        kills++;
        await core.exited;
        wasOpen = journalsIn(home).length > 0;
        // Listed while nothing runs, since a running Clawtray has some of its own.
        const temporary = [home.data, home.stateDir]
          .flatMap(filesIn)
          .filter((file) => /\.[0-9a-f]{8}\.tmp$/.test(file));
        expect(temporary).not.toEqual([]);
        core = await launch(home);
        expect(temporary.filter(existsSync)).toEqual([]);
      }
      const isFinished = await isDone(await core.snapshot());
      if (isOver || (wasOpen && isNeverFinished)) expect(isFinished).toBe(isOver);
      // A real gateway takes long to start, and what is left of such an operation is only its last write.
      if (isFinished && home.env.OPENCLAW_BIN) isOver = true;
      if (isFinished) operation = void home.remove();
    }
    expect(kills).toBeGreaterThan(1);
  },
);
