// Each way that a check or an update can end. The real installer is in channels.real.test.ts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { observable } from '../../../../../common/observable.ts';
import { createRedactor } from '../../../../../common/redact.ts';
import { createAlerts } from '../../../../../main/base/alerts.ts';
import { createInstaller } from '../../../../../main/features/channels/plugins/installer.ts';
import { contentsOf } from '../../../../../main/features/channels/plugins/manifest.ts';
import { pluginProblems } from '../../../../../main/features/channels/plugins/problems.ts';
import { chooseRelease } from '../../../../../main/features/channels/plugins/registry.ts';
import { createPluginUpdates } from '../../../../../main/features/channels/plugins/updates.ts';
import { openLists } from '../../../../../main/openclaw/api/lists.ts';
import { databaseIn, profileOf } from '../../../../../main/openclaw/config/profile.ts';
import { createLock } from '../../../../../main/runtime/lock.ts';
import { createOperations } from '../../../../../main/runtime/operation.ts';
import { writeFile } from '../../../../support/home.ts';
import { scratchHome } from '../../../../support/scratch.ts';
import { TURN } from '../../../../support/turn.ts';

const TOO_NEW = { floor: '>=2027.1.1' };
const RETIRED = `Package subpath './plugin-sdk/channel-runtime' is not defined by "exports"`;

/** `releases` says of each version, the latest last, what it needs, declares, and fails with. */
async function setUp(
  installed,
  releases,
  { methods = { 'plugins.refresh': null }, remote, config = {}, isOfflineOnly } = {},
) {
  const home = await scratchHome();
  vi.useFakeTimers();
  const installPath = join(home.stateDir, 'npm', 'chat');
  const manifestOf = (version) => ({
    id: 'chat',
    channels: ['chat'],
    contracts: { tools: releases[version].tools },
  });
  const health = { state: observable({}), refresh: async () => {} };
  function place(version) {
    const { floor, reason } = releases[version];
    writeFile(join(installPath, 'package.json'), {
      version,
      openclaw: { install: { minHostVersion: floor } },
    });
    writeFile(join(installPath, 'openclaw.plugin.json'), manifestOf(version));
    const accounts = [{ id: 'a', name: 'Ann', state: reason ? 'down' : 'connected', reason }];
    health.state.set({ problem: null, channels: floor ? [] : [{ id: 'chat', label: 'Chat', accounts }] });
  }
  place(installed);
  const installRecords = { chat: { source: 'npm', spec: 'chat', installPath } };
  writeFile(databaseIn(home.stateDir), JSON.stringify(installRecords));
  const installs = [];
  const openclaw = {
    state: observable(null),
    helper: async () => JSON.parse(readFileSync(databaseIn(home.stateDir), 'utf8')),
    async run([, verb, spec]) {
      if (isOfflineOnly && verb === 'update')
        return { code: 1, stdout: '', stderr: 'This operation requires exclusive offline state ownership.' };
      const version = spec.split('@')[1];
      installs.push(version);
      if (releases[version].refusal) return { code: 1, stdout: '', stderr: releases[version].refusal };
      place(version);
      return { code: 0, stdout: '' };
    },
  };
  const all = Object.entries(releases).map(([version, { floor }]) => ({
    version,
    openclaw: { install: { minHostVersion: floor } },
  }));
  const registry = {
    choose: vi.fn(async (_name, tag, host) =>
      chooseRelease({ tags: { latest: all.at(-1).version }, versions: all }, tag, host),
    ),
    preview: async (spec) => contentsOf(manifestOf(spec.split('@')[1]), {}),
  };
  const link = {
    state: observable({ phase: 'connected', version: '2026.9.6', session: 1 }),
    has: (method) => method in methods,
    request: async (method) => methods[method](),
    onEvent: () => () => {},
  };
  const deps = {
    profile: profileOf(home.env),
    config: { ...observable(0), value: () => config },
    openclaw,
    gateway: { link, ...(remote && { target: {} }) },
    redactor: createRedactor(),
    isGatewayServing: () => true,
    profileHome: home.data,
    alerts: createAlerts(),
    lists: openLists(link),
    services: { state: observable([]), statusOf() {} },
    operations: createOperations(createLock(), String),
  };
  const editor = { refuseIfReadOnly() {}, during: (_turn, _paths, task) => task() };
  const updates = createPluginUpdates(deps, health, registry, createInstaller({ ...deps, editor }));
  onTestFinished(() => (updates.stop(), vi.useRealTimers()));
  await vi.advanceTimersByTimeAsync(0);
  return {
    updates,
    registry,
    installs,
    home,
    link,
    row: () => updates.state.get().rows[0],
    problems: () => pluginProblems(updates.state.get(), !remote, true),
    async apply() {
      const outcome = updates.update(TURN, 'chat', (await updates.preview('chat')).version);
      outcome.catch(() => {});
      await vi.advanceTimersByTimeAsync(200_000);
      return outcome;
    },
  };
}

