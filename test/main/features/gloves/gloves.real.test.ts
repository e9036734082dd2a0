import { spawn } from 'node:child_process';
import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cli, isAlive } from '../../../support/clawtray.ts';
import { startKeyring } from '../../../support/desktop.ts';
import { writeFile } from '../../../support/home.ts';
import { waitFor } from '../../../support/wait.ts';
import { NEW, OLD, setUp } from './set-up.ts';

test.each([
  ['0.5.11', NEW, 'clawtray'],
  ['0.2.0', OLD, undefined],
])(
  'gloves %s is supervised, and its requests are answered from notifications',
  async (_version, binary, reviewer) => {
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
    expect([
      JSON.parse(read('pending.json'))[0].approved_by,
      (await core.call('decisions'))[0].reviewer,
    ]).toEqual([reviewer, reviewer]);

    gloves('request', 'other', '--reason', 'why');
    const { id } = await core.item(/other/);
    gloves('deny', JSON.parse(read('pending.json'))[1].id);
    // Before the watcher has told anyone: 0.2.0 would overwrite the denial.
    await expect(core.call('decide', { id, verdict: 'approve' })).rejects.toThrow(/no longer waiting/);
    expect(statuses()).toEqual(['fulfilled', 'denied']);
    await expect.poll(() => core.call('decisions')).toHaveLength(2);
    expect((await core.call('decisions'))[0]).toEqual({
      ...(await core.call('decisions'))[0],
      outcome: 'withdrawn',
      detail: 'Denied outside Clawtray.',
      reviewer: reviewer && 'default-agent',
    });

    process.kill(pid, 'SIGKILL');
    await notes.next(/gloves is running again/);
  },
);

test('an ACL’s refusal is shown and stands', async () => {
  const toml = '[secrets.acl.default-agent]\npaths = ["*"]\noperations = ["request"]\n';
  const { core, gloves, statuses } = await setUp({ toml });
  await core.service('gloves', 'running');
  gloves('request', 'x', '--reason', 'why');
  expect((await core.item(/secret x/)).review).toContain('does not allow default-agent to “approve”');
  await expect(
    core.call('decide', { id: (await core.item(/secret x/)).id, verdict: 'approve' }),
  ).rejects.toThrow(/does not allow/);
  expect([(await core.item(/secret x/)).error, statuses()]).toEqual([
    expect.stringContaining('does not allow'),
    ['pending'],
  ]);
});

test('under an ACL the reviewer is the configured agent, until the ACL names Clawtray', async () => {
  const rule = (agent) => `[secrets.acl.${agent}]\npaths = ["db/*"]\noperations = ["request", "approve"]\n`;
  const { home, core, gloves, read } = await setUp({ toml: `[defaults]\nagent_id = "ops"\n${rule('ops')}` });
  for (const name of ['db/one', 'db/two']) {
    gloves('request', name, '--reason', 'why');
    await core.call('decide', { id: (await core.item(new RegExp(name))).id, verdict: 'approve' }, 'menu');
    if (name === 'db/one') appendFileSync(join(home.stateDir, '.gloves.toml'), rule('clawtray'));
  }
  expect(JSON.parse(read('pending.json')).map(({ approved_by }) => approved_by)).toEqual(['ops', 'clawtray']);
  await core.until((now) => now.gloves.events[0].text === 'request approved · db/two · clawtray');
  onTestFinished(await core.serve());
  expect((await cli(home, ['history', '--json'])).json()).toMatchObject([
    { reviewer: 'clawtray' },
    { reviewer: 'ops' },
  ]);
  expect((await cli(home, ['history'])).stdout).toContain(
    'Approved, from the tray menu, recorded under the name ops',
  );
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
  const { core } = await setUp({ binary: OLD });
  await expect(core.call('protectGloves')).rejects.toThrow(/does not support tokens/);
});

test('a daemon that is running already is attached to and left alone', async () => {
  let child;
  const before = ({ home, daemon }) => {
    child = spawn(NEW, ['daemon'], { env: home.env, cwd: home.stateDir });
    return waitFor(async () => (await daemon({})).reply);
  };
  const { core, starts } = await setUp({ before, settings: null });
  expect(await core.service('gloves', 'running')).toMatchObject({ owner: 'external', pid: child.pid });
  await core.until(({ gloves }) => gloves.open);
  await expect(core.call('protectGloves')).rejects.toThrow(/started outside Clawtray/);
  await expect.poll(starts).toBe('token:\n');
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
  expect(seen.secrets[0]).toEqual({ name: 'ns/forever', expiresAt: null, creator: 'default-agent' });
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
