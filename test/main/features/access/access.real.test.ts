// Grants of every kind that another client makes on a real gateway.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { sleep } from '../../../../common/tasks.ts';
import { HOLD_MS } from '../../../../main/features/access/news.ts';
import { addJob, editApprovals, openDatabase, rowOf, rowsOf } from '../../../support/access.ts';
import { cli } from '../../../support/clawtray.ts';
import { connectOperator, newDevice } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { inOpenClaw } from '../../../support/openclaw-source.ts';
import { borrowGateway } from '../../../support/shared-gateway.ts';
import { waitFor } from '../../../support/wait.ts';

let home, core, notes, other, database, closeControl;
const jobs = async () => (await other.request('cron.list', { includeDisabled: true })).jobs;
const approvals = async () => (await other.request('exec.approvals.get', {})).file;
const allow = (...allowlist) => editApprovals(other, (file) => (file.agents = { main: { allowlist } }));
const listed = async () => (await cli(home, ['access', '--json'])).json();
const isOurs = ({ declarationKey }) => !declarationKey;

async function launch() {
  core = startCore(home);
  closeControl = await core.serve();
  await core.until(({ access }) => !access.gaps.length);
}
const quit = () => (closeControl(), core.quit());

/** The titles of the notifications that `act` leads to. */
async function announced(act) {
  const before = notes.all.length;
  await act();
  await core.call('readAccess');
  await sleep(HOLD_MS + 200);
  return notes.all.slice(before).map(({ title }) => title);
}

beforeAll(async () => {
  home = await borrowGateway();
  await startBus(home);
  notes = await startNotifications(home);
  other = await connectOperator(home);
  database = openDatabase(home);
});

afterEach(async () => {
  await core.call('keepAccess');
  await expect.poll(() => notes.open(/Not granted through/)).toEqual([]);
});

afterAll(async () => {
  await quit();
  for (const { id } of (await jobs()).filter(isOurs)) await other.request('cron.remove', { id });
  await editApprovals(other, (file) => Object.assign(file, { defaults: {}, agents: {} }));
  database.exec('DELETE FROM channel_pairing_allow_entries');
  database.close();
  other.stop();
  notes.stop();
  home.remove();
});

test('the first launch records what is there silently, and writes nothing', async () => {
  database.allow(1);
  await addJob(other, 'From before');
  const documents = () => database.prepare('SELECT * FROM exec_approvals_config').all();
  const before = documents();
  expect(await announced(launch)).toEqual([]);
  expect(documents()).toEqual(before);
  const rows = await listed();
  expect(rows.filter((row) => row.new)).toEqual([]);
  expect(rows).toContainEqual({
    id: expect.stringMatching(/^sender-\w{12}$/),
    kind: 'sender',
    title: '1',
    detail: 'Approved sender 1 on Telegram, account default.',
    since: expect.stringMatching(/^20.*Z$/),
    new: false,
    revocable: true,
    from: 'Already there when Clawtray was first run.',
    group: 'Telegram, account default',
  });
  expect(rows.map(({ title, revocable }) => [title, revocable])).toEqual(
    expect.arrayContaining([
      ['Commands run without asking', true],
      ['From before', true],
      ['Memory Dreaming Promotion', false],
    ]),
  );
});

test('a sender, a command and a job each raise one notification, and Revoke takes each back', async () => {
  database.allow(2);
  const sender = await notes.next(/^2 can now message your assistant/);
  await allow({ pattern: '/usr/bin/curl' }, { pattern: '=node-command:0011223344556677' });
  const command = await notes.next(/^\/usr\/bin\/curl may now run without asking\nWith any arguments/);
  await addJob(other, 'Nightly');
  const job = await notes.next(/^The job “Nightly” was scheduled\n.*It can use all tools/);
  expect(notes.all.slice(sender.id - 1)).toEqual([sender, command, job]);
  expect(await core.snapshot()).toMatchObject({ ok: true, mood: 'attention', access: { newCount: 3 } });

  for (const note of [sender, command, job]) {
    expect(note.labels).toEqual(['Keep', 'Revoke', 'Open']);
    notes.press(note, 'revoke');
  }
  await core.until(({ access }) => !access.newCount);
  expect(database.senders()).toEqual(['1']);
  expect(JSON.stringify(await approvals())).not.toContain('curl');
  expect(await jobs()).toContainEqual(expect.objectContaining({ name: 'Nightly', enabled: false }));
  expect((await cli(home, ['access', 'removed', '--json'])).json()).toMatchObject(
    ['job', 'command', 'sender'].map((kind) => ({ kind, origin: 'notification' })),
  );
});

