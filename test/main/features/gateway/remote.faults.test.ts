// A second real gateway on loopback, with TLS, as the one on another computer.
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { editApprovals, openDatabase, rowsOf } from '../../../support/access.ts';
import { startGateway } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startKeyring, startNotifications } from '../../../support/desktop.ts';
import { makeHome, writeFile } from '../../../support/home.ts';
import { startSsh } from '../../../support/ssh.ts';

let far, home, notes, owner, url, fingerprint;

function start(remote) {
  home.settings({ remote });
  const core = startCore(home);
  onTestFinished(() => core.quit());
  return core;
}

async function approvesThrough(core, command) {
  await core.service('gateway', 'running');
  const { id } = await owner.request('exec.approval.request', { command, twoPhase: true });
  notes.press(await notes.next(new RegExp(command)), 'approve');
  await expect
    .poll(async () => (await owner.request('approval.get', { id })).approval.decision)
    .toBe('allow-once');
}

beforeAll(async () => {
  [far, home] = [await makeHome(), await makeHome()];
  far.edit(({ gateway }) => (gateway.tls = { enabled: true }));
  await startGateway(far);
  url = `wss://127.0.0.1:${far.port}`;
  fingerprint = new X509Certificate(readFileSync(join(far.stateDir, 'gateway/tls/gateway-cert.pem')))
    .fingerprint256;
  owner = await connectOperator(far, { url, tlsFingerprint: fingerprint });
  await startBus(home);
  await startKeyring(home);
  notes = await startNotifications(home);
});

afterAll(() => {
  owner.stop();
  notes.stop();
  far.remove();
  home.remove();
});

test('a certificate other than the pinned one is refused', async () => {
  const core = start({ url, fingerprint: '00'.repeat(32) });
  await core.until(({ services }) => /fingerprint/.test(services[0].reason));
  expect((await owner.request('device.pair.list', {})).pending).toEqual([]);
});

test('it asks for the token, waits calmly to be paired, and then answers requests', async () => {
  const core = start({ url, fingerprint });
  await core.until(({ gateway }) => gateway.auth.fix === 'paste');
  const before = notes.all.length;
  const pasteWrong = () =>
    expect(core.call('pasteCredential', { value: 'planted-wrong' })).rejects.toThrow(
      /rejects that credential/,
    );
  await pasteWrong();
  await core.call('pasteCredential', { value: ` ${far.token} ` });
  await core.until(({ gateway }) => gateway.connection.phase === 'pairing');
  expect(await core.service('gateway')).toMatchObject({ state: 'starting', owner: 'external', outage: null });
  const { pending } = await owner.request('device.pair.list', {});
  expect(pending).toMatchObject([{ displayName: 'Clawtray' }]);
  await owner.request('device.pair.approve', { requestId: pending[0].requestId });
  await core.service('gateway', 'running');
  // The token of the pairing does not vouch for a wrong one, and a right one leaves it paired.
  await pasteWrong();
  await core.call('pasteCredential', { value: far.token });
  await core.service('gateway', 'running');
  expect(notes.all.slice(before).filter(({ title }) => !/credential/.test(title))).toEqual([]);
  await core.call('readAccess');
  expect(await rowsOf(core, 'policy')).toMatchObject([{ title: 'Commands run without asking' }]);
  const database = openDatabase(far);
  expect(database.prepare('SELECT * FROM exec_approvals_config').all()).toEqual([]);
  database.close();
  await approvesThrough(core, 'over tls');
  await expect(core.call('service', { id: 'gateway', verb: 'stop' })).rejects.toThrow(/another computer/);
});

