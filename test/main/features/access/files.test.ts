// Grants in the config and in files, with no gateway running.
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { makeDatabase, rowOf, rowsOf } from '../../../support/access.ts';
import { startCore } from '../../../support/core.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

// A throwaway home does not keep macOS and Windows from the person's own keychain.
vi.mock('../../../../native/keychain/secret-service.ts', async (original) => ({
  ...(await original()),
  keyringFault: async () => 'missing',
}));

async function setUp(fields = {}) {
  const home = await scratchHome();
  home.env.OPENCLAW_BIN = join(home.folder, 'none');
  home.edit((config) => Object.assign(config, fields));
  const json = (file) => JSON.parse(readFileSync(file, 'utf8'));
  async function start() {
    const core = startCore(home);
    onTestFinished(() => core.quit());
    await core.call('readAccess');
    const revoke = async (pattern) => core.call('revokeAccess', { id: (await rowOf(core, pattern)).id });
    const titles = async (kind) => (await rowsOf(core, kind)).map(({ title }) => title).toSorted();
    return { ...core, revoke, titles };
  }
  const record = join(home.data, 'profiles', profileOf(home.env).key, 'access.json');
  return { home, start, json, record, credentials: join(home.stateDir, 'credentials') };
}

test('a release that is too old is told to update, and its unused tables are not taken for nobody', async () => {
  const { home, start, credentials } = await setUp();
  writeFile(join(home.folder, 'release', 'package.json'), { version: '2026.7.35' });
  home.env.OPENCLAW_BIN = writeFile(join(home.folder, 'release', 'openclaw.mjs'), '');
  home.settings({ attachOnly: true });
  makeDatabase(home).close();
  writeFile(join(credentials, 'telegram-default-allowFrom.json'), { version: 1, allowFrom: ['101'] });
  const core = await start();
  const { rows, problems } = await core.call('listAccess');
  expect([rows, problems]).toEqual([[], expect.arrayContaining([expect.stringContaining('too old')])]);
  expect((await core.snapshot()).problems).toContainEqual(
    expect.objectContaining({
      id: 'openclaw-too-old',
      severity: 'attention',
      nextStep: expect.stringContaining('clawtray update'),
    }),
  );
});

test('any one sender can be made owner, beside owners that Clawtray cannot read or has not been shown', async () => {
  const odd = { channel: 'slack', id: 'U3' };
  const { home, start, json } = await setUp({
    channels: { discord: { allowFrom: ['7', '*', '@nick', 'discord:8'] } },
    commands: { ownerAllowFrom: [odd] },
    tools: { exec: { mode: 'ask' } },
  });
  makeDatabase(home).close();
  const core = await start();
  const mayOwn = async () => (await rowsOf(core)).filter((row) => row.mayOwn);
  const fix = async () =>
    (await core.snapshot()).problems.find(({ id }) => id === 'no-approver:discord')?.fix;
  expect((await mayOwn()).map(({ title }) => title).toSorted()).toEqual(['7', 'discord:8']);
  expect((await fix()).label).toBe('Choose an owner…');

  home.edit((config) => config.commands.ownerAllowFrom.push('irc:stranger'));
  await rowOf(core, /stranger/);
  await core.call('makeOwner', { id: (await rowOf(core, /discord:8/)).id });
  expect(json(home.configPath).commands.ownerAllowFrom).toEqual([odd, 'irc:stranger', 'discord:8']);
  expect((await mayOwn()).map(({ title }) => title)).toEqual(['7']);
  expect((await rowsOf(core)).filter(({ isNew }) => isNew)).toMatchObject([{ title: 'irc:stranger' }]);

  const { name, args } = (await fix()).command;
  await core.call(name, args);
  expect([json(home.configPath).channels.discord.execApprovals, await fix()]).toEqual([
    { enabled: 'auto' },
    undefined,
  ]);
});

test('a grant that goes with Clawtray’s own change to the config is known as that, and no other is', async () => {
  const { home, start } = await setUp({ channels: { telegram: { allowFrom: ['1', '2'] } } });
  const core = await start();
  const removed = async () =>
    (await core.call('readAccess')).removals.map(({ title, isOwnEdit }) => [title, isOwnEdit]);
  home.edit((config) => (config.channels.telegram.allowFrom = ['1', '3']));
  await rowOf(core, /^3$/);
  const { revision } = await core.until(({ drift }) => drift.changes.length && drift);
  await core.call('revertDrift', { revision });
  expect(await removed()).toEqual([
    ['3', true],
    ['2', undefined],
  ]);
});

