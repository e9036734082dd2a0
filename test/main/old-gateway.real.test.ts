// The real OpenClaw 2026.5.7: protocol 3, with pairing in files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addJob, editApprovals, rowOf, rowsOf } from '../support/access.ts';
import { connectOperator, newDevice } from '../support/clients.ts';
import { startCore } from '../support/core.ts';
import { startBus, startNotifications } from '../support/desktop.ts';
import { makeHome, writeFile } from '../support/home.ts';
import { startTelegram } from '../support/telegram.ts';

let home, telegram, notes, core, sessionBeforeOwner;
const owners = () => JSON.parse(readFileSync(home.configPath, 'utf8')).commands?.ownerAllowFrom;
const repliesTo = (id) => telegram.sent.filter(({ chatId }) => chatId === id).map(({ text }) => text);

beforeAll(async () => {
  telegram = await startTelegram();
  home = await makeHome({ telegram, openclaw: process.env.TEST_OLD_OPENCLAW });
  home.edit((config) => {
    config.models = { pricing: { enabled: false } };
    delete config.gateway.nodes;
  });
  await startBus(home);
  notes = await startNotifications(home);
  core = startCore(home);
  await core.service('gateway', 'running');
});

afterAll(async () => {
  await core.quit();
  telegram.close();
  notes.stop();
  home.remove();
});

test('one click lets a sender in, without making them command owner', async () => {
  telegram.message(101, '<b>Eve</b> &');
  const note = await notes.next(/Eve/);
  expect(JSON.stringify((await core.item(/Eve/)).facts)).toContain(
    'would make the first approved sender command owner',
  );
  notes.press(note, 'approve');
  await expect.poll(() => core.call('decisions')).toMatchObject([{ outcome: 'approved' }]);
  telegram.message(101, '<b>Eve</b> &', '/whoami');
  await expect
    .poll(() => repliesTo(101))
    .toEqual([expect.stringMatching(/pairing/i), expect.not.stringMatching(/pairing/i)]);
  expect(owners()).toBeUndefined();
});

test('the tick makes an owner, and Deny hides the request', async () => {
  sessionBeforeOwner = (await core.snapshot()).gateway.connection.session;
  telegram.message(102, 'Owner to be');
  await core.call('decide', { id: (await core.item(/Owner to be/)).id, verdict: 'approve', owner: true });
  expect(owners()).toEqual(['telegram:102']);
  telegram.message(103, 'Unwanted');
  await core.call('decide', { id: (await core.item(/Unwanted/)).id, verdict: 'deny' });
  telegram.message(104, 'Later');
  await core.item(/Later/);
  // A new owner restarts this release.
  await expect
    .poll(async () => (await core.snapshot()).inbox)
    .toMatchObject({
      items: [{ title: expect.stringContaining('Later') }],
      problems: [],
    });
});

test('a sender is said to join the owner’s conversation, with the way to change that by hand', async () => {
  const { offers, facts } = await core.item(/Later.*your own conversation/);
  expect([offers.separate, facts.join()]).toEqual([false, expect.stringContaining('session.dmScope')]);
});

test('commands and devices are answered too', async () => {
  // This release restarts for a new owner.
  await core.until(
    ({ gateway: { connection } }) =>
      connection.phase === 'connected' && connection.session > sessionBeforeOwner,
  );
  const agent = await connectOperator(home);
  const { id } = await agent.request('exec.approval.request', { command: 'uptime', twoPhase: true });
  const decision = agent.request('exec.approval.waitDecision', { id });
  notes.press(await notes.next(/uptime/), 'approve');
  expect((await decision).decision).toBe('allow-once');
  agent.stop();

  // This release approves local devices by itself, unless they come from a web page.
  const device = newDevice(home, 'Old phone');
  await device.connect({ origin: `http://127.0.0.1:${home.port}` }).catch(() => {});
  notes.press(await notes.next(/Old phone wants/), 'approve');
  await expect.poll(() => rowsOf(core, 'device')).toMatchObject([{ title: 'Old phone', isNew: false }]);
});

