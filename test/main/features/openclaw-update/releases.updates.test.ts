// Updates between the real releases, which the real npm installs from a loopback registry.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statfsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { cli, startHeadless } from '../../../support/clawtray.ts';
import { startBus, startKeyring } from '../../../support/desktop.ts';
import { newFolder, writeFile } from '../../../support/home.ts';
import { startModel } from '../../../support/model.ts';
import { startRegistry } from '../../../support/registry.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { startTelegram } from '../../../support/telegram.ts';
import {
  backupsOf,
  call,
  pack,
  putOnPath,
  recordOf,
  releasesOf,
  undo,
  update,
} from '../../../support/upgrade.ts';
import { startWeChat } from '../../../support/wechat.ts';
import { HANG_MS, waitFor } from '../../../support/wait.ts';

const [OLDEST, MIDDLE, NEWEST, BROKEN] = ['2026.5.7', '2026.7.35', '2026.9.6', '2026.9.5'];
const LONG = { timeoutMs: 4 * HANG_MS };
const packages = newFolder();
let registry;

beforeAll(async () => {
  for (const folder of [process.env.TEST_RELEASES, process.env.TEST_PLUGINS, process.env.TEST_OLD_PLUGINS])
    for (const name of readdirSync(folder).filter((found) => !existsSync(join(packages, found))))
      symlinkSync(join(folder, name), join(packages, name));
  // The newest release in all but this: its gateway does not start.
  pack(packages, 'broken', (folder) => {
    writeFile(join(folder, 'package.json'), { name: 'openclaw', version: BROKEN });
    writeFile(
      join(folder, 'openclaw.mjs'),
      `if (process.argv.includes('run')) await import('a-missing-module');
       await import(process.argv[1] = ${JSON.stringify(process.env.TEST_OPENCLAW)});`,
    );
  });
  registry = await startRegistry(packages);
});

afterAll(() => {
  registry.close();
  rmSync(packages, { recursive: true });
});

/** A release that is too old is told to update, and has to work all the same. A full disk leaves warnings. */
const isWell = ({ problems }) =>
  problems.every(
    ({ id, severity, cause }) =>
      severity === 'advice' ||
      cause?.endsWith('could not be saved: the disk is full.') ||
      ['openclaw-too-old', 'config-changed', 'openclaw-update-failed'].includes(id),
  );

/** An old release with a model, an agent outside the state folder, and a sender who has had a conversation. */
async function inUse(prepare = () => {}, first = OLDEST) {
  const [telegram, model] = await Promise.all([startTelegram(), startModel(() => ({ text: 'Noted.' }))]);
  const home = await scratchHome({ telegram, audit: false });
  onTestFinished(() => [telegram, model].forEach(({ close }) => close()));
  await prepare(home);
  putOnPath(home, first === OLDEST ? process.env.TEST_OLD_OPENCLAW : process.env.TEST_STABLE_OPENCLAW);
  Object.assign(home.env, registry.env);
  writeFile(join(home.stateDir, 'ui.json5'), '{ seamColor: "#ff0000" }');
  home.edit((config) => {
    config.models = { pricing: { enabled: false } };
    delete config.gateway.nodes;
    model.configure(config);
    config.agents.list = [
      { id: 'main', agentDir: join(home.folder, 'agent'), workspace: join(home.folder, 'work') },
    ];
    config.ui = { $include: './ui.json5' };
  });
  writeFile(join(home.stateDir, 'credentials', 'telegram-default-allowFrom.json'), {
    version: 1,
    allowFrom: ['101', '102'],
  });
  await startBus(home);
  await startKeyring(home);
  const user = {
    home,
    tray: await startHeadless(home),
    /** Resolves to all that the model was told for its answer. */
    async say(words) {
      const before = telegram.sent.length;
      telegram.message(101, 'Ann', words);
      await waitFor(() => telegram.sent.slice(before).some(({ text }) => text.includes('Noted.')));
      return JSON.stringify(model.requests.findLast((request) => JSON.stringify(request).includes(words)));
    },
    /** Waits for all to be well on that release. */
    async isOn(version) {
      const now = await user.tray.until(
        (found) =>
          isWell(found) &&
          found.openclaw &&
          found.gateway.connection.phase === 'connected' &&
          !found.upgrade.progress &&
          found,
        LONG.timeoutMs,
      );
      expect([now.openclaw.version, now.gateway.connection.version]).toEqual([version, version]);
      return now;
    },
  };
  await user.isOn(first);
  await user.say('The parrot is called Ferdinand');
  return user;
}