test('the registry is asked only when the person looks, and a recent answer stands unless they ask again', async () => {
  const { updates, registry, row } = await setUp('1.0.0', {
    '1.0.0': {},
    '1.1.0': {},
    '1.2.0-beta.1': {},
    '2.0.0': TOO_NEW,
  });
  await vi.advanceTimersByTimeAsync(48 * 3_600_000);
  expect([registry.choose.mock.calls.length, row().checkedAt]).toEqual([0, null]);
  await Promise.all([updates.check(false), updates.check(false)]);
  expect(registry.choose).toHaveBeenCalledTimes(1);
  expect(row()).toMatchObject({ offer: '1.1.0', withheld: { version: '2.0.0', needs: '>=2027.1.1' } });
  registry.choose.mockRejectedValueOnce(new Error('no \u202eroute'));
  await updates.check(true);
  expect(row()).toMatchObject({ offer: null, checkProblem: 'no ⟨U+202E⟩route' });
  await vi.advanceTimersByTimeAsync(6 * 60_000);
  await updates.check(false);
  expect(row()).toMatchObject({ offer: '1.1.0', checkProblem: null });
});

test('an answer does not outlast the OpenClaw that it was for, and a plugin that works is never taken back', async () => {
  const { updates, link, row } = await setUp('1.1.0', { '1.1.0': {}, '1.0.0': {} });
  await updates.check(false);
  expect(row()).toMatchObject({ offer: null, checkedAt: expect.any(Number) });
  link.state.patch({ version: '2026.10.1', session: 2 });
  await vi.advanceTimersByTimeAsync(0);
  expect(row().checkedAt).toBeNull();
});

test('only a release that was shown is installed, and what it adds is told apart', async () => {
  const { updates, installs, apply } = await setUp('1.0.0', {
    '1.0.0': { tools: ['send'] },
    '1.1.0': { tools: ['send', 'pay'] },
  });
  await expect(updates.update(TURN, 'chat', '1.1.0')).rejects.toThrow(/changed since it was shown/);
  expect((await updates.preview('chat')).added).toEqual([['tools', 'pay']]);
  await expect(updates.update(TURN, 'chat', '--all')).rejects.toThrow(/changed since it was shown/);
  await expect(updates.preview('__proto__')).rejects.toThrow(/No channel plugin/);
  expect([(await apply()).ending, installs]).toEqual(['updated', ['1.1.0']]);
});

test.each([
  ['unchanged', {}, { refusal: 'disk full' }, ['1.1.0'], /^disk full$/, []],
  ['restored', {}, { reason: 'boom' }, ['1.1.0', '1.0.0'], /^Ann did not connect again. boom$/, []],
  [
    'stranded',
    { refusal: 'gone' },
    { reason: 'boom' },
    ['1.1.0', '1.0.0'],
    /boom Reinstalling.*gone/,
    ['channel-plugin:chat'],
  ],
])('a failed update ends %s', async (ending, old, next, tried, cause, ids) => {
  const { apply, installs, problems } = await setUp('1.0.0', { '1.0.0': old, '1.1.0': next });
  expect(await apply()).toMatchObject({ ending, cause: expect.stringMatching(cause) });
  expect([installs, problems().map(({ id }) => id)]).toEqual([tried, ids]);
});

test.each([
  ['updated', {}, ['1.1.0']],
  ['restored', { reason: 'boom' }, ['1.1.0', '1.0.0']],
])(
  'where “plugins update” may not run beside a gateway, an update still ends %s',
  async (ending, next, tried) => {
    const { apply, installs, row } = await setUp(
      '1.0.0',
      { '1.0.0': {}, '1.1.0': next },
      { isOfflineOnly: true },
    );
    expect([(await apply()).ending, installs, row().version]).toEqual([ending, tried, tried.at(-1)]);
  },
);

test('records in PostgreSQL are said to be out of sight, and an update of OpenClaw is warned', async () => {
  const config = { database: { engine: 'postgres' } };
  const { updates, problems } = await setUp('1.0.0', { '1.0.0': {} }, { config });
  expect(problems()).toMatchObject([
    { severity: 'advice', cause: expect.stringContaining('database server') },
  ]);
  expect((await updates.compatiblePluginsFor('2026.12.1')).warnings).toEqual([
    expect.stringContaining('database server'),
  ]);
});

