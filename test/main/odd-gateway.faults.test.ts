import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { rowOf, rowsOf } from '../support/access.ts';
import { cli, startHeadless } from '../support/clawtray.ts';
import { startCore } from '../support/core.ts';
import { startBus, startKeyring, startNotifications } from '../support/desktop.ts';
import { QUIET, startFakeGateway } from '../support/fake-gateway.ts';
import { writeFile } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';

async function setUp(methods, edit = () => {}) {
  const home = await scratchHome();
  home.edit(edit);
  await startBus(home);
  const notes = await startNotifications(home);
  const gateway = await startFakeGateway(home, { ...QUIET, ...methods });
  onTestFinished(() => (gateway.close(), notes.stop()));
  const start = () => {
    const core = startCore(home);
    onTestFinished(() => core.quit());
    return core;
  };
  return { home, notes, gateway, start };
}

test('malformed and oversized frames lose no request, and a bad list is not an empty inbox', async () => {
  const pending = [];
  let list = pending;
  const { home, gateway } = await setUp({ 'exec.approval.list': () => list });
  const tray = await startHeadless(home);
  const frames = [
    '{',
    'null',
    '[]',
    '{"type":"event"}',
    '{"type":"res","id":7}',
    '{"type":"event","event":"agent","payload":7,"seq":-1}',
    Buffer.of(0xff, 0),
    `"${'x'.repeat(30_000_000)}"`,
  ];
  for (const [n, frame] of frames.entries()) {
    await tray.service('gateway', 'running');
    pending.push({ id: `${n}`, expiresAtMs: Date.now() + 600_000, request: { command: `job ${n}` } });
    gateway.send(frame);
    gateway.emit('exec.approval.requested', {});
    await tray.until(({ inbox }) => inbox.items.length === n + 1);
  }
  list = 'nonsense';
  gateway.emit('exec.approval.requested', {});
  await tray.until(
    ({ inbox }) =>
      inbox.problems.join().includes('exec.approval.list failed') && inbox.items.length === frames.length,
  );
  expect(tray.output).not.toContain('Unexpected error');
});

