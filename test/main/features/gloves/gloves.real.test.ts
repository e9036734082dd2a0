import { execFileSync, spawn } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tcpProbe } from '../../../../main/base/probes.ts';
import { isAlive } from '../../../support/clawtray.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startKeyring, startNotifications } from '../../../support/desktop.ts';
import { freePort, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { waitFor } from '../../../support/wait.ts';

async function setUp({ binary = process.env.TEST_GLOVES, toml = '', before } = {}) {
  const home = await scratchHome();
  const port = await freePort();
  const root = join(home.stateDir, 'my secrets');
  // It only notes what it is given: these tests are about gloves.
  home.env.OPENCLAW_BIN = writeFile(
    join(home.folder, 'openclaw'),
    `#!/bin/sh\necho "token:$GLOVES_DAEMON_TOKEN" >> ${home.folder}/starts\nexec sleep 600\n`,
    0o700,
  );
  home.env.GLOVES_BIN = binary;
  writeFile(
    join(home.stateDir, '.gloves.toml'),
    `version = 1\n[paths]\nroot = "my secrets"\n[daemon]\nbind = "127.0.0.1:${port}"\n${toml}`,
  );
  await startBus(home);
  const notes = await startNotifications(home);
  const gloves = (...args) =>
    execFileSync(binary, args, { env: home.env, cwd: home.stateDir, encoding: 'utf8' });
  const daemon = (message) => tcpProbe('127.0.0.1', port, JSON.stringify(message));
  await before?.({ home, gloves, daemon });
  const core = startCore(home);
  onTestFinished(() => core.quit().then(notes.stop));
  const read = (name) => readFileSync(join(root, name), 'utf8');
  const starts = () => readFileSync(join(home.folder, 'starts'), 'utf8');
  return {
    home,
    root,
    core,
    notes,
    gloves,
    daemon,
    read,
    starts,
    statuses: () => JSON.parse(read('pending.json')).map(({ status }) => status),
  };
}

test.each([
  ['0.5.11', process.env.TEST_GLOVES],
  ['0.2.0', process.env.TEST_OLD_GLOVES],
])('gloves %s is supervised, and its requests are answered from notifications', async (_version, binary) => {
  const { core, notes, gloves, daemon, statuses, read } = await setUp({ binary });
  const { pid } = await core.service('gloves', 'running');
  await daemon({ action: 'request', name: 'db/password', reason: 'to <migrate>' });
  const note = await notes.next(/db\/password/);
  expect(note).toMatchObject({
    title: 'default-agent asks for the secret db/password',
    body: 'Reason given: to &lt;migrate&gt;',
  });
  notes.press(note, 'approve');
  await expect.poll(statuses).toEqual(['fulfilled']);
  await expect.poll(() => core.call('decisions')).toHaveLength(1);

  gloves('request', 'other', '--reason', 'why');
  const { id } = await core.item(/other/);
  gloves('deny', JSON.parse(read('pending.json'))[1].id);
  // Before the watcher has told anyone: 0.2.0 would overwrite the denial.
  await expect(core.call('decide', { id, verdict: 'approve' })).rejects.toThrow(/no longer waiting/);
  expect(statuses()).toEqual(['fulfilled', 'denied']);

  process.kill(pid, 'SIGKILL');
  await notes.next(/gloves is running again/);
});

test('an ACL’s refusal is shown and stands', async () => {
  const toml = '[secrets.acl.default-agent]\npaths = ["*"]\noperations = ["request"]\n';
  const { core, gloves, statuses } = await setUp({ toml });
  await core.service('gloves', 'running');
  gloves('request', 'x', '--reason', 'why');
  await expect(
    core.call('decide', { id: (await core.item(/secret x/)).id, verdict: 'approve' }),
  ).rejects.toThrow(/forbidden/);
  expect([(await core.item(/secret x/)).error, statuses()]).toEqual([
    expect.stringContaining('forbidden'),
    ['pending'],
  ]);
});

test('liveness checks add nothing to the audit log, and one click gives the daemon a token', async () => {
  const { core, notes, daemon, read, starts } = await setUp({ before: ({ home }) => startKeyring(home) });
  const warning = await notes.next(/open to every local program/);
  const audit = read('audit.jsonl');
  for (let checks = 0; checks < 20; checks++) await core.call('service', { id: 'gloves', verb: 'start' });
  expect(read('audit.jsonl')).toBe(audit);

  await waitFor(starts);
  notes.press(warning, 'protect');
  const [, token] = await waitFor(() => /^token:\ntoken:(.+)\n$/.exec(starts()));
  await core.service('gloves', 'running');
  expect((await daemon({ action: 'ping' })).reply).toContain('invalid daemon token');
  expect((await daemon({ action: 'ping', token })).reply).toContain('pong');
  expect((await core.snapshot()).gloves.open).toBe(false);
});

test('0.2.0 cannot be protected, and says so', async () => {
  const { core } = await setUp({ binary: process.env.TEST_OLD_GLOVES });
  await expect(core.call('protectGloves')).rejects.toThrow(/too old/);
});

test('a daemon that is running already is attached to and left alone', async () => {
  let child;
  const before = ({ home, daemon }) => {
    child = spawn(process.env.TEST_GLOVES, ['daemon'], { env: home.env, cwd: home.stateDir });
    return waitFor(async () => (await daemon({})).reply);
  };
  const { core } = await setUp({ before });
  expect(await core.service('gloves', 'running')).toMatchObject({ owner: 'external', pid: child.pid });
  await core.quit();
  expect(isAlive(child.pid)).toBe(true);
});

test('a broken gloves does not keep the gateway down, and a broken request file is not an empty inbox', async () => {
  const { core, root, starts } = await setUp({ toml: 'unknown_key = 1\n' });
  await expect.poll(starts).toBe('token:\n');
  writeFile(join(root, 'pending.json'), '[{');
  await core.until(({ inbox }) => inbox.problems.some((problem) => problem.includes('pending.json')));
  expect((await core.service('gloves', 'failed')).lastLines.join()).toContain('unknown_key');
});

test('secrets, vaults and events are listed, and expired secrets are deleted only on request', async () => {
  const { core, root, notes, gloves, read } = await setUp();
  const expire = (name, ms) =>
    writeFile(join(root, `meta/${name}.json`), {
      ...JSON.parse(read(`meta/${name}.json`)),
      expires_at: new Date(Date.now() + ms),
    });
  for (const name of ['old', 'soon']) gloves('secrets', 'set', name, '--value', 'planted-value');
  expire('old', -1000);
  expire('soon', 3_600_000);
  gloves('secrets', 'set', 'ns/forever', '--generate', '--ttl', 'never');
  expect((await notes.next(/expire soon/)).body).toBe('soon');
  const { gloves: seen } = await core.until((snapshot) => snapshot.gloves.secrets.length === 3 && snapshot);
  expect(seen.secrets[0]).toEqual({ name: 'ns/forever', expiresAt: null });
  expect(seen.events[0].text).toBe('secret created · ns/forever · default-agent');
  expect(JSON.stringify(seen)).not.toContain('planted-value');

  expect(readdirSync(join(root, 'meta'))).toContain('old.json');
  await core.call('updateSettings', { glovesVerify: true });
  await expect.poll(() => readdirSync(join(root, 'meta')).toSorted()).toEqual(['ns', 'soon.json']);
  expect(read('audit.jsonl')).not.toContain('secret_accessed');
});

// Mounting needs FUSE, so the session is written by hand and a script stands in for fusermount.
test('an open vault shows its time left, and Lock now unmounts it', async () => {
  const before = ({ home }) => {
    for (const name of ['fusermount', 'mountpoint', 'gocryptfs'])
      writeFile(join(home.folder, 'bin', name), '#!/bin/sh\n', 0o700);
    home.env.PATH = `${home.folder}/bin:${home.env.PATH}`;
  };
  const { home, core, root } = await setUp({ before });
  await core.service('gloves', 'running');
  const expiresAt = Date.now() + 600_000;
  const session = {
    vault_name: 'work',
    mountpoint: home.folder,
    mounted_at: new Date(),
    expires_at: new Date(expiresAt),
    pid: 0,
    mounted_by: 'default-agent',
  };
  writeFile(join(root, 'vaults/sessions.json'), [session]);
  await expect.poll(async () => (await core.snapshot()).gloves.vaults).toEqual([{ name: 'work', expiresAt }]);
  await core.call('lockVault', { name: 'work' });
  expect((await core.snapshot()).gloves.vaults).toEqual([]);
});