async function shown(home, ...args) {
  const began = Date.now();
  const { code, stdout, stderr } = await cli(home, ['update', ...args], LONG);
  console.log(
    `clawtray update ${args.join(' ')}: ${Math.round((Date.now() - began) / 1000)} s\n${stderr}${stdout}`,
  );
  return { code, stdout, stderr };
}

const newAccess = async (home) => (
  await call(home, 'readAccess'),
  (await cli(home, ['access', '--json']))
    .json()
    .filter((row) => row.new)
    .map(({ id, title }) => `${id} ${title}`)
);

test('release by release and back, it keeps its conversations, senders and secrets', async () => {
  const user = await inUse();
  const { home, tray } = user;
  for (const version of [MIDDLE, NEWEST]) {
    expect((await shown(home, '--to', version, '--yes')).code).toBe(0);
    const now = await user.isOn(version);
    expect(await user.say(`Now on ${version}`)).toContain('Ferdinand');
    expect(await newAccess(home)).toEqual([]);
    if (version === NEWEST) expect((await cli(home, ['access'])).stdout).toMatch(/101[^]*102|102[^]*101/);
    console.log(
      (await cli(home, ['status'])).stdout,
      (await cli(home, ['drift'])).stdout,
      now.upgrade.earlier,
    );
    await call(home, 'acceptDrift', { revision: (await tray.snapshot()).drift.revision });
    if (version === MIDDLE)
      expect((await cli(home, ['secrets', 'migrate', 'channels', '--yes'])).code).toBe(0);
  }
  expect(releasesOf(home).toSorted()).toEqual([MIDDLE, NEWEST]);
  expect((await shown(home, '--to', OLDEST, '--yes')).stderr).toMatch(/older than your data/);

  const sender = (await cli(home, ['access', '--json'])).json().find(({ title }) => title.includes('102'));
  expect((await cli(home, ['access', 'revoke', sender.id])).code).toBe(0);
  const undone = await shown(home, 'undo', '--yes');
  expect([undone.code, undone.stdout]).toEqual([
    0,
    expect.stringMatching(/revoked since the update will have access again/),
  ]);
  expect((await user.isOn(MIDDLE)).drift.state).toBe('clean');
  const told = await user.say('Back again');
  expect([told.includes(`Now on ${MIDDLE}`), told.includes(`Now on ${NEWEST}`)]).toEqual([true, false]);
  expect(
    readFileSync(join(home.stateDir, 'credentials', 'telegram-default-allowFrom.json'), 'utf8'),
  ).toContain('102');
  expect([releasesOf(home), backupsOf(home)]).toEqual([[MIDDLE], []]);
});

