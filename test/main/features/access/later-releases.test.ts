// Grants in the shapes of releases that the registry does not have. The shapes are from OpenClaw's source.
import { expect, test } from 'vitest';
import { conversationsOf } from '../../../../main/features/access/conversations.ts';
import { jobReader } from '../../../../main/features/access/jobs.ts';
import { createLedger, isNew } from '../../../../main/features/access/ledger.ts';
import { readConnectedApps, readOpenClawId } from '../../../../main/features/access/outside.ts';
import { plainWith } from '../../../../main/features/access/plain.ts';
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
const readJobs = (jobs, config = {}, methods = {}) =>
  jobReader(
    fakeLink({ 'cron.list': () => ({ jobs }), 'cron.update': () => ({}), ...methods }),
    async () => config,
    plain,
  )();

const to = (id) => ({ delivery: { channel: 'telegram', to: id } });

test.each([
  [{ delivery: { mode: 'announce', target: 'owner' } }, to('1'), 'Reports to the command owner.'],
  [{}, to('1'), 'default, it reports to telegram 1.'],
  [
    { delivery: { mode: 'announce', channel: 'last' } },
    { ...to('1'), agents: { Ops: to('2'), other: to('3') } },
    'reports to telegram 2.',
  ],
  [{}, { ...to('1'), creators: { ann: to('4') } }, 'reports to telegram 4 / telegram 1.'],
  [
    { delivery: { mode: 'announce', channel: 'slack', to: 'C' } },
    to('1'),
    'tool. Reports to slack C. Prompt',
  ],
  [{ delivery: { mode: 'none' } }, to('1'), 'tool. Prompt'],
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

test('the skill review names the setting that this release has', async () => {
  const read = async (lookup) =>
    (
      await readJobs(
        [job({ declarationKey: 'skill-collection-review:main' })],
        {},
        { 'config.schema.lookup': lookup },
      )
    )[0];
  expect((await read(() => ({}))).revoke).toContain('set skills.workshop.autonomous.mode');
  expect(await read(refusal('config schema path not found'))).toMatchObject({
    revoke: expect.any(Function),
    warning: expect.stringContaining('plugins.entries.skill-workshop.config.autonomous.mode'),
  });
});

test('a job that is worded anew, or cannot be read for a while, is not new, and one that was edited is', async () => {
  let content = { sources: [], entries: [], removals: [] };
  const record = { get: () => content, patch: (fields) => (content = { ...content, ...fields }) };
  const ledger = createLedger(record, { claimFor: () => undefined, spend() {} });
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
    ledger.reconcile('jobs', await readJobs([job(fields)]));
    seen.push(ledger.all().map(isNew));
  }
  expect([seen.flat(), content.removals]).toEqual([[false, false, false, false, true, true, true], []]);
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
