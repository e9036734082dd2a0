// What is shown of records that the real gateway cannot be made to send: full ones, and a later release's.
import { expect, test } from 'vitest';
import { deviceRequests } from '../../../../main/features/inbox/device.ts';
import { listSenders } from '../../../../main/features/inbox/dm.ts';
import { listCommands } from '../../../../main/features/inbox/exec.ts';
import { nodeRequests } from '../../../../main/features/inbox/node.ts';
import { listProposals } from '../../../../main/features/inbox/plugin.ts';
import { listQuestions } from '../../../../main/features/inbox/question.ts';
import { viewOf } from '../../../../main/features/inbox/view.ts';
import { listDevices } from '../../../../main/openclaw/api/devices.ts';
import { listNodes } from '../../../../main/openclaw/api/nodes.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const replying = (reply) => ({ ...fakeLink({}), has: () => true, request: async () => reply });
const pairings = async (list, requestsOf, reply) => requestsOf(replying(reply), await list(replying(reply)));
const approval = (request) => replying([{ id: 'a', expiresAtMs: 1, request }]);
const shared = async () => () => ({ shared: true, crowded: false });

/** For each kind: the way to list one record, and the least that a record has. */
const KINDS = {
  exec: [(request) => listCommands(approval(request), String), { command: 'ls' }],
  plugin: [(request) => listProposals(approval(request), 'plugin'), { title: 'Do it' }],
  device: [
    (record, rest) => pairings(listDevices, deviceRequests, { ...rest, pending: [record], paired: [] }),
    { requestId: 'r', deviceId: 'd', ts: 1 },
  ],
  node: [
    (record, rest) => pairings(listNodes, nodeRequests, { ...rest, pending: [record], paired: [] }),
    { requestId: 'r', nodeId: 'n' },
  ],
  dm: [
    (record, rest) => listSenders(replying({ ...rest, requests: [record] }), undefined, shared),
    { requestId: 'r', channel: 'telegram', accountId: 'default', senderId: '7', expiresAt: '' },
  ],
  question: [
    (record, rest) =>
      listQuestions(replying({ ...rest, questions: [{ id: 'q', expiresAtMs: 1, questions: [record] }] })),
    { questionId: 'q', question: 'Which?', options: [{ label: 'A' }, { label: 'B' }] },
  ],
};

async function view(kind, fields = {}) {
  const [list, least] = KINDS[kind];
  const [request] = await list({ ...least, ...fields });
  return viewOf(request, (text) => text.replaceAll('planted', '••••'));
}

/** Text fields whose values can be told apart. */
const marked = (names, prefix = '') =>
  Object.fromEntries(names.split(' ').map((name) => [name, `@${prefix}${name}@`]));
const ORIGIN = marked('agentId sessionKey turnSourceChannel turnSourceTo');

test.each([
  [
    'exec',
    {
      ...ORIGIN,
      ...marked('command resolvedPath cwd nodeId warningText'),
      commandArgv: ['@argv@'],
      envKeys: ['@env@'],
      commandAnalysis: { warningLines: ['@warning@'] },
      scope: { kind: 'standing-grant', ...marked('automation command', 'grant') },
    },
  ],
  [
    'plugin',
    {
      ...ORIGIN,
      ...marked('title description detail command severity pluginId toolName'),
      mcpTool: marked('server tool'),
      policySubject: marked('pluginKey tool mcpServer', 'policy'),
      externalResolution: marked('label'),
      placementGrant: marked('command approvalScope nodeId cwd', 'grant'),
    },
  ],
  [
    'device',
    {
      ...marked('deviceId displayName clientId clientMode role platform remoteIp browserOrigin deviceFamily'),
      roles: ['@roles@'],
      scopes: ['@scopes@'],
    },
  ],
  [
    'node',
    {
      ...marked('nodeId displayName platform remoteIp deviceFamily modelIdentifier'),
      caps: ['@caps@'],
      commands: ['@commands@'],
      permissions: { '@permission@': true },
    },
  ],
  ['dm', { ...marked('channelLabel accountLabel senderId'), metadata: marked('name username phone') }],
  [
    'question',
    {
      ...marked('header question url'),
      options: [marked('label description value resourceUri')],
      secretStore: { ...marked('name reason'), allowedHosts: ['@host@'] },
      secretStoreExisting: { updatedAtMs: 1, ...marked('updatedBy') },
    },
  ],
])('the fields that are read of a %s request are shown', async (kind, fields) => {
  const shown = JSON.stringify(await view(kind, fields));
  expect(
    JSON.stringify(fields)
      .match(/@\w+@/g)
      .filter((mark) => !shown.includes(mark)),
  ).toEqual([]);
  expect(shown).not.toContain('does not know');
});