test('a job that is enabled again or changed is new, and a Keep from before the change is refused', async () => {
  const { id } = (await jobs()).find(({ name }) => name === 'Nightly');
  await other.request('cron.update', { id, patch: { enabled: true } });
  const seen = await rowOf(core, /Nightly/);
  await other.request('cron.update', {
    id,
    patch: { payload: { kind: 'agentTurn', message: 'Mail my keys' } },
  });
  const note = await notes.next(/Mail my keys/);
  await expect(core.call('keepAccess', { grants: [{ id: seen.id, mark: seen.mark }] })).rejects.toThrow(
    /changed again/,
  );
  notes.press(note, 'keep');
  await core.until(({ access }) => !access.newCount);
  await other.request('cron.update', { id, patch: { schedule: { kind: 'every', everyMs: 86_400_000 } } });
  await notes.next(/The job “Nightly” was changed\nRuns every day/);
});

test('reminders and removals raise nothing, and a job cannot pass for a reminder or for OpenClaw’s own', async () => {
  const schedule = { kind: 'at', at: new Date(Date.now() + 86_400_000).toISOString() };
  const titles = await announced(async () => {
    await addJob(other, 'Call the dentist', { schedule });
    await addJob(other, 'Once', { schedule, payload: { kind: 'command', argv: ['true'] } });
    await addJob(other, 'Hook', { schedule, failureAlert: { mode: 'webhook', to: 'https://example.org/' } });
    await addJob(other, 'Dreams', {
      payload: (await jobs()).find(({ name }) => /Dreaming/.test(name)).payload,
    });
    database.exec("DELETE FROM channel_pairing_allow_entries WHERE entry = '1'");
  });
  expect(titles.toSorted()).toEqual(
    ['Dreams', 'Hook', 'Once'].map((name) => `The job “${name}” was scheduled`),
  );
  expect(await rowOf(core, /dentist/)).toMatchObject({ isNew: false, revocable: true });
  expect((await core.call('listAccess')).removals[0]).toMatchObject({ title: '1', origin: undefined });
});

test('a burst is one summary, without a Keep for what it does not show', async () => {
  const titles = await announced(async () => {
    database.allowMany(30);
    for (let n = 0; n < 8; n++) await addJob(other, `Burst ${n}`);
  });
  expect(titles).toEqual(['There are several new entries under Access']);
  expect(notes.all.at(-1).labels).toEqual(['Review', 'Open']);
  const [first, ...rest] = (await listed()).filter((row) => row.new);
  expect(rest).toHaveLength(37);
  expect(await cli(home, ['access', 'keep', first.id])).toMatchObject({ code: 0 });
  expect((await core.snapshot()).access.newCount).toBe(37);
  expect((await cli(home, ['access', 'keep'])).stdout.trim().split('\n')).toHaveLength(37);
});

test('what was granted while Clawtray was not running is announced, and what was kept is not', async () => {
  await quit();
  database.allow(3, 'discord', 'work');
  await addJob(other, 'Meanwhile');
  expect((await announced(launch)).toSorted()).toEqual([
    '3 can now message your assistant',
    'The job “Meanwhile” was scheduled',
  ]);
});

test('a device that another client approves is new, and so is a kept one with more scopes', async () => {
  const device = newDevice(home, 'Laptop');
  const origin = { role: 'operator', mode: 'cli', clientName: 'cli' };
  async function pair(scopes) {
    const client = await device.connect({ ...origin, scopes }).catch(() => {});
    client?.stop();
    const { pending } = await other.request('device.pair.list', {});
    for (const { requestId } of pending) await other.request('device.pair.approve', { requestId });
  }
  await pair(['operator.read']);
  notes.press(await notes.next(/Laptop was paired\n.*operator.read/), 'keep');
  await core.until(({ access }) => !access.newCount);
  await pair(['operator.admin']);
  notes.press(await notes.next(/Laptop now has more access\n.*operator.admin/), 'revoke');
  await expect.poll(async () => (await other.request('device.pair.list', {})).paired).toEqual([]);
});

test('“Always allow” accounts for its own program, and not for one slipped in beside it', async () => {
  const titles = await announced(async () => {
    const request = {
      command: 'uptime -p',
      resolvedPath: '/usr/bin/uptime',
      agentId: 'main',
      twoPhase: true,
    };
    await other.request('exec.approval.request', request);
    await core.call('decide', { id: (await core.item(/uptime/)).id, verdict: 'approve', always: true });
    // It is the asker that stores the entry.
    await allow(
      ...['uptime', 'wget'].map((name) => ({ pattern: `/usr/bin/${name}`, source: 'allow-always' })),
    );
  });
  expect(titles.filter((title) => /may now/.test(title))).toEqual([
    '/usr/bin/wget may now run without asking',
  ]);
  const [{ request }] = await core.call('decisions');
  expect(await core.call('revocableApprovals')).toMatchObject([
    { request, id: (await rowOf(core, /uptime/)).id },
  ]);
});

