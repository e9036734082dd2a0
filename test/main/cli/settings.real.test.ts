// `clawtray settings` on a headless Clawtray, which prints its notifications.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { controlAddress } from '../../../main/control/address.ts';
import { clientFor } from '../../../main/control/client.ts';
import { cli, startHeadless } from '../../support/clawtray.ts';
import { makeHome, writeFile } from '../../support/home.ts';

const RELAY = {
  id: 'relay',
  command: '/no/such/relay',
  args: ['--token', 'planted-a', '--password=planted-b', '--port', '80'],
  env: { PLAIN: 'planted-c', KEPT: { keychain: 'relay/KEPT/1' } },
};

let home, tray, file;
const settings = (...words) => cli(home, ['settings', ...words]);
const valueOf = async (key) => (await settings('get', key, '--json')).json();
const announced = (words) => expect.poll(() => tray.output).toContain(words);
const refusal = (code, words) => ({ code, stdout: '', stderr: expect.stringContaining(words) });

beforeAll(async () => {
  home = await makeHome({ openclaw: '/nowhere' });
  file = join(home.data, 'settings.json');
  writeFile(file, `{\n  // Mine.\n  version: 1,\n  sidecars: ${JSON.stringify([RELAY])},\n}\n`);
  tray = await startHeadless(home);
});
afterAll(() => home.remove());

test('it lists each setting with its value and meaning, and no secret', async () => {
  const [text, json, one] = [await settings(), await settings('--json'), await settings('get', 'sidecars')];
  expect(text.stdout).toMatch(/^autoRestore +false +Restore the last working config/m);
  expect(json.json()).toMatchObject({ cliDecisions: true, dailyLimit: null, profile: '' });
  expect(json.json()).not.toHaveProperty('pastedFor');
  expect(one.json()).toMatchObject([
    { args: ['--token', '••••', '--password=••••', '--port', '80'], env: { PLAIN: '••••' } },
  ]);
  expect(text.stdout + json.stdout + one.stdout).not.toContain('planted');
});

test('a change is in force, saved beside the comments, and announced even during a pause', async () => {
  await cli(home, ['pause']);
  expect(await settings('set', 'dailyLimit', '$2.50')).toMatchObject({
    code: 0,
    stdout: 'dailyLimit is now 2.5.\n',
    stderr: '',
  });
  const { settings: inForce, alerts } = await tray.snapshot();
  expect([inForce.dailyLimit, (await settings('get', 'dailyLimit')).stdout]).toEqual([2.5, '2.5\n']);
  expect(alerts.at(-1)).toMatchObject({
    title: 'A setting was changed from the command line',
    body: 'dailyLimit is now 2.5. It was null.',
    insistent: true,
  });
  expect(readFileSync(file, 'utf8')).toMatch(/\/\/ Mine\.[^]*dailyLimit"?: 2\.5/);
});

test('a wrong key or value is explained, and changes nothing', async () => {
  const before = readFileSync(file, 'utf8');
  for (const [words, advice] of [
    [['get', 'daily-limit'], 'Did you mean “dailyLimit”?'],
    [['set', 'autoRestor', 'on'], 'Did you mean “autoRestore”?'],
    [['set', 'pausedUntil', '9e15'], 'There is no setting with that name.'],
    [['set', 'glovesToken', 'maybe'], 'glovesToken was not changed. Give true or false.'],
    [['set', 'dailyLimit', '-5'], 'dailyLimit was not changed.'],
    [['set', 'remote', '{sshTarget: "host:99999"}'], 'remote was not changed.'],
  ])
    expect(await settings(...words)).toMatchObject(refusal(2, advice));
  expect([readFileSync(file, 'utf8'), await valueOf('dailyLimit')]).toEqual([before, 2.5]);
});

test('it says when a change needs a restart, or is overridden', async () => {
  expect((await settings('set', 'profile', 'work', '--json')).json()).toEqual({
    key: 'profile',
    value: 'work',
    previous: '',
    changed: true,
    needsRestart: true,
    notes: [expect.stringContaining('when Clawtray restarts')],
  });
  expect((await settings('get', 'profile')).stdout).toBe('work\n');
  expect(await settings('set', 'profile', 'none')).toMatchObject({ code: 0, stderr: '' });
  expect((await settings('set', 'glovesPath', 'none')).stderr).toContain('GLOVES_BIN is set');
});

test('a program that was run and then refused is announced too', async () => {
  const program = writeFile(join(home.folder, 'not-node'), '#!/bin/sh\ntouch "$0.ran"\n', 0o700);
  expect(await settings('set', 'nodePath', program)).toMatchObject(refusal(2, 'nodePath was not changed.'));
  expect([existsSync(`${program}.ran`), await valueOf('nodePath')]).toEqual([true, '']);
  await announced(`Clawtray tested ${program} for nodePath`);
});

test('a sidecar can be added to the printed list, and no program gets another’s secrets', async () => {
  const [printed] = await valueOf('sidecars');
  const set = (...list) => settings('set', 'sidecars', JSON.stringify(list));
  const worker = { id: 'worker', command: 'sleep', args: ['600'], env: { PLAIN: 'planted-d' } };
  expect(await set({ ...printed, command: 'env' })).toMatchObject(refusal(2, 'uses the keychain'));
  expect(await set(printed, { ...worker, env: { KEPT: RELAY.env.KEPT } })).toMatchObject(
    refusal(2, 'uses the keychain'),
  );
  expect(await set({ ...printed, command: 'env', env: {} })).toMatchObject(refusal(2, 'is masked'));

  const { code, stdout } = await set(printed, worker);
  await tray.service('worker', 'running');
  expect([code, (await tray.snapshot()).settings.sidecars]).toMatchObject([0, [RELAY, worker]]);
  await announced('sidecars now includes {"id":"worker","command":"sleep","args":["600"]');
  expect(stdout + tray.output).not.toContain('planted');
});

test('cliDecisions can be turned off and never on, and then nothing can be set', async () => {
  // Turned off in the file, and not yet in force.
  writeFile(file, readFileSync(file, 'utf8').replace('version: 1,', 'version: 1, cliDecisions: false,'));
  for (const word of ['true', 'ON', '1', ' yes '])
    expect(await settings('set', 'cliDecisions', word)).toMatchObject(refusal(1, 'never on'));
  expect(readFileSync(file, 'utf8')).toContain('cliDecisions: false');

  expect(await settings('set', 'cliDecisions', 'off')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(file),
  });
  await announced('cliDecisions is now false. It was true.');
  for (const key of ['cliDecisions', 'autoRestore'])
    expect(await settings('set', key, 'on')).toMatchObject(refusal(1, 'turned off'));
  const call = clientFor(controlAddress(home.data));
  await expect(call('updateSettings', { cliDecisions: true })).rejects.toThrow(/Unknown command/);
  expect([await valueOf('cliDecisions'), await valueOf('autoRestore')]).toEqual([false, false]);
});

test('it needs a running Clawtray', async () => {
  await cli(home, ['quit']);
  expect(await settings()).toMatchObject(refusal(3, 'not running'));
});

test('with a damaged file, status does not advise a command that would be refused', async () => {
  writeFile(file, '{broken');
  tray = await startHeadless(home);
  const gatewayFix = async () =>
    (await cli(home, ['status', '--json'])).json().problems.find(({ id }) => id === 'service:gateway')?.fix;
  await expect.poll(gatewayFix).toBe('Fix or remove the file, and start Clawtray again.');
  expect(await settings('set', 'attachOnly', 'false')).toMatchObject(refusal(1, 'damaged'));
});
