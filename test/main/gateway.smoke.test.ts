// The built Clawtray and one real gateway, on any system. Each test goes on from the one before.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tcpProbe } from '../../main/base/probes.ts';
import { cli, isAlive, startHeadless } from '../support/clawtray.ts';
import { makeHome } from '../support/home.ts';
import { forgetKeychainEntries, lendKeychain } from '../support/own-keychain.ts';
import { startTelegram } from '../support/telegram.ts';

let home, telegram, tray;
const json = async (...args) => (await cli(home, [...args, '--json'])).json();
/** A failure is told at once, with its reason, and not after the limit of the wait. */
const settledGateway = () =>
  tray.until(({ services: [gateway] }) => ['running', 'failed', 'absent'].includes(gateway.state) && gateway);

beforeAll(async () => {
  telegram = await startTelegram();
  home = await makeHome({ telegram, audit: false });
  lendKeychain(home);
  tray = await startHeadless(home);
});

afterAll(async () => {
  await tray?.kill();
  telegram.close();
  await home.remove();
  await forgetKeychainEntries(home.env);
});

test('the gateway is started, and accepts Clawtray’s connection', async () => {
  const { state, reason, owner, pid } = await settledGateway();
  expect([state, owner, isAlive(pid)], reason).toEqual(['running', 'tray', true]);
  await expect
    .poll(() => json('status'))
    .toMatchObject({ running: true, secretMatchesConfig: true, gatewayPort: home.port });
});

test('a stranger on Telegram is listed, and has access once approved', async () => {
  telegram.message(1001, 'Stranger');
  const { id } = await tray.item(/Stranger/);
  expect(await json('inbox')).toMatchObject([{ id, kind: 'dm' }]);
  expect(await cli(home, ['approve', id])).toMatchObject({ code: 0 });
  await expect.poll(() => json('inbox')).toEqual([]);
  const senders = (await json('access')).filter(({ kind }) => kind === 'sender');
  expect(senders.map(({ title, detail }) => `${title} ${detail}`)).toEqual([expect.stringContaining('1001')]);
});

test('the gateway outlives a killed Clawtray, and the next one adopts it', async () => {
  const { pid } = await tray.service('gateway');
  await tray.kill();
  expect(isAlive(pid)).toBe(true);
  tray = await startHeadless(home);
  expect(await settledGateway()).toMatchObject({ state: 'running', owner: 'tray', pid });
});

test('an edit of the config is noticed unasked, and reverted', async () => {
  expect((await json('drift')).state).toBe('clean');
  home.edit((config) => (config.commands = { ownerAllowFrom: ['telegram:666'] }));
  // “clawtray drift” reads the file afresh, so only the snapshot shows that the watcher heard it.
  await tray.until(({ drift }) => drift.count);
  expect((await json('drift')).changes).toMatchObject([
    { path: 'commands.ownerAllowFrom', severity: 'critical' },
  ]);
  expect(await cli(home, ['drift', 'revert'])).toMatchObject({ code: 0 });
  expect((await json('drift')).state).toBe('clean');
});

test('quitting stops the adopted gateway', async () => {
  const { pid } = await tray.service('gateway', 'running');
  expect(await cli(home, ['quit'])).toMatchObject({ code: 0 });
  expect(await tray.exited).toEqual([0, null]);
  expect([isAlive(pid), await tcpProbe('127.0.0.1', home.port)]).toEqual([false, 'down']);
});
