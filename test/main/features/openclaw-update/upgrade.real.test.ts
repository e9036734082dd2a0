// Updates between small stand-in releases, which the real npm installs. The real releases are in `test:updates`.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cli, isAlive, startHeadless } from '../../../support/clawtray.ts';
import { startBus, startKeyring } from '../../../support/desktop.ts';
import { newFolder, writeFile } from '../../../support/home.ts';
import { PINNED } from '../../../support/pins.ts';
import { startRegistry } from '../../../support/registry.ts';
import { SESSIONS } from '../../../support/stand-in-release.ts';
import {
  FIRST,
  SECOND,
  THIRD,
  allow,
  backupsOf,
  call,
  undo,
  update,
  contentsOf,
  pack,
  recordOf,
  releasesOf,
  standInHome,
  stateOf,
  writeStandIn,
} from '../../../support/upgrade.ts';
import { waitFor } from '../../../support/wait.ts';

const packages = newFolder();
let registry;

beforeAll(async () => {
  for (const version of [FIRST, SECOND, THIRD]) {
    const scripts = version === THIRD ? { postinstall: 'node openclaw.mjs postinstall' } : {};
    pack(packages, version, (folder) => writeStandIn(folder, version, { scripts }));
  }
  pack(packages, 'future', (folder) => writeStandIn(folder, '2026.9.3', { engines: { node: '>=99' } }));
  pack(packages, 'serverless', (folder) =>
    writeStandIn(folder, '2026.9.3-1', { openclaw: { databaseEngines: ['postgres'] } }),
  );
  pack(packages, 'node', (folder) => {
    writeFile(join(folder, 'package.json'), { name: `node-linux-${process.arch}`, version: '100.0.0' });
    writeFile(
      join(folder, 'bin', 'node'),
      `#!/bin/sh\n[ "$1" = --version ] && echo v100.0.0 || exec ${process.execPath} "$@"`,
      0o755,
    );
  });
  pack(packages, 'npm', (folder) => {
    writeFile(join(folder, 'package.json'), { name: 'npm', version: PINNED.npm });
    writeFile(join(folder, 'bin', 'npm-cli.js'), `require('${process.env.npm_execpath}')`);
  });
  registry = await startRegistry(packages);
});

afterAll(() => {
  registry.close();
  rmSync(packages, { recursive: true });
});

async function running({ onTestFinished }, prepare = () => {}) {
  const home = await standInHome(registry);
  onTestFinished(home.remove);
  await prepare(home);
  const tray = await startHeadless(home);
  await tray.until(({ ok }) => ok);
  return { home, tray, before: stateOf(home) };
}

const settled = (tray) => tray.until((now) => now.ok && now.openclaw && !now.upgrade.progress && now);
const idsOf = ({ problems }) =>
  problems.map(({ id }) => id).filter((id) => !['no-model', 'gateway-lacks-methods'].includes(id));

