// Grants in the shapes of releases that the registry does not have. The shapes are from OpenClaw's source.
import { describe, expect, test } from 'vitest';
import { grantsInConfig } from '../../../../main/features/access/config-grants.ts';
import { remoteConfig } from '../../../../main/features/access/config-source.ts';
import { conversationsOf } from '../../../../main/features/access/conversations.ts';
import { deviceGrants } from '../../../../main/features/access/devices.ts';
import { jobGrants } from '../../../../main/features/access/jobs.ts';
import { createGrantTracker, isNew } from '../../../../main/features/access/tracker.ts';
import { readConnectedApps, readOpenClawId } from '../../../../main/features/access/outside.ts';
import { plainWith } from '../../../../main/features/access/plain.ts';
import { newsProblems } from '../../../../main/features/access/problems.ts';
import { listDevices } from '../../../../main/openclaw/api/devices.ts';
import { listJobs } from '../../../../main/openclaw/api/jobs.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const plain = plainWith(String);
const refusal = (message, code) => () =>
  Promise.reject(Object.assign(new Error(message), { details: { code } }));

const job = (fields) => ({
  id: 'j',
  name: 'Job',
  agentId: 'ops',
  sessionTarget: 'isolated',
  schedule: { kind: 'every', everyMs: 60_000 },
  payload: { kind: 'agentTurn', message: 'Look' },
  ...fields,
});
const jobsOf = async (link, config = {}) => jobGrants(link, await listJobs(link), config, plain);
const devicesOf = async (link) => deviceGrants(link, await listDevices(link), plain);
const readJobs = (jobs, config) =>
  jobsOf(fakeLink({ 'cron.list': () => ({ jobs }), 'cron.update': () => ({}) }), config);

function newTracker() {
  let content = { sources: [], entries: [], removals: [] };
  const record = { get: () => content, patch: (fields) => (content = { ...content, ...fields }) };
  return {
    record,
    tracker: createGrantTracker(record, { claimsFor: () => [], takerOf() {}, spend() {} }, () => false),
  };
}

/** Which grants are new after the last of those readings. */
async function newAfter(read, ...readings) {
  const { tracker } = newTracker();
  for (const rows of readings) tracker.reconcile('source', await read(rows));
  return tracker.all().map(isNew);
}

const to = (id) => ({ delivery: { channel: 'telegram', to: id } });

test.each([
  [{ delivery: { mode: 'announce', target: 'owner' } }, to('1'), 'Results go to the command owner.'],
  [{}, to('1'), 'go to 1 on Telegram, the default in the config.'],
  [
    { delivery: { mode: 'announce', channel: 'last' } },
    { ...to('1'), agents: { Ops: to('2'), other: to('3') } },
    'go to 2 on Telegram, the default',
  ],
  [{}, { ...to('1'), creators: { ann: to('4') } }, 'go to 4 on Telegram / 1 on Telegram, the default'],
  [
    { delivery: { mode: 'announce', channel: 'slack', to: 'C' } },
    to('1'),
    'tools. Results go to C on slack. Prompt',
  ],
  [{ delivery: { mode: 'none' } }, to('1'), 'tools. Prompt'],
])('a job with %j under the defaults %j says where it reports', async (fields, cron, words) =>
  expect((await readJobs([job(fields)], { cron }))[0].detail).toContain(words),
);

test('a heartbeat is the gateway’s own only while it has the gateway’s payload', async () => {
  const key = { declarationKey: 'heartbeat:main' };
  const [own, ordinary] = await readJobs([
    job({ ...key, payload: { kind: 'heartbeat' } }),
    job({ ...key, id: 'k' }),
  ]);
  expect(own).toMatchObject({ routine: true, revoke: expect.stringContaining('heartbeat.every') });
  expect(ordinary).toMatchObject({ routine: false, revoke: expect.any(Function) });
});

test('the skill review is known by its reserved key, without asking for the schema', async () => {
  const [own, lookalike] = await readJobs([
    job({ declarationKey: 'skill-collection-review:main' }),
    job({ id: 'k', name: 'skill-collection-review-main', declarationKey: 'my-skill-collection-review:main' }),
  ]);
  expect(own).toMatchObject({
    routine: true,
    revoke: expect.stringContaining('set skills.workshop.autonomous.mode'),
  });
  expect(lookalike).toMatchObject({ routine: false, revoke: expect.any(Function) });
});

test('a job that is worded anew, or cannot be read for a while, is not new, and one that was edited is', async () => {
  const { tracker, record } = newTracker();
  const payload = { kind: 'agentTurn', message: 'Look', includeReasoning: false };
  const seen = [];
  for (const fields of [
    { configRevision: 'a' },
    { configRevision: 'a', payload },
    { configRevision: 'a', payload: 'opaque' },
    { configRevision: 'a' },
    { configRevision: 'b', payload: { ...payload, elevated: true } },
    { configRevision: 'b', payload: 'opaque' },
    { configRevision: 'b', payload: { ...payload, elevated: true } },
  ]) {
    tracker.reconcile('jobs', await readJobs([job(fields)]));
    seen.push(tracker.all().map(isNew));
  }
  expect([seen.flat(), record.get().removals]).toEqual([[false, false, false, false, true, true, true], []]);
});