test.each([
  [
    'too new',
    '2.0.0',
    { '1.0.0': {}, '2.0.0': TOO_NEW },
    '1.0.0',
    /needs OpenClaw >=2027.1.1, but you have 2026.9.6/,
  ],
  [
    'too old',
    '1.0.0',
    { '1.0.0': { reason: RETIRED }, '2.0.0': {} },
    '2.0.0',
    /a different version of OpenClaw/,
  ],
])(
  'a plugin that is %s is a problem until a release that fits is in',
  async (_how, installed, releases, fitting, cause) => {
    const { apply, problems, row } = await setUp(installed, releases);
    expect(problems()).toMatchObject([
      {
        severity: 'attention',
        cause: expect.stringMatching(cause),
        fix: { command: { name: 'repairPlugin' } },
      },
    ]);
    expect([(await apply()).ending, row().version, problems()]).toEqual(['updated', fitting, []]);
  },
);

test('with no release that fits, the problem says so and stops offering one', async () => {
  const { apply, problems } = await setUp('2.0.0', { '2.0.0': TOO_NEW });
  await expect(apply()).rejects.toThrow(/no other version/);
  expect(problems()).toMatchObject([
    { cause: expect.stringContaining('no other version'), fix: { command: { name: 'open' } } },
  ]);
});

test('a gateway that cannot reload plugins gets the command to run', async () => {
  const { apply, problems, installs } = await setUp(
    '2.0.0',
    { '1.0.0': {}, '2.0.0': TOO_NEW },
    { methods: {} },
  );
  await expect(apply()).rejects.toThrow(/only at startup/);
  expect([problems()[0].nextStep, installs]).toEqual([
    expect.stringContaining('plugins update chat@1.0.0'),
    [],
  ]);
});

test('a gateway elsewhere is asked only when the person looks, and this computer’s plugins are not its', async () => {
  const list = vi.fn(() => ({
    plugins: [
      { id: 'far', version: '3.0.0', origin: 'global', enabled: true, channelIds: ['far'] },
      { id: 'telegram', origin: 'bundled', enabled: true, channelIds: ['telegram'] },
    ],
    diagnostics: [
      {
        pluginId: 'new',
        message: 'plugin requires OpenClaw >=2027.1.1, but this host is 2026.9.6; skipping load',
      },
    ],
  }));
  const { updates, registry, problems } = await setUp(
    '1.0.0',
    { '1.0.0': {} },
    { remote: true, methods: { 'plugins.list': list } },
  );
  expect(list).not.toHaveBeenCalled();
  await updates.check(false);
  expect(updates.state.get().rows).toMatchObject([
    { id: 'far', version: '3.0.0', source: 'remote' },
    { id: 'new' },
  ]);
  expect(problems()).toMatchObject([
    { id: 'channel-plugin:new', nextStep: expect.stringContaining('gateway’s computer') },
  ]);
  expect(registry.choose).not.toHaveBeenCalled();
});

test('for an update of OpenClaw, the spare is the newest release that accepts it, and nothing is installed', async () => {
  const { updates, installs } = await setUp('1.0.0', {
    '1.0.0': {},
    '1.1.0': {},
    '2.0.0': { ...TOO_NEW, tools: ['pay'] },
  });
  const spare = { id: 'chat', package: 'chat' };
  expect(await updates.compatiblePluginsFor('2026.10.1')).toMatchObject({
    spares: [{ ...spare, version: '1.1.0', added: [] }],
    warnings: [],
  });
  expect((await updates.compatiblePluginsFor('2027.1.1')).spares).toMatchObject([
    { ...spare, version: '2.0.0', added: [['tools', 'pay']] },
  ]);
  expect(installs).toEqual([]);
});

test('a spare that could not be looked for is a warning, with the cause', async () => {
  const { updates, registry, home } = await setUp('1.0.0', { '1.0.0': {}, '1.1.0': {} });
  const warns = async (words) =>
    expect(await updates.compatiblePluginsFor('2026.10.1')).toEqual({
      spares: [],
      warnings: [expect.stringMatching(words)],
    });
  registry.choose.mockRejectedValueOnce(new Error('no route'));
  await warns(/the chat plugin.*no route/);
  registry.preview = async () => contentsOf({ id: 'other' }, {});
  await warns(/a different plugin id/);
  writeFile(databaseIn(home.stateDir), 'false');
  await warns(/could not be listed.*is damaged/);
});