test('an unknown newer protocol gets a clear message', async () => {
  const { home, gateway } = await setUp({});
  gateway.refusal = 'PROTOCOL_MISMATCH';
  await (await startHeadless(home)).service('gateway', 'degraded');
  expect(await cli(home, ['status'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Update Clawtray'),
  });
});

test('a gateway that is slow to apply a new token raises no notification, unless it does not reload', async () => {
  const { home, gateway, notes, start } = await setUp({});
  const announced = () => notes.all.filter(({ title }) => /credential/.test(title));
  gateway.token = home.token;
  const core = start();
  await core.service('gateway', 'running');

  home.edit((config) => (config.gateway.auth.token = 'planted-second'));
  await core.until(({ gateway: { auth } }) => /the previous config/.test(auth.reason));
  // The swap falls between two of our attempts, so that the new token and the old one are both refused.
  gateway.token = 'neither';
  gateway.hangUp();
  await core.until(({ gateway: { connection } }) => connection.phase === 'refused');
  gateway.token = 'planted-second';
  await core.until(({ gateway: { auth } }) => auth.matches);
  expect(announced()).toEqual([]);

  home.edit((config) => {
    config.gateway.auth.token = 'planted-third';
    config.gateway.reload = { mode: 'off' };
  });
  await core.until(({ gateway: { auth } }) => auth.matches === false && !auth.mayBeApplying);
  await expect.poll(announced).toHaveLength(1);
});

test('a token in OpenClaw’s own store is pasted once, and a missing one is generated', async () => {
  const {
    home,
    notes,
    gateway: fake,
    start,
  } = await setUp(
    {},
    ({ gateway }) => (gateway.auth.token = { source: 'store', provider: 'default', id: 'TOKEN' }),
  );
  await startKeyring(home);
  const core = start();
  await core.until(({ gateway }) => gateway.auth.fix === 'paste');
  await core.call('pasteCredential', { value: 'planted-paste' });
  await core.service('gateway', 'running');
  // A refused one does not take its place.
  fake.token = 'planted-paste';
  await expect(core.call('pasteCredential', { value: 'planted-wrong' })).rejects.toMatchObject({
    field: 'value',
  });
  fake.hangUp();
  await expect.poll(() => fake.offered.at(-1)).toBe('planted-paste');
  fake.token = undefined;
  await core.call('pasteCredential', { value: '' });
  await core.quit();

  home.edit(({ gateway }) => delete gateway.auth.token);
  const next = start();
  notes.press(await notes.next(/no gateway.auth.token/), 'fix');
  await next.service('gateway', 'running');
  expect(JSON.parse(readFileSync(home.configPath, 'utf8')).gateway.auth.token).toMatchObject({
    provider: 'clawtray',
  });
  expect(fake.offered.at(-1)).toMatch(/^\w{48}$/);
});

test('a login that expires soon is announced, and quotas are listed with it', async () => {
  const { notes, start } = await setUp({
    'models.authStatus': () => ({
      providers: [
        { provider: 'github-copilot', displayName: 'Copilot', status: 'expiring', expiry: { at: 5 } },
      ],
    }),
    'usage.status': () => ({
      providers: [
        { provider: 'github-copilot', windows: [{ label: 'Premium', usedPercent: 40 }] },
        { provider: 'openrouter', displayName: 'OpenRouter', summary: '$3 left' },
      ],
    }),
    'usage.cost': () => ({ daily: [] }),
  });
  const core = start();
  await notes.next(/Copilot: Login expires soon/);
  await core.call('refreshUsage');
  expect((await core.snapshot()).usage.providers).toMatchObject([
    { expiresAt: 5, windows: [{ usedPercent: 40 }] },
    { name: 'OpenRouter', note: '$3 left' },
  ]);
});

test('multi-openim’s marker asks for a token, and the new one clears it', async () => {
  const jwt = (exp) => `e30.${Buffer.from(JSON.stringify({ exp })).toString('base64url')}.c2ln`;
  const started = [];
  const status = { channelAccounts: { 'multi-openim': [{ accountId: 'work', running: true }] } };
  const { home, notes, start } = await setUp(
    { 'channels.status': () => status, 'channels.start': (params) => (started.push(params), {}) },
    (config) => (config.channels = { 'multi-openim': { accounts: { work: { token: jwt(1000) } } } }),
  );
  const marker = writeFile(join(home.stateDir, 'multi-openim', 'manual-login.work.json'), {});
  const core = start();
  notes.press(await notes.next(/could not be renewed/), 'fix');
  await expect.poll(() => core.opened).toEqual([{ page: 'channels', focus: 'token:multi-openim/work' }]);
  await expect(core.call('setOpenImToken', { accountId: 'work', token: jwt(1000) })).rejects.toThrow(
    /already expired/,
  );
  await core.call('setOpenImToken', { accountId: 'work', token: jwt(4_000_000_000) });
  const { channels, drift } = await core.snapshot();
  expect(channels.channels[0].accounts).toMatchObject([{ state: 'connected', tokenExpiresAt: 4e12 }]);
  expect([existsSync(marker), started, drift.state]).toEqual([
    false,
    [{ channel: 'multi-openim', accountId: 'work' }],
    'clean',
  ]);
});

test.each([
  ['exec.approval.list', [], 'requests-unreadable'],
  ['device.pair.list', { pending: [], paired: [] }, 'requests-unreadable'],
  ['channels.status', { channelAccounts: {} }, 'channels-unreadable'],
  ['models.authStatus', { providers: [] }, 'usage-unreadable'],
])('a gateway whose %s makes no sense is not ok, and is again by itself', async (method, good, id) => {
  let reply = 'nonsense';
  const { home } = await setUp({ [method]: () => reply });
  const tray = await startHeadless(home);
  await tray.until(({ problems }) => problems.some((problem) => problem.id === id));
  const { code, json } = await cli(home, ['status', '--json']);
  expect([code, json()]).toMatchObject([
    1,
    { ok: false, services: [{ state: 'running' }, {}], problems: [{ id }] },
  ]);
  reply = good;
  await tray.until(({ ok }) => ok);
  expect((await cli(home, ['status', '--json'])).json().problems).toEqual([]);
});

// The real gateway offers no standing grant while it runs as root.
test('a standing grant is its approval’s, and a revoke that does not hold is an error', async () => {
  const grant = { grantId: 'g', agentId: 'main', cronJobId: 'j', command: 'nproc', createdAtMs: 1 };
  const [grants, pending] = [[], [{ id: 'a', expiresAtMs: Date.now() + 600_000, request: grant }]];
  const { gateway, start } = await setUp({
    'exec.approval.list': () => pending,
    'exec.approval.resolve': () => grants.push({ ...grant, mintedByApprovalId: pending.pop().id }),
    'exec.approval.grants.list': () => ({ grants }),
    'exec.approval.grants.revoke': () => ({}),
  });
  const core = start();
  await core.until(({ access }) => !access.gaps.length);
  await core.call('decide', { id: (await core.item(/nproc/)).id, verdict: 'approve', always: true });
  const { id, isNew } = await rowOf(core, /nproc/);
  expect(isNew).toBe(false);
  await expect(core.call('revokeAccess', { id })).rejects.toThrow(/still has access/);
  gateway.methods['exec.approval.grants.revoke'] = () => (grants[0].revokedAtMs = 2);
  await core.call('revokeAccess', { id });
  expect(await rowsOf(core, 'command')).toEqual([]);
});

test('with its database out of sight, senders are polled for, and one that is approved is remembered', async () => {
  const requests = [];
  const { start } = await setUp({
    'channels.pairing.list': () => ({ accounts: [], requests }),
    'channels.pairing.approve': () => requests.pop(),
  });
  const core = start();
  await core.until(({ ok }) => ok);
  const expiresAt = new Date(Date.now() + 600_000).toISOString();
  const who = { channel: 'telegram', accountId: 'default', senderId: '7', metadata: { name: 'Ann' } };
  requests.push({ requestId: 'r', ...who, expiresAt });
  await core.call('decide', { id: (await core.item(/Ann/)).id, verdict: 'approve' });
  const { id, ...row } = await rowOf(core, /Ann/);
  expect(row).toMatchObject({ isNew: false, revocable: false });
  await expect(core.call('revokeAccess', { id })).rejects.toThrow(/On the gateway’s computer/);
});

test('a channel that the gateway could not probe is named, until it can', async () => {
  const warnings = ['signal:default status timed out after 10000ms'];
  const { start } = await setUp({ 'channels.status': () => ({ channelAccounts: {}, warnings }) });
  const core = start();
  const found = await core.until(({ problems }) => problems.find(({ id }) => id === 'channels-unreadable'));
  expect([found.cause, (await core.snapshot()).ok]).toEqual([warnings.pop(), false]);
  await core.call(found.fix.command.name, found.fix.command.args);
  await core.until(({ ok }) => ok);
});

test('all is not well before every source has answered, and status waits for them', async () => {
  let answer;
  const slow = new Promise((resolve) => (answer = resolve));
  const { home } = await setUp({ 'exec.approval.list': () => slow });
  const tray = await startHeadless(home);
  await tray.service('gateway', 'running');
  await expect
    .poll(() => tray.snapshot())
    .toMatchObject({
      ok: false,
      mood: 'starting',
      summary: 'Still reading requests…',
    });
  const status = cli(home, ['status']);
  setTimeout(answer, 1000, []);
  expect((await status).code).toBe(0);
});

test('damaged settings are not ok, and a damaged history is not an empty one', async () => {
  const { home } = await setUp({});
  writeFile(join(home.data, 'settings.json'), '{');
  writeFile(join(home.data, 'profiles', profileOf(home.env).key, 'decisions.json'), '{');
  await (await startHeadless(home)).service('gateway', 'running');
  await expect
    .poll(async () => (await cli(home, ['status', '--json'])).json())
    .toMatchObject({
      ok: false,
      problems: [{ id: 'settings-unreadable' }, { cause: expect.stringContaining('decisions.json') }],
    });
  expect(await cli(home, ['history'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('cannot be read'),
  });
});

test('a lost baseline is not ok, whatever news follows, and no fix names a window that is not there', async () => {
  const { home } = await setUp({});
  writeFile(join(home.data, 'profiles', profileOf(home.env).key, 'baseline.json'), '{');
  await (await startHeadless(home)).service('gateway', 'running');
  for (let n = 0; n < 9; n++) await cli(home, ['pause', '1']);
  expect((await cli(home, ['status', '--json'])).json()).toMatchObject({
    ok: false,
    problems: expect.arrayContaining([
      expect.objectContaining({
        cause: expect.stringContaining('baseline.json'),
        fix: expect.not.stringContaining('Status page'),
      }),
    ]),
  });
});

test('auth profiles that cannot be read are listed as a problem, until they can be', async () => {
  const { home } = await setUp({});
  const file = writeFile(join(home.stateDir, 'agents/main/agent/auth-profiles.json'), '{');
  await (await startHeadless(home)).until(({ ok }) => ok);
  const afterListing = () => cli(home, ['secrets', 'list']).then(() => cli(home, ['status', '--json']));
  expect((await afterListing()).json().problems).toMatchObject([{ id: 'secrets-unreadable' }]);
  writeFile(file, { version: 1, profiles: {} });
  expect((await afterListing()).json().problems).toEqual([]);
});

test('a revocation is not confirmed by a list that has gone', async () => {
  const { gateway, start } = await setUp({
    'device.pair.list': () => ({ pending: [], paired: [{ deviceId: 'd', displayName: 'Phone' }] }),
    'device.pair.remove': () => delete gateway.methods['device.pair.list'],
  });
  const core = start();
  const { id } = await rowOf(core, /Phone/);
  await expect(core.call('revokeAccess', { id })).rejects.toThrow(/could not confirm/);
});