test('its grants are noticed and revoked, and the rows say how where that cannot be done from here', async () => {
  const core = start({ url, fingerprint });
  await core.until(({ ok }) => ok);
  await editApprovals(
    owner,
    (file) =>
      (file.agents = {
        main: { security: 'allowlist', ask: 'on-miss', allowlist: [{ pattern: '/usr/bin/curl' }] },
      }),
  );
  notes.press(await notes.next(/curl may now run/), 'revoke');
  await expect.poll(() => rowsOf(core, 'command')).toEqual([]);

  far.edit((config) => (config.commands = { ownerAllowFrom: ['telegram:8'] }));
  const note = await notes.next(/telegram:8 is now a command owner\n.*On the gateway’s computer/);
  expect(note.labels).toEqual(['Keep', 'Open']);
  notes.press(note, 'keep');
  await core.until(({ access }) => !access.newCount);
  const cannot = { revocable: false, howToRevoke: expect.stringMatching(/on the gateway’s computer/i) };
  expect(await rowsOf(core, 'sender')).toMatchObject([cannot]);
  expect(await rowsOf(core, 'device')).toMatchObject([{ title: 'Clawtray', ...cannot }]);
  await expect(core.call('stopEverything')).rejects.toThrow(/not stopped.*another computer.*was cancelled/);
});

test('nothing that is meant for the gateway runs a command or writes a file on this computer', async () => {
  const ran = join(home.folder, 'ran');
  const OPENCLAW_BIN = writeFile(
    join(home.folder, 'local.cjs'),
    `require('fs').writeFileSync(${JSON.stringify(ran)}, '')`,
  );
  home.settings({ remote: { url, fingerprint } });
  const core = startCore({ ...home, env: { ...home.env, OPENCLAW_BIN } });
  onTestFinished(() => core.quit());
  await core.service('gateway', 'running');
  const config = readFileSync(home.configPath, 'utf8');
  for (const [name, args] of Object.entries({
    installPlugin: { channel: 'whatsapp', spec: '@openclaw/whatsapp' },
    addBot: { channel: 'telegram', token: 'planted-token' },
    gatewayService: { verb: 'install' },
    setOpenImToken: { accountId: 'a', token: 'b' },
    isolateConversations: {},
    rotateToken: {},
    repairAuth: {},
    doctor: {},
  }))
    await expect(core.call(name, args), name).rejects.toThrow(/another computer/);
  await core.call('continueRun', { sessionKey: 'agent:main:main' });
  await expect.poll(async () => (await owner.request('sessions.list', {})).sessions).toHaveLength(1);
  expect((await core.call('logs', { id: 'gateway', lines: 50, search: 'listening' })).join()).toContain(
    'listening',
  );
  expect([existsSync(ran), readFileSync(home.configPath, 'utf8')]).toEqual([false, config]);
});

test('the config’s remote mode goes through a supervised SSH tunnel, with the same device key', async () => {
  const ssh = await startSsh(home);
  onTestFinished(ssh.close);
  const remote = {
    url: 'wss://127.0.0.1:18789',
    sshTarget: ssh.target,
    remotePort: far.port,
    tlsFingerprint: fingerprint,
    token: far.token,
  };
  home.edit((config) => (config.gateway = { mode: 'remote', remote }));
  const core = start(null);
  await approvesThrough(core, 'through ssh');
  const { pid } = await core.service('tunnel', 'running');
  ssh.hangUp();
  await core.until(({ services }) =>
    services.some((found) => found.id === 'tunnel' && found.state === 'running' && found.pid !== pid),
  );
  await approvesThrough(core, 'after a drop');
});

test('a local gateway with TLS is joined, through the profile chosen in Settings', async () => {
  const env = { ...home.env, OPENCLAW_HOME: home.folder };
  const certPath = join(far.stateDir, 'gateway/tls/gateway-cert.pem');
  writeFile(join(home.folder, '.openclaw-work/openclaw.json'), {
    gateway: { ...far.config.gateway, tls: { enabled: true, certPath } },
  });
  // Real discovery would send multicast to the network, so a script gives its answer.
  const beacons = [{ displayName: 'Studio\u202e', wsUrl: url }, { displayName: 'No address' }];
  env.OPENCLAW_BIN = writeFile(
    join(home.folder, 'discover.cjs'),
    `console.log(${JSON.stringify(JSON.stringify({ beacons }))})`,
  );
  home.settings({ profile: 'work' });
  const core = startCore({ ...home, env });
  onTestFinished(() => core.quit());
  expect(await core.call('listProfiles')).toEqual(['default', 'work']);
  expect(await core.call('discover')).toEqual([{ name: 'Studio⟨U+202E⟩', url, fingerprint: '' }]);
  await approvesThrough(core, 'in a profile');
});
