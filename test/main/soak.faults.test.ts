// Faults while requests flow. `npm run test:faults` has each fault once; `npm run soak` has many more
// rounds, in an order that SOAK_SEED decides.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { controlAddress } from '../../main/control/address.ts';
import { ROTATE_BYTES } from '../../main/supervisor/log.ts';
import { cli, isAlive, startHeadless } from '../support/clawtray.ts';
import { connectOperator, newDevice } from '../support/clients.ts';
import { startCore } from '../support/core.ts';
import { startBus, startKeyring, startNotifications } from '../support/desktop.ts';
import { freePort, makeHome, printGatewayLogs, processesOf, writeFile } from '../support/home.ts';
import { waitFor } from '../support/wait.ts';

const seed = Number(process.env.SOAK_SEED ?? 8);
const extraRounds = process.env.npm_lifecycle_event === 'soak' ? Number(process.env.SOAK_ROUNDS ?? 40) : 0;

let home, tray, notes, keyring;
const devices = [];
const versions = [];
const signal = async (id, name) => {
  const { pid } = await tray.service(id, 'running');
  process.kill(pid, name);
  return pid;
};
const replaced = (id, pid) =>
  tray.until(({ services }) =>
    services.some((found) => found.id === id && found.state === 'running' && found.pid !== pid),
  );
const relaunch = async (meanwhile) => {
  await tray.kill();
  // What it had on screen decides nothing now, so the next one has to ask again.
  for (const note of notes.open()) notes.dismiss(note);
  meanwhile?.();
  tray = await startHeadless(home);
};
const limitFiles = (size) => execFileSync('prlimit', ['--pid', String(tray.child.pid), `--fsize=${size}:`]);

/** Each begins a fault, and may return the way to end it. */
const FAULTS = {
  'the gateway is killed': () => signal('gateway', 'SIGKILL').then((pid) => () => replaced('gateway', pid)),
  'the gateway is frozen': () => signal('gateway', 'SIGSTOP').then((pid) => () => replaced('gateway', pid)),
  'gloves is killed': () => signal('gloves', 'SIGKILL').then((pid) => () => replaced('gloves', pid)),
  'gloves is frozen': () => signal('gloves', 'SIGSTOP').then((pid) => () => replaced('gloves', pid)),
  'Clawtray is killed': () => relaunch(),
  'Clawtray is frozen': () => {
    tray.child.kill('SIGSTOP');
    setTimeout(() => tray.child.kill('SIGCONT'), 3000);
  },
  'the notification server restarts': () => (
    notes.stop(),
    async () => (notes = await startNotifications(home))
  ),
  'the keyring restarts': () => keyring.stop().then(() => keyring.start),
  // Mounting a small disk needs root, so the kernel is told to refuse Clawtray's writes instead.
  'the disk is full': () => (limitFiles(0), () => limitFiles('unlimited')),
  'every stored file is corrupt': async () => {
    const files = readdirSync(home.data, { recursive: true })
      .filter((name) => /\.json(\.bak)?$/.test(name))
      .map((name) => join(home.data, name));
    const needed = files
      .filter((file) => /settings|run\//.test(file))
      .map((file) => [file, readFileSync(file)]);
    await relaunch(() => files.forEach((file) => writeFileSync(file, readFileSync(file).subarray(0, 9))));
    await tray.until(({ alerts }) => alerts.some(({ body }) => body.includes('cannot be read')));
    // With no record of it, the gateway is somebody else's: joined, and not signalled.
    expect(await tray.service('gateway', 'running')).toMatchObject({ owner: 'external' });
    await relaunch(() => needed.forEach(([file, bytes]) => writeFileSync(file, bytes)));
  },
  'a log is flooded': () => {
    const flag = writeFile(join(home.folder, 'flood'), '');
    return async () => {
      await waitFor(() => statSync(join(home.data, 'logs/loud.log.1')));
      rmSync(flag);
      await waitFor(() => statSync(join(home.data, 'logs/loud.log')).size <= ROTATE_BYTES);
    };
  },
  'the control socket gets rubbish': async () => {
    const lines = [
      ...(await fc.sample(fc.oneof(fc.string({ unit: 'binary' }), fc.json()), { seed, numRuns: 40 })),
      '{"name":"constructor"}',
      '{"name":"decide","args":{"id":[]}}',
      'x'.repeat(300_000),
    ];
    for (const line of lines) {
      const socket = connect(controlAddress(home.data).path).on('error', () => {});
      socket.write(`${line}\n`);
      expect(JSON.parse((await once(socket, 'data'))[0])).toHaveProperty('error');
    }
  },
};
const names = Object.keys(FAULTS);
const [shuffled] = await fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), {
  seed,
  numRuns: 1,
});
const rounds = [
  ...shuffled,
  ...(extraRounds ? await fc.sample(fc.constantFrom(...names), { seed, numRuns: extraRounds }) : []),
];