test('every list of the config is found, by channel and account', async () => {
  const { start } = await setUp({
    accessGroups: { team: { type: 'message.senders', members: { telegram: ['5', '6'] } } },
    channels: {
      telegram: {
        allowFrom: [1, '1', 'accessGroup:team'],
        groups: { '-100': { allowFrom: ['2'] } },
        accounts: { work: { groupAllowFrom: ['3\u202e'] } },
      },
      discord: { dm: { allowFrom: ['*'] }, guilds: { g: { users: ['4'] } } },
    },
  });
  const rows = await rowsOf(await start(), 'sender');
  expect(rows.map(({ group, title, revocable }) => `${group}: ${title} ${revocable}`).toSorted()).toEqual([
    'Discord: 4 false',
    'Discord: Anyone true',
    'Telegram, account work: 3⟨U+202E⟩ false',
    'Telegram: 1 true',
    'Telegram: 2 false',
    'Telegram: accessGroup:team true',
  ]);
  expect(rows.find(({ title }) => title.endsWith('team')).detail).toContain('telegram:5, telegram:6');
  expect(rows.find(({ title }) => title === '2').howToRevoke).toContain('could let more people in');
});

test.each([
  [{ dmPolicy: 'pairing', allowFrom: [7, '7', '8'] }, /^7$/, { dmPolicy: 'pairing', allowFrom: ['8'] }],
  [{ dmPolicy: 'open', allowFrom: ['*', '8'] }, /Anyone/, { dmPolicy: 'pairing', allowFrom: ['8'] }],
  [{ dmPolicy: 'allowlist', allowFrom: ['7'] }, /^7$/, { dmPolicy: 'disabled', allowFrom: [] }],
  [{ dm: { policy: 'open', allowFrom: ['*'] } }, /Anyone/, { dm: { policy: 'pairing', allowFrom: [] } }],
  [
    { allowFrom: ['7'], accounts: { a: { dmPolicy: 'allowlist' }, b: {} } },
    /^7$/,
    { allowFrom: [], accounts: { a: { dmPolicy: 'disabled' }, b: {} } },
  ],
  [
    { dmPolicy: 'allowlist', allowFrom: ['8'], accounts: { a: { allowFrom: ['7'] } } },
    /^7$/,
    { dmPolicy: 'allowlist', allowFrom: ['8'], accounts: { a: { allowFrom: [], dmPolicy: 'disabled' } } },
  ],
  [
    { allowFrom: ['7'], groups: { '-1': {} } },
    /^7$/,
    { allowFrom: [], groups: { '-1': {} }, groupPolicy: 'disabled' },
  ],
  [
    { allowFrom: ['7'], groupAllowFrom: ['8'], groups: { '-1': {} } },
    /^7$/,
    { allowFrom: [], groupAllowFrom: ['8'], groups: { '-1': {} } },
  ],
  [
    { allowFrom: ['7'], accounts: { a: { groups: { '-1': {} } } } },
    /^7$/,
    { allowFrom: [], accounts: { a: { groups: { '-1': {} }, groupPolicy: 'disabled' } } },
  ],
  [
    { dmPolicy: 'allowlist', allowFrom: ['7'], groups: { '-1': {} }, accounts: { a: { allowFrom: ['8'] } } },
    /^7$/,
    {
      dmPolicy: 'disabled',
      groupPolicy: 'disabled',
      allowFrom: [],
      groups: { '-1': {} },
      accounts: { a: { allowFrom: ['8'], dmPolicy: 'allowlist', groupPolicy: 'allowlist' } },
    },
  ],
  [{ groupPolicy: 'open' }, /Anyone in the channel’s groups/, { groupPolicy: 'disabled' }],
  [
    { groups: { '-1': {} } },
    /Anyone in the channel’s groups/,
    { groups: { '-1': {} }, groupPolicy: 'disabled' },
  ],
])('revoking in %j leaves a config that lets nobody new in', async (telegram, who, after) => {
  const { home, start, json } = await setUp({ channels: { telegram } });
  const core = await start();
  await core.revoke(who);
  expect(json(home.configPath).channels.telegram).toEqual(after);
  expect(await core.titles('sender')).not.toContain('Anyone in the channel’s groups');
  expect((await core.snapshot()).drift.state).toBe('clean');
});