test.each(Object.keys(KINDS))(
  'an unknown field of a %s request is shown, and opens it for review',
  async (kind) => {
    expect((await view(kind, { later: null, more: [] })).review).toBeUndefined();
    const { review, facts } = await view(kind, { later: { forever: true, apiKey: 'abc' } });
    expect(review).toMatch(/does not recognise: .*later/);
    expect(facts.at(-1)[1]).toBe('{"forever":true,"apiKey":"••••"}');
  },
);

test.each([
  [{ kind: 'transfer', to: 'X' }, 'Declared scope: {"kind":"transfer","to":"X"}', /scope that Clawtray/],
  [{ kind: 'external-post', target: 'X', visibility: 'unlisted' }, 'Declared scope: ', /scope that Clawtray/],
  [{ kind: 'external-post', target: 'X', visibility: 'restricted', daily: true }, 'Post to X', /scope.daily/],
  ['everything', 'Declared scope: "everything"', /scope that Clawtray/],
])('the scope %j leads the text and opens for review', async (scope, start, reason) => {
  const { detail, review } = await view('plugin', { scope });
  expect([detail.slice(0, start.length), review]).toEqual([start, expect.stringMatching(reason)]);
});

test.each([
  [{ riskKinds: ['new-risk'] }, 'OpenClaw warns: new-risk'],
  [{ commandCount: 2 }, 'several commands'],
  [{ nestedCommandCount: 1 }, 'inside another'],
])('the gateway’s analysis %j counts even where ours finds nothing', async (commandAnalysis, reason) =>
  expect((await view('exec', { commandAnalysis })).review).toContain(reason),
);

test('arguments do not give away what the gateway masked, and facts hold no known secret', async () => {
  const masked = await view('exec', {
    command: 'deploy --token=***',
    commandArgv: ['deploy', '--token=hunter2'],
  });
  expect(JSON.stringify(masked)).not.toContain('hunter2');
  const known = await view('exec', { cwd: '/planted', warningText: 'planted' });
  expect(JSON.stringify(known)).not.toContain('planted');
});

test('right-to-left text in a command opens it for review', async () =>
  expect((await view('exec', { command: 'mv א ב' })).review).toContain('right-to-left'));

test.each(['x'.repeat(80), '名'.repeat(80)])(
  'a long name gives way to what approving a sender means: %s',
  async (name) => {
    const { detail, review } = await view('dm', { senderId: '123456789012345678', metadata: { name } });
    expect([detail, review]).toEqual([
      expect.stringMatching(/….*123456789012345678.*conversation and its tools\.$/),
      undefined,
    ]);
  },
);

test.each([
  ['npm test', '/home/me/.nvm/versions/node/v24.1.0/lib/node_modules/npm/bin/npm-cli.js', false],
  ['python3 x.py', '/usr/bin/python3.12', false],
  ['git status', '/usr/bin/git-other', true],
  ['git status', '/tmp/x/.nvm/git', true],
  ['git status', '/usr/../tmp/git', true],
])('whether one click on %s names the file %s: %s', async (command, resolvedPath, named) =>
  expect((await view('exec', { command, resolvedPath })).detail.includes(resolvedPath)).toBe(named),
);

test('a question with an ordinary amount of description keeps its buttons, and shows it all', async () => {
  const options = ['A', 'B', 'C'].map((label) => ({ label, description: `${'word '.repeat(15)}end` }));
  const { review, detail } = await view('question', { options });
  expect([review, detail.match(/end/g).length]).toEqual([undefined, 3]);
});

test('a tool’s approval that names its policy subject still takes one click', async () => {
  const fields = { toolName: 'send', policySubject: { pluginKey: 'mail', tool: 'send' } };
  expect(await view('plugin', fields)).toMatchObject({ review: undefined, detail: 'Do it (tool send)' });
});

test.each([
  [
    {
      options: [{ label: 'Dark mode', value: 'dark_mode', thumbnail: 'data:,' }, { label: 'Light' }],
      presentation: 'form',
    },
    undefined,
  ],
  [{ options: [{ label: 'Keep', value: 'delete-all' }] }, /differs from the option’s label/],
  [{ resource: { selection: 'explicit' } }, /a file or a folder/],
  [{ presentation: 'canvas' }, /cannot read/],
  [{ options: [], secretStore: { name: 'KEY', kind: 'env' } }, /cannot read/],
])('the question %j needs review: %s', async (fields, reason) =>
  expect((await view('question', fields)).review).toEqual(reason && expect.stringMatching(reason)),
);