// Most of their time is spent waiting for a gateway to hold steady.
describe.concurrent('clawtray update', () => {
  test('it shows the plan, updates, and undoes that after saying what is lost', async (context) => {
    const { home, tray, before } = await running(context, async (made) => {
      await startBus(made);
      await startKeyring(made);
      allow(made, '101', '102');
      made.tell('old-is-down', FIRST);
      made.tell('old-is-down', SECOND);
      writeFile(join(made.stateDir, 'extra.json5'), '{ seamColor: "red" }');
      made.edit((config) => (config.ui = { $include: './extra.json5' }));
    });
    const install = contentsOf(home.install);
    home.news(SECOND);
    process.kill((await tray.service('gateway')).pid, 'SIGUSR2');
    await tray.until(({ problems }) =>
      problems.some(({ title }) => title === `OpenClaw ${SECOND} is available`),
    );
    home.news(undefined);

    const shown = await cli(home, ['update', '--to', SECOND]);
    expect(shown.stdout).toMatch(/- retired.dropped: "lost"/);
    expect(shown.stdout).toContain('+ renamed: "moved"');
    expect(shown.stdout).toContain(`npm install -g openclaw@${SECOND}`);
    expect([shown.code, shown.stderr]).toEqual([
      1,
      expect.stringContaining('Nothing was changed. Add --yes'),
    ]);
    expect(stateOf(home)).toEqual(before);

    const idle = home.tell('busy', FIRST);
    const { pid } = await tray.service('gateway');
    const isWaiting = () => tray.until(({ upgrade }) => upgrade.progress?.includes('1 active run'));
    const onSpawn = (child) => isWaiting().then(() => child.kill('SIGINT'));
    expect((await cli(home, ['update', '--to', SECOND, '--yes'], { onSpawn })).stderr).toContain(
      'Cancelled.',
    );
    const updating = cli(home, ['update', '--to', SECOND, '--yes']);
    await isWaiting();
    expect(isAlive(pid)).toBe(true);
    idle();
    expect(await updating).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`updated to ${SECOND}`),
    });
    const updated = await tray.until((now) => !now.access.gaps.length && now);
    expect(updated.openclaw.version).toBe(SECOND);
    expect(updated.problems.find(({ id }) => id === 'config-changed').title).toContain(
      `update to OpenClaw ${SECOND}`,
    );
    expect(idsOf(updated)).toContain('openclaw-command-differs');
    expect(updated.access.newCount).toBe(0);
    expect(contentsOf(home.install)).toEqual(install);
    const [backup] = backupsOf(home);
    expect(statSync(backup).mode & 0o777).toBe(0o700);
    for (const name of ['content.bin', 'index.json'])
      expect(readFileSync(join(backup, name)).includes(home.token)).toBe(false);

    await call(home, 'acceptDrift', { revision: updated.drift.revision });
    allow(home, '101', '103');
    writeFile(join(home.stateDir, 'workspace', 'MEMORY.md'), 'learned since');
    writeFile(join(home.stateDir, 'secrets', 'only-copy.age'), 'added to gloves since');
    writeFile(join(home.stateDir, 'projects', 'thesis.txt'), 'written since');
    appendFileSync(join(home.stateDir, SESSIONS), 'said since\n');
    const warned = await cli(home, ['update', 'undo']);
    expect(warned.stdout).toMatch(/revoked since the update will be restored\. Sender: .*102/);
    expect(warned.stdout).toMatch(/granted since the update will be lost\. Sender: .*103/);
    expect(warned.stdout).toContain('+ retired.dropped: "lost"');
    expect(warned.stdout).toContain(`kept in a new folder in ${join(home.stateDir, 'backups')}.`);
    expect(warned.stdout).toMatch(/Changed since then: (?!.*projects).*agents/);
    expect([warned.code, (await tray.snapshot()).openclaw.version]).toEqual([1, SECOND]);

    const { id } = await call(home, 'planUndoUpgrade');
    allow(home, '103');
    await expect(call(home, 'carryOutUpgrade', { plan: id })).rejects.toThrow(/changed after the plan/);
    allow(home, '101', '103');
    await call(home, 'readAccess');
    await call(home, 'keepAccess', {});
    const { code, stdout } = await cli(home, ['update', 'undo', '--yes']);
    const [, aside] = /The files that were replaced are saved in (.+)\./.exec(stdout);
    expect([code, readFileSync(join(aside, SESSIONS), 'utf8')]).toEqual([
      0,
      expect.stringContaining('said since'),
    ]);
    const since = [
      'workspace/MEMORY.md',
      'workspace/MERGED.md',
      'secrets',
      'secrets/only-copy.age',
      'projects',
      'projects/thesis.txt',
    ];
    const kept = Object.fromEntries(since.map((path) => [path, expect.any(String)]));
    expect(stateOf(home)).toEqual({ ...before, ...kept });
    const undone = await tray.snapshot();
    expect([undone.openclaw.version, undone.drift.state, undone.upgrade.earlier]).toEqual([
      FIRST,
      'clean',
      null,
    ]);
    const fresh = (await cli(home, ['access', '--json'])).json().filter((row) => row.new);
    expect(fresh.map(({ title }) => title)).toEqual([expect.stringContaining('102')]);
    expect([releasesOf(home), backupsOf(home)]).toEqual([[], []]);
  });

  test('it goes back when the release does not migrate, start, or do what the last one did', async (context) => {
    const { home, tray, before } = await running(context);
    const faults = [
      [['fail-migration'], /The migration broke/],
      [['fail-start'], /The gateway did not start/],
      [
        ['break-channel', 'break-plugin', 'break-secret'],
        /provider acme can no longer.*notes no longer loads.*chat\/work no longer connects/,
      ],
    ];
    for (const [told, cause] of faults) {
      const ends = told.map((what) => home.tell(what, SECOND));
      const goOn = home.tell('pause-migration', SECOND);
      const updating = update(home, SECOND).catch((error) => error);
      await home.pausedAt('migration');
      const meanwhile = [
        join(home.stateDir, 'notes.txt'),
        join(home.stateDir, 'agents', 'main', `${told[0]}.md`),
      ];
      for (const file of meanwhile) writeFile(file, told[0]);
      rmSync(join(home.env.STAND_IN, 'at-migration'));
      goOn();
      const { message } = await updating;
      expect(meanwhile.map((file) => readFileSync(file, 'utf8'))).toEqual([told[0], told[0]]);
      expect(message).toMatch(cause);
      expect(message).toMatch(
        /went back to OpenClaw 2026.9.1, and restored the data from before the update. The files that were replaced are saved in \S+$/,
      );
      const now = await settled(tray);
      expect([now.openclaw.version, now.drift.state, idsOf(now)]).toEqual([
        FIRST,
        'clean',
        ['openclaw-update-failed'],
      ]);
      expect(stateOf(home)).toMatchObject(before);
      expect([releasesOf(home), backupsOf(home)]).toEqual([[], []]);
      ends.forEach((end) => end());
    }
  });

  test('killed at any step before the check, it is as before after the next launch', async (context) => {
    let { home, tray, before } = await running(context);
    for (const [point, version] of [
      ['install', THIRD],
      ['rehearsal', THIRD],
      ['stop', FIRST],
      ['migration', THIRD],
    ]) {
      const goOn = home.tell(`pause-${point}`, version);
      const updating = update(home, THIRD).catch((error) => error);
      const paused = await home.pausedAt(point);
      if (point !== 'stop') await waitFor(() => recordOf(home).worker && isAlive(recordOf(home).worker.pid));
      await tray.kill();
      expect((await updating).message).toContain('not running');
      if (point === 'stop') goOn();
      tray = await startHeadless(home);
      await waitFor(() => !isAlive(paused));
      expect((await settled(tray)).openclaw.version).toBe(FIRST);
      expect(stateOf(home)).toEqual(before);
      await waitFor(() => !backupsOf(home).length);
      if (point !== 'stop') goOn();
    }
  });

  test('killed during the check, an update and its undoing are each finished', async (context) => {
    let { home, tray, before } = await running(context);
    for (const [version, begin] of [
      [SECOND, () => update(home, SECOND)],
      [FIRST, () => undo(home)],
    ]) {
      const goOn = home.tell('pause-start', version);
      const switching = begin().catch(() => {});
      const pid = await home.pausedAt('start');
      const during = await tray.until((now) => now.services[0].pid === pid && now);
      expect([during.ok, during.summary]).toEqual([false, 'Updating OpenClaw…']);
      await Promise.all([tray.kill(), switching]);
      goOn();
      rmSync(join(home.env.STAND_IN, 'at-start'));
      tray = await startHeadless(home);
      const now = await settled(tray);
      expect([now.openclaw.version, now.services[0].pid, recordOf(home).journal]).toEqual([
        version,
        pid,
        null,
      ]);
    }
    expect(stateOf(home)).toMatchObject(before);
  });

  test('while it cannot go back, the gateway is held and that is said, across a kill', async (context) => {
    let keyring;
    const { home, tray, before } = await running(context, (made) =>
      startBus(made).then(async () => (keyring = await startKeyring(made))),
    );
    const goOn = home.tell('pause-migration', SECOND);
    home.tell('fail-migration', SECOND);
    const updating = update(home, SECOND).catch((error) => error);
    await home.pausedAt('migration');
    await keyring.lock();
    writeFile(join(home.stateDir, SESSIONS), 'half');
    goOn();
    expect((await updating).message).toContain('keychain is locked');
    await tray.kill();
    const next = await startHeadless(home);
    const stuck = await next.until((now) => now.unfinished[0]?.fix && now);
    expect([stuck.mood, stuck.summary, stuck.services[0].pid]).toEqual([
      'down',
      'An update of OpenClaw is unfinished',
      null,
    ]);
    await keyring.unlock();
    await settled(next);
    expect(stateOf(home)).toEqual(before);
  });

  test('a state that was used after an interruption is not put back unasked', async (context) => {
    const { home, tray } = await running(context);
    const goOn = home.tell('pause-start', SECOND);
    const updating = update(home, SECOND).catch(() => {});
    const pid = await home.pausedAt('start');
    await Promise.all([tray.kill(), updating]);
    process.kill(pid, 'SIGKILL');
    goOn();
    home.tell('fail-start', SECOND);
    const sessions = join(home.stateDir, SESSIONS);
    appendFileSync(sessions, 'a day of talk\n');
    utimesSync(sessions, new Date(), new Date(Date.now() + 86_400_000));
    const next = await startHeadless(home);
    const now = await next.until((found) => found.upgrade.failure && !found.upgrade.progress && found);
    expect([now.ok, now.upgrade.earlier.version]).toEqual([false, FIRST]);
    expect(readFileSync(sessions, 'utf8')).toContain('a day of talk');
    const moved = join(home.folder, 'larger-disk');
    renameSync(home.stateDir, moved);
    symlinkSync(moved, home.stateDir);
    await expect(undo(home)).rejects.toThrow(/data folder has moved/);
    rmSync(home.stateDir);
    renameSync(moved, home.stateDir);
    // The release from before has to be fetched again once the person has updated their own install.
    writeStandIn(home.install, SECOND);
    expect((await undo(home)).join()).toContain(`npm install -g openclaw@${FIRST}`);
    expect([readFileSync(sessions, 'utf8'), releasesOf(home)]).toEqual(['hello\n', [FIRST]]);
  });

  test('it fetches a Node that fits, keeps one earlier release, and gives way to the person’s own', async (context) => {
    const { home, tray } = await running(context, (made) => {
      writeFile(join(made.folder, '.openclaw-other', 'openclaw.json'), made.config);
    });
    await update(home, '2026.9.3');
    expect((await tray.snapshot()).openclaw.node.version).toBe('v100.0.0');
    await update(home, THIRD);
    expect((await tray.snapshot()).upgrade.earlier).toMatchObject({
      version: '2026.9.3',
      bytes: expect.any(Number),
    });
    expect([releasesOf(home).toSorted(), backupsOf(home).length]).toEqual([['2026.9.3', THIRD], 1]);
    expect(await call(home, 'planUpgrade')).toBe(`OpenClaw ${THIRD} is up to date.`);
    await expect(call(home, 'planUpgrade', { to: '2026.9.3' })).rejects.toThrow(/clawtray update undo/);
    await expect(call(home, 'planUpgrade', { to: SECOND })).rejects.toThrow(/older than your data/);

    // Another profile is still on the install that they share, and clears nothing of this one's away.
    await tray.kill();
    const other = { ...home, env: { ...home.env, OPENCLAW_PROFILE: 'other' } };
    const second = await startHeadless(other);
    expect((await second.until(({ openclaw }) => openclaw)).version).toBe(FIRST);
    await call(other, 'cancelUpgrade');
    expect(releasesOf(home)).toEqual(expect.arrayContaining(['2026.9.3', THIRD]));
    await second.kill();

    const entry = writeStandIn(home.install, THIRD);
    const third = await startHeadless(home);
    expect((await third.until(({ openclaw }) => openclaw)).entry).toBe(entry);
    expect(idsOf(await settled(third))).not.toContain('openclaw-command-differs');
    await call(home, 'service', { id: 'gateway', verb: 'restart' });
    await waitFor(() => !releasesOf(home).includes(THIRD));
  });

  test('Setup’s private copy is updated too, and goes once it is two releases back', async (context) => {
    const { home, tray } = await running(context, (made) => {
      rmSync(join(made.folder, '.npm-global', 'bin', 'openclaw'));
      writeStandIn(join(made.data, 'openclaw', 'node_modules', 'openclaw'), FIRST);
    });
    const isKept = () => existsSync(join(home.data, 'openclaw', 'node_modules'));
    await call(home, 'service', { id: 'gateway', verb: 'stop' });
    expect((await update(home, SECOND)).join()).not.toContain('terminal');
    expect(isKept()).toBe(true);
    await update(home, THIRD);
    expect([isKept(), (await tray.service('gateway')).state]).toEqual([false, 'stopped']);

    // With the record gone, any release that is found may be too old for the state.
    await tray.kill();
    for (const name of ['update.json', 'update.json.bak'])
      writeFile(join(dirname(dirname(backupsOf(home)[0])), name), '{');
    const next = await startHeadless(home);
    await next.until(({ services }) => services[0].reason?.includes('cannot tell which version'));
    expect([releasesOf(home).length, backupsOf(home).length]).toEqual([2, 1]);
  });

  test('what a newer release refuses or answers anew is in the plan, before the gateway is stopped', async (context) => {
    const { home, tray } = await running(context);
    const { pid } = await tray.service('gateway');
    const plan = (to = SECOND) =>
      call(home, 'planUpgrade', { to }).then(
        ({ warnings }) => warnings.join(),
        ({ message }) => message,
      );
    const database = join(home.stateDir, 'state', 'openclaw.sqlite');
    function makeDatabase(statements) {
      rmSync(database, { force: true });
      mkdirSync(dirname(database), { recursive: true });
      const made = new DatabaseSync(database);
      made.exec(statements);
      made.close();
    }

    const inPostgres = /PostgreSQL, which Clawtray cannot back up.*openclaw backup create/;
    home.edit((config) => (config.database = { engine: 'postgres' }));
    expect(await plan()).toMatch(inPostgres);
    home.edit((config) => delete config.database);
    makeDatabase('CREATE TABLE openclaw_engine_anchor (store_id TEXT, engine TEXT, schema TEXT)');
    expect(await plan()).toMatch(inPostgres);
    expect(releasesOf(home)).toEqual([]);
    makeDatabase(
      `PRAGMA user_version = 41; CREATE TABLE other (a TEXT, b AS (upper(a))) ; CREATE VIRTUAL TABLE words USING fts5(a)`,
    );
    expect(await plan('2026.9.3-1')).toContain('cannot use your database engine, sqlite');

    const ends = [home.tell('retire-jobs', SECOND), home.tell('new-verdict', SECOND)];
    expect(await plan()).toMatch(/cannot tell whether.*preflight check says: deferred/);
    const jobs = writeFile(join(home.stateDir, 'cron', 'jobs.json'), { jobs: [] });
    const refusal = await plan();
    for (const words of [
      `Run “clawtray update --to ${THIRD}” first`,
      `2026: ${jobs}.`,
      'Nothing was changed.',
    ])
      expect(refusal).toContain(words);
    ends.forEach((end) => end());
    const forget = home.tell('retire-key', SECOND);
    expect(await plan()).toMatch(/Run “clawtray stop gateway” and “openclaw doctor --fix”.*pre-June keys/);
    forget();
    expect((await tray.service('gateway')).pid).toBe(pid);

    const release = home.tell('share-state', SECOND);
    expect(await plan()).toMatch(/cannot tell whether.*offline state ownership/);
    await expect(update(home, SECOND)).rejects.toThrow(/cannot run while OpenClaw is in use[^]*went back/);
    release();
    await update(home, SECOND);
    makeDatabase('CREATE TABLE openclaw_engine_anchor (store_id TEXT)');
    await expect(call(home, 'planUndoUpgrade')).rejects.toThrow(inPostgres);
  });

  test('it refuses, with the next step, what it should not do', async (context) => {
    const { home, tray } = await running(context);
    const refusal = (to) => call(home, 'planUpgrade', { to }).then(JSON.stringify, ({ message }) => message);
    for (const text of ['latest', '2026.2.1 --global', 'file:/tmp/x', '^2026.1.1', '2026.02.1', ''])
      expect(await refusal(text)).toContain('is not a version of OpenClaw');
    expect(await refusal('2026.12.1')).toContain(
      `does not have OpenClaw 2026.12.1. The newest versions there are: ${THIRD}, 2026.9.3`,
    );
    expect((await cli(home, ['update', 'undo', '--to', FIRST])).code).toBe(2);
    await expect(undo(home)).rejects.toThrow('There is no update to undo.');

    const places = [
      [join(home.install, '.git', 'HEAD'), '', /git checkout.*openclaw update/],
      [
        join(home.folder, '.config/systemd/user/openclaw-gateway.service'),
        '',
        /as a system service.*openclaw update/,
      ],
      [join(home.stateDir, '.env'), 'OPENCLAW_NIX_MODE=1', /read-only.*update where it is managed/],
    ];
    for (const [file, text, said] of places) {
      writeFile(file, text);
      expect(await refusal(SECOND)).toMatch(said);
      rmSync(file.replace(/\/HEAD$/, ''), { recursive: true });
    }
    expect(releasesOf(home)).toEqual([]);

    const accept = home.tell('refuse-config', SECOND);
    expect(await refusal(SECOND)).toMatch(/would refuse your config.*ui is not valid \(Unrecognized key/);
    accept();
    const answer = home.tell('garble-status', FIRST);
    await expect(update(home, SECOND)).rejects.toThrow(/did not report what currently works/);
    answer();
    const { id } = await call(home, 'planUpgrade', { to: SECOND });
    home.edit((config) => (config.ui = {}));
    await expect(call(home, 'carryOutUpgrade', { plan: id })).rejects.toThrow(/changed after the plan/);
    mkdirSync(join(home.stateDir, 'state'));
    new DatabaseSync(join(home.stateDir, 'state', 'openclaw.sqlite')).exec('CREATE TABLE t (a)');
    home.tell('refuse-database', SECOND);
    expect(await refusal(SECOND)).toContain('cannot use your database: incompatible');
    await call(home, 'cancelUpgrade');
    expect([releasesOf(home), backupsOf(home)]).toEqual([[], []]);

    await tray.kill();
    const settings = [
      [{ cliDecisions: false }, /turned off/],
      [{ attachOnly: true }, /“Only attach”/],
      [{ openclawPath: home.install }, /was chosen by OPENCLAW_BIN/],
    ];
    for (const [fields, said] of settings) {
      home.settings(fields);
      const next = await startHeadless(home);
      expect(await refusal(SECOND)).toMatch(said);
      await next.kill();
    }
  });
});