test('senders in its files are listed, noticed and revoked', async () => {
  expect((await rowsOf(core, 'sender')).map(({ title, isNew }) => [title, isNew])).toEqual([
    ['Owner to be (102)', false],
    ['<b>Eve</b> & (101)', false],
  ]);
  expect(await rowsOf(core, 'owner')).toMatchObject([{ title: 'Owner to be (telegram:102)', isNew: false }]);
  const file = join(home.stateDir, 'credentials', 'telegram-default-allowFrom.json');
  const allowed = () => JSON.parse(readFileSync(file, 'utf8')).allowFrom;
  writeFile(file, { version: 1, allowFrom: [...allowed(), '105'] });
  notes.press(await notes.next(/^105 can now message/), 'revoke');
  await expect.poll(allowed).toEqual(['101', '102']);

  await core.call('revokeAccess', { id: (await rowOf(core, /Eve/)).id });
  telegram.message(101, 'Eve', '/whoami');
  await core.call('decide', { id: (await core.item(/Eve wants/)).id, verdict: 'deny' });
});

test('so are its allowlist, its jobs and its policy', async () => {
  const agent = await connectOperator(home);
  await editApprovals(
    agent,
    (file) => (file.agents = { main: { allowlist: [{ pattern: '/usr/bin/curl' }] } }),
  );
  notes.press(await notes.next(/curl may now run/), 'revoke');
  await expect.poll(() => rowsOf(core, 'command')).toEqual([]);
  await addJob(agent, 'Nightly');
  notes.press(await notes.next(/Nightly was scheduled/), 'revoke');
  await expect
    .poll(() => agent.request('cron.list', { includeDisabled: true }))
    .toMatchObject({ jobs: [{ name: 'Nightly', enabled: false }] });

  expect(await rowsOf(core, 'policy')).toMatchObject([{ title: 'Commands run without asking' }]);
  await core.call('askFirst');
  expect(await rowsOf(core, 'policy')).toMatchObject([{ title: 'You are asked first' }]);
  expect((await agent.request('exec.approvals.get', {})).file.defaults).toEqual({
    security: 'allowlist',
    ask: 'on-miss',
    askFallback: 'deny',
  });
  agent.stop();
});

test('a command that this release does not flag still opens for review', async () => {
  const agent = await connectOperator(home);
  for (const command of ['ls; id', 'sudo reboot', 'echo k >> keys', 'echo hi\ntouch second']) {
    const { id } = await agent.request('exec.approval.request', { command, twoPhase: true });
    const { review } = (await core.call('readInbox')).items.find(({ kind }) => kind === 'exec');
    expect(review).toMatch(/several commands|another user|redirects/);
    expect(review).not.toContain('does not know');
    await agent.request('exec.approval.resolve', { id, decision: 'deny' });
  }
  agent.stop();
});

test('its runs, plugins and jobs can be read, and a check names its lack of a model', async () => {
  await core.until(({ readings }) => readings.every(({ asked, problem }) => asked && !problem));
  const { steps } = await core.call('check');
  expect(steps[2]).toMatchObject({ ok: false, detail: expect.stringContaining('No usable model') });
});

test('what it lacks is explained', async () => {
  await expect(core.call('inspectPlugin', { channel: 'whatsapp' })).rejects.toThrow(/Update OpenClaw/);
  // This release stalls for long spells while it loads, so a request may have to be made again.
  await expect.poll(() => core.call('pairPhone', { access: 'full' }).catch(String)).toMatch(/too old/);
  await expect
    .poll(() =>
      core
        .call('refreshUsage')
        .then(core.snapshot)
        .then(({ usage }) => [usage.problem, usage.days !== null]),
    )
    .toEqual([null, true]);
  await core.until(({ channels }) => channels.channels[0]?.id === 'telegram');
});