test('a sender added to the config is new until the change is kept there, also across a restart', async () => {
  const { home, start } = await setUp({ channels: { telegram: { allowFrom: ['1'] } } });
  await (await start()).quit();
  home.edit(({ channels }) => channels.telegram.allowFrom.push('2'));
  const core = await start();
  expect(await rowOf(core, /^2$/)).toMatchObject({ isNew: true });
  const { problems, drift } = await core.snapshot();
  expect(problems.filter(({ id }) => id.startsWith('access-new'))).toEqual([]);
  await core.call('acceptDrift', { revision: drift.revision });
  await core.until(({ access }) => access.newCount === 0);
});

test('WeChat’s list is followed, and is never emptied into letting everyone in', async () => {
  const { home, start, json, credentials } = await setUp();
  const folder = join(home.stateDir, 'openclaw-weixin');
  writeFile(join(folder, 'accounts.json'), ['bot', 'old']);
  writeFile(join(folder, 'accounts', 'bot.json'), { token: 'planted', userId: 'me' });
  writeFile(join(folder, 'accounts', 'old.json'), { token: 'planted' });
  const core = await start();
  expect(await core.titles('sender')).toEqual(['Anyone', 'me']);

  const file = writeFile(join(credentials, 'openclaw-weixin-bot-allowFrom.json'), {
    allowFrom: ['me', 'you'],
    note: 'kept',
  });
  expect(await rowOf(core, /you/)).toMatchObject({ isNew: true, group: 'WeChat, account bot' });
  chmodSync(file, 0o400);
  await expect(core.revoke(/you/)).rejects.toThrow(/read-only/);
  chmodSync(file, 0o640);
  const { mode } = statSync(file);
  await core.revoke(/you/);
  expect([json(file), statSync(file).mode]).toEqual([{ allowFrom: ['me'], note: 'kept' }, mode]);
  for (const last of [/me/, /Anyone/]) await expect(core.revoke(last)).rejects.toThrow(/Stop the account/);

  writeFileSync(file, '{"allowFrom": ["planted');
  const problem = await core.until(({ problems }) => problems.find(({ id }) => id === 'access-unreadable'));
  expect(problem.cause).toMatch(/allowFrom.json cannot be read \(not valid JSON/);
});

test('a database that turns unreadable is a problem, and what it held is neither removed nor new afterwards', async () => {
  const { home, start } = await setUp();
  const database = makeDatabase(home);
  database.allow(1);
  database.close();
  const core = await start();
  const sound = readFileSync(database.file);
  writeFileSync(database.file, Buffer.alloc(sound.length, 'x'));
  const problem = await core.until(({ problems }) => problems.find(({ id }) => id === 'access-unreadable'));
  expect(problem.cause).toContain('database is damaged');
  expect(await core.titles('sender')).toEqual(['1']);
  writeFileSync(database.file, sound);
  await core.until(({ problems }) => !problems.some(({ id }) => id.startsWith('access')));
  expect((await core.call('listAccess')).removals).toEqual([]);
});

test.each([['{"defaults": '], [{ agents: [] }]])(
  'the exec approvals %j are a problem, and no policy is claimed',
  async (document) => {
    const { home, start } = await setUp();
    const database = makeDatabase(home);
    database.setApprovals(document);
    database.close();
    const { rows, problems } = await (await start()).call('listAccess');
    expect([rows, problems.join()]).toEqual([[], expect.stringContaining('command policy is damaged')]);
  },
);

const ASKING = { security: 'allowlist', ask: 'on-miss', askFallback: 'deny' };

test.each([
  [{ defaults: { ...ASKING, security: 'trusted' } }, {}, 'security "trusted"'],
  [{ defaults: { ...ASKING, ask: { after: 3 } } }, {}, 'ask {"after":3}'],
  [{ defaults: ASKING, agents: { '*': { askFallback: 'later' } } }, {}, 'askFallback "later"'],
  [{ defaults: ASKING, version: 2 }, {}, 'version 2'],
  [
    { defaults: { security: 'deny' } },
    { tools: { exec: { mode: 'supervised' } } },
    'tools.exec.mode "supervised"',
  ],
])(
  'the policy %j with the config %j is not called safe, and is no problem',
  async (document, config, named) => {
    const { home, start } = await setUp(config);
    const database = makeDatabase(home);
    database.setApprovals(document);
    database.close();
    const core = await start();
    expect(await rowsOf(core, 'policy')).toMatchObject([
      {
        title: expect.stringContaining('cannot tell'),
        detail: expect.stringContaining(named),
        unasked: true,
      },
    ]);
    expect((await core.snapshot()).problems.filter(({ id }) => id.startsWith('access'))).toEqual([]);
  },
);

test('an allowlist entry of a new kind is a row of its own, and costs no other', async () => {
  const { home, start } = await setUp();
  const database = makeDatabase(home);
  const allowlist = [
    { kind: 'skill', name: 'deploy' },
    { pattern: '/bin/ls', later: true },
  ];
  database.setApprovals({ defaults: ASKING, agents: { main: { allowlist, mcpTools: { all: true } } } });
  database.close();
  const core = await start();
  expect([await core.titles('command'), await core.titles('policy')]).toEqual([
    ['/bin/ls', '?', 'deploy'],
    ['You are asked before commands run'],
  ]);
});

test.each([
  ['is in PostgreSQL', { database: { engine: 'postgres' } }, '', /PostgreSQL/],
  ['has no table for them that we know', {}, 'DROP TABLE channel_pairing_allow_entries', /cannot read/],
])('where the state %s, Access says that it cannot list senders', async (_name, config, change, why) => {
  const { home, start } = await setUp(config);
  const database = makeDatabase(home);
  database.allow(1);
  database.exec(change);
  database.close();
  const core = await start();
  expect(await rowsOf(core, 'sender')).toMatchObject([
    {
      title: 'Other approved senders cannot be listed',
      detail: expect.stringMatching(why),
      revocable: false,
    },
  ]);
  const ids = (await core.snapshot()).problems.map(({ id }) => id);
  expect([ids.includes('access-unreadable'), ids.includes('state-in-postgres')]).toEqual([false, !change]);
});

test('an agent that may change OpenClaw’s settings unasked is listed, and revoked', async () => {
  const may = (autoApproveChanges) => ({ tools: { openclaw: { autoApproveChanges } } });
  const { home, start, json } = await setUp({
    agents: { entries: { ops: may(true), kids: may(false), main: {} } },
  });
  const core = await start();
  expect(await core.titles('policy')).toEqual([
    'The agent ops may change OpenClaw’s settings without asking',
  ]);
  await core.revoke(/ops may change/);
  expect(json(home.configPath).agents.entries.ops).toEqual(may(false));
});

test('secrets in a command, and the token of the approvals’ socket, are neither shown nor recorded', async () => {
  const { home, start, record } = await setUp();
  const database = makeDatabase(home);
  const allowlist = [
    {
      pattern: `/bin/deploy --token=planted-one`,
      lastUsedCommand: `curl -u ${home.token} --password planted-two`,
    },
    { pattern: '=command:0123456789abcdef', commandText: 'a harmless lie' },
  ];
  database.setApprovals({ socket: { token: 'planted-socket' }, agents: { default: { allowlist } } });
  database.close();
  const core = await start();
  expect(await core.titles('command')).toEqual(['/bin/deploy --token=••••', '=command:0123456789abcdef']);
  await expect.poll(() => existsSync(record)).toBe(true);
  expect(JSON.stringify(await core.call('listAccess')) + readFileSync(record)).not.toContain('planted');
});

test('after its record is lost, what is there is new and not a silent first launch', async () => {
  const { home, start, record } = await setUp();
  const database = makeDatabase(home);
  database.allow(1);
  database.close();
  writeFile(record, '{"version": 1, "entries": [');
  const core = await start();
  expect(await rowsOf(core, 'sender')).toMatchObject([{ isNew: true }]);
  await core.call('keepAccess');
  await core.quit();
  expect((await (await start()).snapshot()).access.newCount).toBe(0);
});
