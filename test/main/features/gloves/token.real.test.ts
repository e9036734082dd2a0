// The daemon is never open to every local program unless the person has chosen that.
import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../../../support/clawtray.ts';
import { startKeyring } from '../../../support/desktop.ts';
import { startFakeGateway } from '../../../support/fake-gateway.ts';
import { writeFile } from '../../../support/home.ts';
import { waitFor } from '../../../support/wait.ts';
import { NEW, OLD, problemOf, setUp } from './set-up.ts';

const withKeyring = ({ home }) => startKeyring(home);
const ping = async (daemon, token) => (await daemon({ action: 'ping', token })).reply ?? 'down';
const tokenOf = (starts, index) => waitFor(() => starts().trim().split('\n')[index].slice('token:'.length));

function install(home, binary) {
  home.env.GLOVES_BIN = join(home.folder, 'gloves');
  rmSync(home.env.GLOVES_BIN, { force: true });
  if (binary) symlinkSync(binary, home.env.GLOVES_BIN);
}

async function answerAsGateway(home) {
  const gateway = await startFakeGateway(home, {});
  onTestFinished(gateway.close);
}

test('a new folder starts it with the gateway’s token, at every launch and in every profile', async () => {
  const { home, core, daemon, starts, relaunch } = await setUp({ settings: null, before: withKeyring });
  await core.service('gloves', 'running');
  const token = await tokenOf(starts, 0);
  expect(await ping(daemon)).toContain('invalid daemon token');
  expect(await ping(daemon, token)).toContain('pong');
  const shown = JSON.stringify(await core.snapshot()) + readFileSync(join(home.data, 'logs/gloves.log'));
  expect(shown).not.toContain(token);

  await (await relaunch()).service('gloves', 'running');
  expect(await tokenOf(starts, 1)).toBe(token);
  expect(await ping(daemon)).toContain('invalid daemon token');

  // The daemon that is left running has the first profile's token.
  await relaunch({ leaveRunning: true }, () => {
    home.env.OPENCLAW_CONFIG_PATH = writeFile(join(home.stateDir, 'second.json'), home.config);
  });
  const second = await tokenOf(starts, 2);
  expect(second).not.toBe(token);
  await expect.poll(() => ping(daemon, second)).toContain('pong');
  expect(await ping(daemon)).toContain('invalid daemon token');
});

test('a released folder with no settings gets the token too', async () => {
  const { files } = JSON.parse(
    readFileSync(join(import.meta.dirname, '../../../releases/78394a8.json'), 'utf8'),
  );
  async function before(parts) {
    const { home } = parts;
    await withKeyring(parts);
    for (const [name, { text, base64 }] of Object.entries(files))
      if (name.startsWith('clawtray/profiles/'))
        writeFile(join(home.folder, name), text ?? Buffer.from(base64, 'base64'));
  }
  const { core, daemon, starts } = await setUp({ settings: null, before });
  await core.service('gloves', 'running');
  expect(await ping(daemon)).toContain('invalid daemon token');
  expect(await ping(daemon, await tokenOf(starts, 0))).toContain('pong');
});

test('with no keychain it waits and says why, while the gateway and requests go on', async () => {
  const { core, daemon, starts, gloves, statuses } = await setUp({ settings: null });
  await expect.poll(starts).toBe('token:\n');
  expect(await problemOf(core, 'service:gloves')).toMatchObject({
    title: 'gloves is waiting for the keychain',
    cause: expect.stringContaining('No keychain was found'),
  });
  await core.call('service', { id: 'gloves', verb: 'start' });
  await core.until(({ services }) => services[1].reason?.includes('cannot start without its token'));
  expect(await ping(daemon)).toBe('down');
  gloves('request', 'x', '--reason', 'why');
  await core.call('decide', { id: (await core.item(/secret x/)).id, verdict: 'deny' });
  expect(statuses()).toEqual(['denied']);

  await core.call('updateSettings', { glovesToken: false });
  await problemOf(core, 'gloves-open');
});

test('it starts once the keychain is unlocked, and the gateway that went ahead is offered a restart', async () => {
  let keyring;
  const { home, core, daemon, starts, relaunch } = await setUp({
    settings: null,
    before: async (parts) => {
      keyring = await startKeyring(parts.home);
      await keyring.lock();
    },
  });
  await expect.poll(starts).toBe('token:\n');
  expect((await problemOf(core, 'service:gloves')).cause).toContain('locked');
  expect(await ping(daemon)).toBe('down');
  await answerAsGateway(home);
  await keyring.unlock();
  await problemOf(core, 'gloves-token-missing');
  expect(await ping(daemon)).toContain('invalid daemon token');
  const next = await relaunch({ leaveRunning: true });
  expect((await problemOf(next, 'gloves-token-missing')).fix.command.args).toEqual({
    id: 'gateway',
    verb: 'restart',
  });
});

test('a gateway that was started elsewhere is said to lack the token', async () => {
  const before = ({ home }) => Promise.all([startKeyring(home), answerAsGateway(home)]);
  const { core } = await setUp({ settings: null, before });
  expect((await problemOf(core, 'gloves-token-missing')).cause).toContain(
    'because Clawtray did not start it',
  );
});

test('the person’s own token is used, and needs no keychain', async () => {
  const before = ({ home }) => void (home.env.GLOVES_DAEMON_TOKEN = 'planted-own-token');
  const { core, daemon, starts } = await setUp({ settings: null, before });
  await core.service('gloves', 'running');
  expect(await tokenOf(starts, 0)).toBe('planted-own-token');
  expect(await ping(daemon, 'planted-own-token')).toContain('pong');
  expect(await ping(daemon)).toContain('invalid daemon token');
});

test('installed later and too old, it waits to be asked; an upgrade gets the token, and a downgrade waits again', async () => {
  function before({ home }) {
    install(home);
    home.env.GLOVES_DAEMON_TOKEN = 'planted-own-token';
  }
  const { home, core, daemon, relaunch } = await setUp({ settings: null, before });
  await core.service('gloves', 'absent');
  install(home, OLD);
  // Setup's Look again.
  await core.call('service', { id: 'gloves', verb: 'start' });
  await problemOf(core, 'gloves-too-old');
  expect(await ping(daemon)).toBe('down');

  install(home, NEW);
  await core.service('gloves', 'running');
  expect(await ping(daemon)).toContain('invalid daemon token');
  install(home, OLD);
  await core.call('service', { id: 'gloves', verb: 'restart' });
  await problemOf(core, 'gloves-too-old');
  expect(await ping(daemon)).toBe('down');

  const close = await core.serve();
  expect((await cli(home, ['start', 'gloves'])).code).toBe(0);
  close();
  await problemOf(core, 'gloves-open');
  const second = await relaunch();
  await problemOf(second, 'gloves-open');
  await second.call('service', { id: 'gloves', verb: 'stop' });
  await problemOf(await relaunch(), 'gloves-too-old');
  expect(await ping(daemon)).toBe('down');
});