const askGloves = (name) =>
  execFileSync(home.env.GLOVES_BIN, ['request', name, '--reason', 'soak'], {
    env: home.env,
    cwd: home.stateDir,
  });
const glovesFile = (name) => readFileSync(join(home.stateDir, 'secrets', name), 'utf8');

beforeAll(async () => {
  home = await makeHome();
  // Only Clawtray's own disk fills, so gloves sheds the limit that it would inherit.
  home.env.GLOVES_BIN = writeFile(
    join(home.folder, 'gloves'),
    `#!/bin/sh\nulimit -S -f unlimited\nexec ${process.env.TEST_GLOVES} "$@"\n`,
    0o700,
  );
  writeFile(
    join(home.stateDir, '.gloves.toml'),
    `version = 1\n[paths]\nroot = "secrets"\n[daemon]\nbind = "127.0.0.1:${await freePort()}"\n`,
  );
  home.settings({
    sidecars: [
      {
        id: 'loud',
        command: 'sh',
        args: ['-c', 'while sleep 0.2; do [ -e flood ] && yes flood | head -c 4000000; done'],
      },
    ],
  });
  await startBus(home);
  keyring = await startKeyring(home);
  notes = await startNotifications(home);
  tray = await startHeadless(home);
  await tray.service('gateway', 'running');
  expect(
    (await cli(home, ['secrets', 'set', 'skills.entries.soak.apiKey'], { input: 'planted-secret' })).code,
  ).toBe(0);
  Object.assign(home.config, JSON.parse(readFileSync(home.configPath, 'utf8')));
});

afterAll(() => {
  notes.stop();
  home.remove();
});

test.each(rounds.map((name, round) => [round, name]))('round %i: %s', async (round, name) => {
  const device = newDevice(home, `soak-${round}-device`);
  await waitFor(() => device.connect().catch((error) => error.details?.code === 'PAIRING_REQUIRED'));
  devices.push(device.id);
  askGloves(`soak-${round}-before`);
  const early = await tray.item(new RegExp(`soak-${round}-before`));

  const heal = await FAULTS[name]();
  askGloves(`soak-${round}-during`);
  const attempts = await Promise.all([1, 2].map(() => cli(home, ['approve', early.id])));
  expect(attempts.filter(({ code }) => code === 0)).toHaveLength(1);
  home.edit((config) => (config.skills.entries.soak.config = { round }));
  await tray.until(({ drift }) => drift.changes.some(({ after }) => after === String(round)));
  versions.push((await tray.snapshot()).drift.revision.slice(0, 16));
  await heal?.();

  await tray.service('gateway', 'running');
  for (const what of ['during', 'device']) {
    notes.press(await notes.next(new RegExp(`soak-${round}-${what}`)), 'approve');
  }
  const { services } = await tray.until(
    (now) =>
      !now.inbox.items.length &&
      !now.inbox.problems.length &&
      now.services.every(({ state }) => state === 'running') &&
      now,
  );
  expect(services.filter(({ pid, owner }) => !isAlive(pid) || owner !== 'tray')).toEqual([]);
  // What could not be saved during the fault is saved once it is over, before the next can strike.
  await waitFor(() =>
    readdirSync(home.data, { recursive: true }).some((file) => file.endsWith(`${versions.at(-1)}.bin`)),
  );
  expect(tray.output).not.toContain('Unexpected error');
  expect(
    notes.all.filter(({ title }) =>
      /assistant|provider|plugin|job|was stopped|accepting work|database|Gateway: /.test(title),
    ),
  ).toEqual([]);
});

test('no request was lost or decided twice, no secret or version was lost, and no process is left', async () => {
  const operator = await connectOperator(home);
  expect(
    (await operator.request('device.pair.list', {})).paired.map(({ deviceId }) => deviceId).toSorted(),
  ).toEqual(devices.toSorted());
  operator.stop();
  expect(JSON.parse(glovesFile('pending.json')).map(({ status }) => status)).toEqual(
    Array(rounds.length * 2).fill('fulfilled'),
  );
  expect(glovesFile('audit.jsonl').match(/request_approved/g)).toHaveLength(rounds.length * 2);
  await cli(home, ['secrets', 'restore', '--yes']);
  expect(readFileSync(home.configPath, 'utf8')).toContain('planted-secret');

  await cli(home, ['quit', '--leave-running']);
  const core = startCore(home);
  for (const id of versions.slice(-80))
    expect(await core.call('compareVersion', { id })).toBeInstanceOf(Array);
  const gateway = await core.service('gateway', 'running');
  // OpenClaw may use all of its 330 s to stop. Only that wait is cut short: the quit must end unforced.
  const impatience = setTimeout(() => {
    printGatewayLogs(home);
    if (isAlive(gateway.pid)) process.kill(gateway.pid, 'SIGKILL');
  }, 30_000);
  await core.quit({});
  clearTimeout(impatience);
  await expect
    .poll(() => processesOf(home.folder).filter(({ command }) => !/dbus-daemon|gnome-keyring/.test(command)))
    .toEqual([]);
});