test('every page of conversations is read, and a mode that we do not know is not called safe', async () => {
  const sessions = Array.from({ length: 5300 }, (_, n) => ({
    key: `agent:main:${n}`,
    permissionMode: 'guarded',
  }));
  sessions[5200].permissionMode = 'autonomous';
  sessions[5201].permissionMode = { level: 9 };
  const patches = [];
  const link = fakeLink({
    'sessions.list': ({ offset = 0, limit }) => ({
      sessions: sessions.slice(offset, offset + limit),
      nextOffset: offset + limit < sessions.length ? offset + limit : null,
    }),
    'sessions.patch': (params) => patches.push(params),
  });
  const grants = await conversationsOf(link, plain, () => false).read();
  expect(grants).toMatchObject(
    Array(2).fill({ title: expect.stringContaining('cannot tell'), powers: ['reviewer', 'any'] }),
  );
  await grants[0].revoke();
  expect(patches).toEqual([{ key: 'agent:main:5200', permissionMode: 'guarded' }]);
});

test('OpenClaw ID’s tunnel, devices, members, nodes and open invitations are listed', async () => {
  const link = {
    linked: true,
    hostname: 'claw.example.test',
    ownerDevices: [{ devicePub: 'ed25519:a', label: 'Laptop' }],
    members: [
      { accountId: 'm', displayName: 'Ann\u202e', email: 'ann@example.test', role: 'guest' },
      { name: 'A team' },
    ],
    nodes: [{ peerKey: 'iroh:n', label: 'Office', description: { caps: [], commands: ['system.run'] } }],
    invites: ['open', 'pending', 'expired', 'paused'].map((status) => ({
      inviteId: status,
      label: status,
      status,
    })),
  };
  const grants = await readOpenClawId(fakeLink({ 'openclawId.people': () => ({ link }) }), plain);
  expect(grants.map(({ kind, title }) => `${kind} ${title}`)).toEqual([
    'device claw.example.test',
    'device Laptop',
    'sender Ann⟨U+202E⟩ (ann@example.test)',
    'sender A team',
    'node Office',
    'sender The invitation “open”',
    'sender The invitation “pending”',
    'sender The invitation “paused”',
  ]);
  expect(grants.filter(({ revoke }) => typeof revoke !== 'string')).toEqual([]);
});

test.each([
  ['is off', () => ({ link: { linked: false } }), undefined],
  ['is not running', refusal('OpenClaw ID is unavailable'), undefined],
  [
    'tells only its owner',
    refusal('only an owner device', 'not_owner'),
    [{ title: expect.stringContaining('cannot be listed') }],
  ],
])('OpenClaw ID that %s is no failure', async (_name, people, grants) =>
  expect({ grants: await readOpenClawId(fakeLink({ 'openclawId.people': people }), plain) }).toMatchObject({
    grants,
  }),
);

test('connected apps are listed with their scopes, and revoked', async () => {
  const grants = [
    { grantId: 'a', clientName: 'Notes', ceiling: ['operator.read'] },
    { grantId: 'b', clientName: 'Gone', revokedAt: 1 },
    { grantId: 'c', clientName: 'Odd', ceiling: 'all' },
  ];
  const revoked = [];
  const link = fakeLink({
    'mcp-relay.grants': () => ({ grants }),
    'mcp-relay.revoke': ({ grantId }) => revoked.push(grantId),
  });
  const apps = await readConnectedApps(link, plain);
  expect(apps).toMatchObject([
    { title: 'Notes', powers: ['scope operator.read'] },
    { title: 'Odd', isUnknown: true },
  ]);
  for (const { revoke } of apps) await revoke();
  expect(revoked).toEqual(['a', 'c']);
});

const readPaired = (paired) => devicesOf(fakeLink({ 'device.pair.list': () => ({ pending: [], paired }) }));

test('a second row with the same name and no id is a second grant', async () => {
  const phone = (n) => ({ identity: { n }, displayName: 'Phone' });
  expect(await newAfter(readPaired, [phone(1)], [phone(1), phone(2)])).toEqual([false, true]);
});

test.each([[['operator.admin']], [[{ name: 'admin' }]]])(
  'a second row with the same id and the scopes %j is not hidden by the first',
  async (scopes) => {
    const [reader, admin] = [['operator.read'], scopes].map((held) => ({ deviceId: 'd', scopes: held }));
    for (const both of [
      [reader, admin],
      [admin, reader],
    ])
      expect(await newAfter(readPaired, [reader], both)).toEqual([true]);
  },
);

test('what cannot be described is not kept by one click', async () => {
  const { tracker } = newTracker();
  for (const rows of [[], [{ deviceId: 'a' }, { deviceId: 'b', scopes: 'all' }]])
    tracker.reconcile('devices', await readPaired(rows));
  const problems = newsProblems(tracker.all().map((held) => ({ held, mark: '' })));
  expect(problems.map(({ fix, alternative }) => `${fix.key} ${alternative.key}`)).toEqual([
    'keep revoke',
    'review revoke',
  ]);
});