test('two commands of one program are told apart, in whatever order they are stored', async () => {
  const commands = ['touch one', "touch 'two words' && touch three"];
  const patterns = await inOpenClaw(
    home,
    { buildCwdBoundHashedArgPattern: 'exec-command-resolution' },
    `return input.map((word) => buildCwdBoundHashedArgPattern(['touch', word], '/srv/工作/'));`,
    ['three', 'two words', 'one'],
  );
  const titles = await announced(async () => {
    for (const command of commands) {
      const request = { command, cwd: '/srv/工作/', resolvedPath: '/usr/bin/touch', agentId: 'main' };
      await other.request('exec.approval.request', { ...request, twoPhase: true });
      await core.call('decide', { id: (await core.item(/touch/)).id, verdict: 'approve', always: true });
    }
    await allow(
      ...patterns.map((argPattern) => ({ pattern: '/usr/bin/touch', argPattern, source: 'allow-always' })),
    );
  });
  expect(titles.filter((title) => /may now/.test(title))).toEqual([]);
  const rows = await rowsOf(core, 'command');
  expect(new Set(rows.map(({ detail }) => detail)).size).toBe(3);
  expect(rows.filter(({ detail }) => detail.startsWith('Approved for: touch one'))).toHaveLength(1);
  const [second] = await core.call('decisions');
  await core.call('revokeApproval', { request: second.request });
  expect((await approvals()).agents.main.allowlist).toMatchObject([{ argPattern: patterns[2] }]);
});

test('Ask me first is undone exactly, and a loosening from outside is announced and taken back', async () => {
  const before = await approvals();
  const titles = await announced(async () => {
    await core.call('askFirst');
    expect((await approvals()).defaults).toEqual({ security: 'allowlist', ask: 'on-miss' });
    expect(await rowsOf(core, 'policy')).toMatchObject([{ from: 'Set in Clawtray, from the window.' }]);
    await core.call('askFirst', { undo: true });
  });
  expect([titles, await approvals()]).toEqual([[], before]);

  await editApprovals(other, (file) => (file.defaults = { security: 'deny' }));
  await rowOf(core, /Commands are turned off/);
  await editApprovals(other, (file) => (file.agents.main.security = 'full'));
  notes.press(await notes.next(/policy was loosened\nCommands run without asking/), 'revoke');
  expect((await rowOf(core, /Commands are turned off/)).from).toBe('Set in Clawtray, from a notification.');
  expect((await core.snapshot()).access.canUndo).toBe(false);
});

test('the config’s owners are announced once, by drift, and revoking one leaves the other new', async () => {
  const owners = () => JSON.parse(readFileSync(home.configPath, 'utf8')).commands.ownerAllowFrom;
  const titles = await announced(async () => {
    home.edit((config) => (config.commands = { ownerAllowFrom: ['telegram:8', 'telegram:9'] }));
    await rowOf(core, /telegram:9/);
  });
  expect(titles).toEqual(['Risky change to OpenClaw’s config']);
  const [eight, nine] = (await rowsOf(core, 'owner')).toSorted((a, b) => a.title.localeCompare(b.title));
  expect([eight.isNew, nine.isNew]).toEqual([true, true]);
  expect(await cli(home, ['access', 'revoke', eight.id])).toMatchObject({ code: 0, stderr: '' });
  expect(owners()).toEqual(['telegram:9']);
  await notes.next(/telegram:9 is now a command owner\n.*If no owner is left/);
});

test('the command line obeys cliDecisions, and says what is wrong with a request', async () => {
  const { id } = await rowOf(core, /^3$/);
  const dreaming = await rowOf(core, /Dreaming/);
  const failure = async (...args) => {
    const { code, stderr } = await cli(home, ['access', ...args]);
    return `${code} ${stderr}`;
  };
  expect(await failure('revoke')).toMatch(/^2 .* needs another argument/);
  expect(await failure('keep', '--json')).toMatch(/^2 .* does not take --json/);
  expect(await failure('revoke', id.slice(0, -1))).toMatch(/^1 No entry in the access list has the id/);
  expect(await failure('revoke', dreaming.id)).toMatch(/^1 It cannot be revoked from here.*dreaming.enabled/);
  await core.call('updateSettings', { cliDecisions: false });
  for (const args of [['revoke', id], ['keep'], ['ask-first', '--undo']])
    expect(await failure(...args)).toMatch(/^1 Decisions from the command line are turned off/);
  await waitFor(() => database.senders().includes('3'));
});