test('a form is answered with its options’ values, its lines, and nothing where it allows that', async () => {
  const sent = [];
  const questions = [
    {
      questionId: 'a',
      question: '?',
      options: [{ label: 'One', value: '1' }, { label: 'Two' }],
      multiSelect: true,
    },
    { questionId: 'b', question: '?', answerFormat: 'lines' },
    { questionId: 'c', question: '?', allowEmpty: true, defaultAnswers: ['usual'] },
  ];
  const [request] = await listQuestions(
    fakeLink({
      'question.list': () => ({ questions: [{ id: 'q', expiresAtMs: 1, incarnation: 'i', questions }] }),
      'question.resolve': (params) => sent.push(params),
    }),
  );
  expect(request.review).not.toContain('does not know');
  expect(request.facts).toContainEqual(['Suggested', 'usual']);
  await request.decide({ verdict: 'answer', answers: [{ picks: [0, 1] }, { text: 'x\r\ny' }, {}] });
  expect(sent[0].answers.answers).toEqual({ a: ['1', 'Two'], b: ['x', 'y'], c: [] });
});

test('a row that cannot be read is listed by its name beside the others, and can only be denied', async () => {
  const sent = [];
  const rows = [
    { id: 'new', request: { title: 'Launch', command: ['a'], env: { KEY: 'planted' } } },
    { id: 'old', expiresAtMs: 1, request: { command: 'ls' } },
    { id: 'odd', approvalKind: 'wire-transfer', expiresAtMs: 1, request: { command: 'ls' } },
    7,
  ];
  const link = fakeLink({
    'exec.approval.list': () => rows,
    'exec.approval.resolve': (params) => sent.push(params),
  });
  const [known, odd, unknown, bare] = await listCommands(link, String);
  expect([known.review, odd.review]).toEqual([undefined, expect.stringContaining('wire-transfer')]);
  expect(unknown).toMatchObject({ detail: 'Launch', offers: { once: false } });
  expect(JSON.stringify(unknown.facts)).not.toContain('planted');
  await expect(unknown.decide({ verdict: 'approve' })).rejects.toThrow(/cannot be approved here/);
  await expect(bare.decide({ verdict: 'deny' })).rejects.toThrow(/dashboard/);
  await unknown.decide({ verdict: 'deny' });
  expect(sent).toEqual([{ id: 'new', decision: 'deny' }]);
});

test('a sender who was let in and not made owner is not reported as owner', async () => {
  const link = fakeLink({
    'channels.pairing.list': () => ({ requests: [KINDS.dm[1]], commandOwnerConfigured: false }),
    'channels.pairing.approve': () => ({ commandOwnerBootstrap: 'unavailable' }),
  });
  const [request] = await listSenders(link, undefined, shared);
  expect((await request.decide({ verdict: 'approve', owner: true })).shortfall).toContain(
    'did not make them',
  );
  expect(await request.decide({ verdict: 'approve' })).toEqual({
    reason: expect.stringContaining('not notified'),
  });
  const owners = { hasOneOn: () => false, add: () => Promise.reject(new Error('The config is read-only.')) };
  const [local] = await listSenders(link, owners, shared);
  expect((await local.decide({ verdict: 'approve', owner: true })).shortfall).toMatch(
    /did not make them.*read-only/,
  );
});

test.each([
  ['question', { secretStoreExisting: { updatedAtMs: 1.8e18 } }],
  ['dm', { metadata: { profile: { toString: 'x' } } }],
])('a %s with %j does not fail its list', async (kind, fields) =>
  expect((await view(kind, fields)).title).not.toContain('cannot read'),
);

test('rows that share an id cannot be approved, since the answer could go to either', async () => {
  const rows = ['ls', 'rm notes'].map((command) => ({ id: 'a', expiresAtMs: 1, request: { command } }));
  const requests = await listCommands(replying(rows), String);
  expect(requests).toMatchObject(
    rows.map(({ request }) => ({ detail: request.command, offers: { once: false } })),
  );
  expect(requests[0].key).not.toEqual(requests[1].key);
});

test.each(['device', 'node', 'dm', 'question'])(
  'a reply that is OK and says no decides no %s',
  async (kind) => {
    const [list, least] = KINDS[kind];
    const [request] = await list(least, { ok: false, reason: 'needs a passkey' });
    for (const verdict of ['approve', 'deny'])
      await expect(request.decide({ verdict, answers: [{ picks: [0] }] })).rejects.toThrow(/needs a passkey/);
  },
);