test('undo leaves Git work and other files alone, keeps what it replaces, and the update can be made again', async () => {
  const git = (folder, ...args) =>
    execFileSync('git', ['-C', folder, '-c', 'user.name=Ann', '-c', 'user.email=ann@example.org', ...args]);
  function commit(folder, text) {
    writeFile(join(folder, 'README.md'), text);
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      ['commit', '-qm', text],
    ])
      git(folder, ...args);
  }
  const user = await inUse(({ stateDir }) => commit(join(stateDir, 'projects', 'old'), 'before'), MIDDLE);
  const { home } = user;
  const at = (path) => join(home.stateDir, path);
  expect((await shown(home, '--to', NEWEST, '--yes')).code).toBe(0);
  await user.isOn(NEWEST);
  await user.say('The cat is called Isabella');
  const repositories = ['projects/old', 'projects/new', 'worktree-sources/empty/one', 'agents/main/code'].map(
    at,
  );
  for (const folder of repositories) commit(folder, 'since');
  const files = ['projects/note.txt', 'unheard-of/page.json', 'state/mine.csv', '../agent/prompt.md'].map(at);
  for (const file of files) writeFile(file, 'since');

  const { code, stdout } = await shown(home, 'undo', '--yes');
  expect([code, /Changed since then: .*projects/.test(stdout)]).toEqual([0, false]);
  await user.isOn(MIDDLE);
  for (const folder of repositories)
    expect(String(git(folder, 'status', '--short')) + git(folder, 'log', '-1', '--format=%s')).toBe(
      'since\n',
    );
  expect(files.map((file) => readFileSync(file, 'utf8'))).toEqual(files.map(() => 'since'));
  const [, kept] = /are saved in (.+)\.\n/.exec(stdout);
  const holdsCat = (entry) =>
    entry.isFile() && readFileSync(join(entry.parentPath, entry.name)).includes('Isabella');
  expect(readdirSync(kept, { recursive: true, withFileTypes: true }).some(holdsCat)).toBe(true);
  const told = await user.say('Back again');
  expect([told.includes('Ferdinand'), told.includes('Isabella')]).toEqual([true, false]);

  expect((await shown(home, '--to', NEWEST, '--yes')).code).toBe(0);
  await user.isOn(NEWEST);
  expect(await user.say('Once more')).toMatch(/Ferdinand[^]*Back again/);
});

test('killed at each step, and with a release that does not start, nothing is lost', async () => {
  const user = await inUse();
  const { home } = user;
  const config = readFileSync(home.configPath);
  const isAt = (step) => recordOf(home).journal?.step === step;
  async function killDuring(work, isTime) {
    let failure;
    const ended = work.catch((error) => (failure = error));
    await waitFor(() => failure ?? isTime(), LONG.timeoutMs, 5);
    expect(failure).toBeUndefined();
    await Promise.all([user.tray.kill(), ended]);
    user.tray = await startHeadless(home);
  }
  const hasDatabase = () => existsSync(join(home.stateDir, 'state', 'openclaw.sqlite'));

  for (const isTime of [
    () => isAt('backup') && backupsOf(home).length,
    () => isAt('apply') && hasDatabase(),
    () => isAt('back'),
  ]) {
    await killDuring(update(home, BROKEN), isTime);
    const now = await user.isOn(OLDEST);
    console.log(now.upgrade.failure);
    expect([now.drift.state, readFileSync(home.configPath), hasDatabase()]).toEqual(['clean', config, false]);
  }
  expect((await user.tray.snapshot()).upgrade.failure.cause).toMatch(
    /The gateway did not start[^]*went back/,
  );
  expect(await user.say('Still there?')).toContain('Ferdinand');

  await killDuring(update(home, NEWEST), () => isAt('verify'));
  await user.isOn(NEWEST);
  expect(await user.say('And now?')).toContain('Ferdinand');
  expect(await newAccess(home)).toEqual([]);

  await killDuring(undo(home), () => isAt('apply'));
  expect((await user.isOn(OLDEST)).drift.state).toBe('clean');
  expect([readFileSync(home.configPath), await newAccess(home)]).toEqual([config, []]);
  expect(await user.say('And back?')).toContain('Still there?');
});