test('a job that is edited into a shape that cannot be read is new, until it is kept', async () => {
  const { tracker } = newTracker();
  const seen = [];
  for (const [configRevision, payload] of [['a'], ['b', 'opaque'], ['b', 'opaque'], ['c', 'opaque']]) {
    tracker.reconcile('jobs', await readJobs([job({ configRevision, ...(payload && { payload }) })]));
    seen.push(...tracker.all().map(isNew));
    tracker.keep(tracker.all().map(({ entry }) => entry.id));
  }
  expect(seen).toEqual([false, true, false, true]);
});

test('a conversation that cannot be read is new once it has a mode that is not strict', async () => {
  const read = (fields) =>
    conversationsOf(
      fakeLink({ 'sessions.list': () => ({ sessions: [{ id: 's', ...fields }] }) }),
      plain,
      () => false,
    ).read();
  expect(await newAfter(read, {}, { permissionMode: 'full' })).toEqual([true]);
  expect(await newAfter(read, {}, { permissionMode: 'guarded' })).toEqual([false]);
});

describe.each([
  [
    'sessions.list',
    'sessions',
    (id) => ({ key: id, permissionMode: 'full' }),
    (link) => conversationsOf(link, plain, () => false).read(),
  ],
  ['cron.list', 'jobs', (id) => job({ id }), jobsOf],
])('%s, with more pages and no offset for them,', (method, field, row, read) => {
  const all = ['a', 'b', 'c'].map(row);
  const page = (at) => ({ [field]: all.slice(at, at + 2), hasMore: at < 1, nextCursor: 'x' });

  test('is read on from where it ended', async () =>
    expect(await read(fakeLink({ [method]: ({ offset = 0 }) => page(offset) }))).toHaveLength(3));

  test('is not taken for whole where that gives the same page', () =>
    expect(read(fakeLink({ [method]: () => page(0) }))).rejects.toThrow(/only part/));
});

test('one list of OpenClaw ID in another shape is a row, and costs no other', async () => {
  const read = (link) => readOpenClawId(fakeLink({ 'openclawId.people': () => ({ link }) }), plain);
  expect(
    await read({ ownerDevices: [{ devicePub: 'a', label: 'Laptop' }], members: { m: { role: 'guest' } } }),
  ).toMatchObject([{}, { title: 'Laptop' }, { kind: 'sender', isUnknown: true }]);
  expect(await read(null)).toBeUndefined();
});

test('an app is left out only if it has been revoked', async () => {
  const grants = [
    { grantId: 'a', revokedAt: 0 },
    { grantId: 'b', revokedAt: false },
    { grantId: 'c', revokedAt: 1, ceiling: 'all' },
  ];
  expect(await readConnectedApps(fakeLink({ 'mcp-relay.grants': () => ({ grants }) }), plain)).toMatchObject([
    { title: 'a' },
    { title: 'b' },
  ]);
});

const inConfig = (config) => grantsInConfig(config, undefined, new Map(), plain);

test('a sender or an owner in the config that is no id is listed', () => {
  const config = {
    channels: {
      slack: { allowFrom: ['7', { name: 'Ann', id: 'U1' }], users: { U2: {} } },
      irc: { allowFrom: '*' },
    },
    commands: { ownerAllowFrom: [{ channel: 'slack', id: 'U3' }] },
  };
  expect(inConfig(config).map(({ kind, title }) => `${kind} ${title}`)).toEqual([
    'sender 7',
    'sender Ann',
    'sender Anyone',
    'owner U3',
  ]);
});

test('a policy for messages that we do not know is not taken for closed', () =>
  expect(
    inConfig({
      channels: {
        slack: {
          dmPolicy: 'contacts',
          groupPolicy: 'allowlist',
          accounts: { a: { groupPolicy: 'members' } },
        },
        irc: { dm: { policy: 'friends' }, dmPolicy: 'pairing' },
      },
    }).map(({ detail }) => /at (\S+)\.$/.exec(detail)[1]),
  ).toEqual(['channels.slack.dmPolicy', 'channels.slack.accounts.a.groupPolicy', 'channels.irc.dm.policy']));

test('a config that a gateway does not give is not taken for an empty one', () =>
  expect(
    remoteConfig({
      gateway: { link: fakeLink({ 'config.get': () => ({ valid: true, document: {} }) }) },
    }).value(),
  ).rejects.toThrow(/config/));

test.each(['at /archived: must be boolean', "at root: unexpected property 'archived'"])(
  'where archived conversations are refused with “%s”, the others are listed, and that is said',
  async (words) => {
    const sessions = [{ key: 'agent:main:main', permissionMode: 'full' }];
    const link = fakeLink({
      'sessions.list': ({ archived }) =>
        archived ? refusal(`invalid sessions.list params: ${words}`)() : { sessions },
    });
    expect(await conversationsOf(link, plain, () => false).read()).toMatchObject([
      { title: expect.stringContaining('commands run without asking') },
      { title: 'Archived conversations cannot be listed', isPlaceholder: true },
    ]);
  },
);