test('on a disk that fills up, it stops or goes back, and nothing is lost', async () => {
  const disk = newFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=160m', 'none', disk]);
  onTestFinished(() => execFileSync('umount', ['--lazy', disk]) && rmSync(disk, { recursive: true }));
  const user = await inUse((home) => {
    home.data = home.env.CLAWTRAY_HOME = join(disk, 'clawtray');
    home.stateDir = home.env.OPENCLAW_STATE_DIR = join(disk, 'state');
    home.configPath = join(home.stateDir, 'openclaw.json');
    mkdirSync(home.stateDir);
  });
  const { home } = user;
  const config = readFileSync(home.configPath);
  function fill() {
    const { bavail, bsize } = statfsSync(disk);
    execFileSync('sh', [
      '-c',
      'head -c "$1" /dev/zero >"$0" 2>/dev/null || true',
      join(disk, 'ballast'),
      String(bavail * bsize + 2 ** 20),
    ]);
    return () => rmSync(join(disk, 'ballast'));
  }

  expect(await shown(home, '--to', NEWEST, '--yes')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/The disk filled up/),
  });
  expect(releasesOf(home)).toEqual([]);

  const { id } = await call(home, 'planUpgrade', { to: BROKEN });
  let makeRoom = fill();
  await expect(call(home, 'carryOutUpgrade', { plan: id })).rejects.toThrow(/Free some space/);
  makeRoom();

  const updating = update(home, BROKEN).catch((error) => error);
  await waitFor(() => recordOf(home).journal?.step === 'apply', LONG.timeoutMs, 5);
  makeRoom = fill();
  const { message } = await updating;
  console.log(message);
  expect(message).toContain(`went back to OpenClaw ${OLDEST}`);
  expect(readFileSync(home.configPath)).toEqual(config);
  makeRoom();
  await user.isOn(OLDEST);
  expect(await user.say('Still there?')).toContain('Ferdinand');
});

test('a linked WeChat, whose plugin the new release cannot run, gets one that it can, and Undo brings back the old', async () => {
  const home = await scratchHome({ audit: false });
  const [model, wechat] = await Promise.all([startModel(() => ({ text: 'Noted.' })), startWeChat(home)]);
  onTestFinished(() => [model, wechat].forEach(({ close }) => close()));
  putOnPath(home, process.env.TEST_STABLE_OPENCLAW);
  Object.assign(home.env, registry.env);
  home.edit((config) => {
    config.models = { pricing: { enabled: false } };
    delete config.gateway.nodes;
    model.configure(config);
  });
  const install = ['plugins', 'install', '@tencent-weixin/openclaw-weixin@2.4.6'];
  await promisify(execFile)('openclaw', install, { env: home.env });
  const installed = JSON.parse(readFileSync(home.configPath, 'utf8'));
  home.edit((config) => {
    Object.assign(config, installed);
    config.channels = { 'openclaw-weixin': { channelConfigUpdatedAt: new Date().toISOString() } };
    config.agents.defaults.heartbeat.target = 'openclaw-weixin';
  });
  wechat.addAccount();
  const tray = await startHeadless(home);
  async function worksOn(version, plugin) {
    const { polls } = wechat;
    await waitFor(() => wechat.polls > polls);
    const { gateway, channels, problems } = await tray.until(
      (now) => isWell(now) && now.channels.plugins.rows.length && now,
    );
    expect([gateway.connection.version, channels.plugins.rows[0].version]).toEqual([version, plugin]);
    expect(problems.map(({ id }) => id)).not.toContain('no-model');
  }

  await worksOn(MIDDLE, '2.4.6');
  const { code, stdout } = await shown(home, '--to', NEWEST, '--yes');
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/will install its version 2\.4\.9[^]*its version 2\.4\.9 was installed/),
  ]);
  expect(stdout).not.toMatch(/test migration failed|found problems|weixin\.enabled/);
  await worksOn(NEWEST, '2.4.9');
  expect(await newAccess(home)).toEqual([]);
  expect((await shown(home, 'undo', '--yes')).code).toBe(0);
  await worksOn(MIDDLE, '2.4.6');
});
