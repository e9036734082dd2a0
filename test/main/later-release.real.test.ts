// The real gateway, made to look like releases that nobody has seen. Each costs at most the row that cannot be read.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sha256 } from '../../main/base/files.ts';
import { abortWork } from '../../main/features/gateway/abort-work.ts';
import { listRunningSessions } from '../../main/openclaw/api/sessions.ts';
import { isTree } from '../../main/base/json.ts';
import { differences, newFindings, recorded } from '../contract/findings.ts';
import { findFields, findMethods } from '../contract/gateway.ts';
import { findTables } from '../contract/tables.ts';
import { rowsOf } from '../support/access.ts';
import { configApplied, connectOperator, linkTo } from '../support/clients.ts';
import { startCore } from '../support/core.ts';
import { DECLARED } from '../support/declared.ts';
import { startBus, startNotifications } from '../support/desktop.ts';
import { LAST_CALLS, exercise } from '../support/exercise.ts';
import { SCHEMAS, edited, laterRelease, placesIn } from '../support/later-replies.ts';
import { startHangingRun, startLivedIn } from '../support/lived-in.ts';
import { startProxy } from '../support/proxy.ts';

const SEED = 26;
const METHODS = DECLARED.methods.map(({ name }) => name);
const replies = {};
let gateway, notes, usual;

/** With a Clawtray that has never run before, once it has read everything. */
async function behindProxy(options, use = () => {}) {
  const { home } = gateway;
  const proxy = await startProxy(home, options);
  const own = { CLAWTRAY_HOME: join(home.folder, randomUUID()), OPENCLAW_GATEWAY_PORT: String(proxy.port) };
  const core = startCore({ env: { ...home.env, ...own } });
  try {
    await core.service('gateway', 'running');
    await core.call('refreshUsage');
    const { rows, problems: gaps } = await core.call('readAccess');
    const { problems, inbox } = await core.until(
      (now) => !now.problems.some(({ passing }) => passing) && now,
    );
    await use(core);
    return { problems: problems.map(({ id }) => id), gaps, requests: inbox.items, rows };
  } finally {
    await core.quit();
    proxy.close();
  }
}

const beyond = (all, known) => all.filter((one) => !known.includes(one));
const idsOf = (rows) => rows.map(({ id }) => id);

beforeAll(async () => {
  gateway = await startLivedIn();
  await startBus(gateway.home);
  notes = await startNotifications(gateway.home);
  expect([...gateway.failures, ...(await exercise(gateway.operator, replies))]).toEqual([]);
  usual = await behindProxy({});
});

afterAll(() => (notes?.stop(), gateway?.close()));

describe('behind a proxy', () => {
  test('as it is, the gateway has something of each kind', () => {
    const kindsOf = (all) => [...new Set(all.map(({ kind }) => kind))].toSorted();
    expect(kindsOf(usual.requests)).toEqual(['device', 'dm', 'exec', 'node', 'plugin', 'question']);
    expect(kindsOf(usual.rows)).toEqual(['command', 'device', 'job', 'node', 'policy', 'sender']);
    expect(usual.problems).not.toContain('gateway-lacks-methods');
  });

  test('new fields, rows and values raise no problem, and lose no request and no grant', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 10, max: 90 }), async (salt, percent) => {
        const isChosen = (key) => parseInt(sha256(`${salt} ${key}`).slice(0, 6), 16) % 100 < percent;
        const { problems, gaps, requests, rows } = await behindProxy({ change: laterRelease(isChosen) });
        expect([beyond(problems, usual.problems), gaps]).toEqual([[], []]);
        expect(requests.length).toBeGreaterThanOrEqual(usual.requests.length);
        expect(beyond(idsOf(usual.rows), idsOf(rows))).toEqual([]);
      }),
      { seed: SEED, numRuns: 5, endOnFailure: true },
    ));

  test('with every one of them, each new row is named, and no request is approved by one click', async () => {
    const { problems, requests, rows } = await behindProxy({ change: laterRelease(() => true) });
    const named = (all) =>
      all.flatMap((one) => /Hologram in ([\w.]*\w)/.exec(JSON.stringify(one))?.[1] ?? []);
    expect(beyond(problems, usual.problems)).toEqual([]);
    expect(requests.filter(({ review }) => !review)).toEqual([]);
    expect([...new Set(named(requests))].toSorted()).toEqual([
      'channels.pairing.list',
      'device.pair.list',
      'exec.approval.list',
      'node.pair.list',
      'openclaw.approval.list',
      'plugin.approval.list',
      'question.list',
    ]);
    expect(named(rows).toSorted()).toEqual([
      'cron.list',
      'device.pair.list',
      'exec.approval.grants.list',
      'node.pair.list',
      'sessions.list',
    ]);
  });

  test('a method that is gone is no outage, whether or not the hello says so', () =>
    fc.assert(
      fc.asyncProperty(fc.subarray(METHODS), fc.subarray(METHODS), async (hidden, refused) => {
        const { problems, gaps, requests } = await behindProxy({ hidden, refused });
        const isGone = (method) => hidden.includes(method) || refused.includes(method);
        expect([beyond(problems, [...usual.problems, 'gateway-lacks-methods']), gaps]).toEqual([[], []]);
        expect(requests.some(({ kind }) => kind === 'exec')).toBe(!isGone('exec.approval.list'));
        if (requests.length < usual.requests.length) expect(problems).toContain('gateway-lacks-methods');
      }),
      {
        seed: SEED,
        numRuns: 5,
        endOnFailure: true,
        examples: [
          [METHODS, []],
          [[], METHODS],
        ],
      },
    ));

  test('Stop everything does not take a method that is gone for a success', async () => {
    await behindProxy({ refused: ['tasks.list', 'sessions.abort'] }, (core) =>
      expect(core.call('stopEverything')).rejects.toThrow(/cannot list or stop commands/),
    );
  });

  test('the check of a release names what is gone or changed, and nothing else', async () => {
    const change = (name, payload) =>
      JSON.parse(JSON.stringify(payload), (_key, part) => {
        if (name === 'cron.list' && part?.schedule) return { ...part, enabled: 'yes' };
        if (name === 'node.pair.list' && part?.requestId) return { ...part, sudo: true };
        if (name === 'sessions.list' && part?.key) return { ...part, permissionMode: undefined };
        return part;
      });
    const proxy = await startProxy(gateway.home, { change, hidden: ['tasks.list'] });
    const client = await connectOperator({ ...gateway.home, port: proxy.port });
    const [found, later] = [newFindings(), { ...replies, 'tasks.list': [] }];
    for (const method of ['cron.list', 'node.pair.list', 'sessions.list'])
      later[method] = replies[method].map((reply) => change(method, reply));
    await findMethods(client, found);
    client.stop();
    proxy.close();
    findFields(later, gateway.events, found);
    findTables(gateway.home, found);
    const expected = recorded().filter((fact) =>
      /^(method|parameter|event) |^field (\w+|node.pair)\.list /.test(fact),
    );
    expect(differences(found, expected).toSorted()).toEqual([
      ['field cron.list jobs[].enabled', 'is "yes"'],
      ['field node.pair.list sudo', 'is new, so such a request opens for review'],
      ['field sessions.list sessions[].permissionMode', 'is gone'],
      ['method tasks.list', 'is gone'],
    ]);
    // Otherwise `npm run contract -- --record`.
    const isOfHello = (fact) => /^(method|parameter|event|table|column) /.test(fact);
    expect(beyond([...found.facts].filter(isOfHello), recorded())).toEqual([]);
  });
});

test('archived conversations and each agent’s global one are listed, revoked and stopped', async () => {
  const { home, operator, model } = gateway;
  const ask = (method, params) => operator.request(method, params, { timeoutMs: 120_000 });
  Object.assign(home.config, JSON.parse(readFileSync(home.configPath, 'utf8')));
  const { hash } = await ask('config.get', {});
  home.edit((config) => {
    config.agents = { ...config.agents, ownership: 'explicit', entries: { main: {}, work: {} } };
    config.bindings = [{ agentId: 'main', match: { channel: 'telegram' } }];
  });
  await configApplied(ask, hash);
  await ask('sessions.patch', { key: 'agent:main:failed', permissionMode: 'full' });
  const { sessionId } = (await ask('sessions.list', {})).sessions.find(
    ({ key }) => key === 'agent:main:failed',
  );
  await ask('sessions.patch', { key: 'agent:main:failed', archived: true, expectedSessionId: sessionId });
  for (const agentId of ['main', 'work'])
    await ask('sessions.patch', { key: 'global', agentId, permissionMode: 'full' });
  await startHangingRun(ask, model, { sessionKey: 'global', agentId: 'main' });
  // They share a queue, so this one waits.
  await ask('agent', {
    sessionKey: 'global',
    agentId: 'work',
    message: 'Please hang',
    idempotencyKey: randomUUID(),
  });

  const link = linkTo(operator);
  const running = async () =>
    (await listRunningSessions(link)).rows.map(({ key, agentId }) => `${key} ${agentId}`);
  expect(await running()).toEqual(expect.arrayContaining(['global main', 'global work']));
  await abortWork(link);
  await expect.poll(running).toEqual([]);

  await behindProxy({}, async (core) => {
    const loose = async () =>
      (await rowsOf(core, 'policy')).filter(({ title }) => /failed|global/.test(title));
    expect((await loose()).map(({ detail }) => detail).toSorted()).toEqual([
      expect.stringMatching(/^agent:main:failed .* The conversation is archived/),
      expect.stringMatching(/^global \(work\) has/),
      expect.stringMatching(/^global has/),
    ]);
    for (const { id } of await loose()) await core.call('revokeAccess', { id });
    expect(await loose()).toEqual([]);
  });
});

describe('every reply that is read', () => {
  /** No release that can be installed has these methods. Their shapes are from OpenClaw's source. */
  const UNRELEASED = {
    'sessions.processes.list': [
      { sessionId: 's', processes: [{ processId: 'p', instanceId: 'i', status: 'running' }] },
    ],
    'sessions.processes.stop': [{ requested: true }],
    'openclawId.people': [{ linked: true, members: [{ accountId: 'a' }], invites: [{ inviteId: 'i' }] }],
    'mcp-relay.grants': [{ grants: [{ grantId: 'g', ceiling: ['operator.read'] }] }],
  };
  const READ = DECLARED.methods.filter(({ reply }) => reply).map(({ name }) => name);
  const EVENTS = ['event:agent', 'event:chat', 'event:cron', 'event:health', 'event:sessions.changed'];

  beforeAll(async () => {
    expect(await exercise(gateway.operator, replies, LAST_CALLS)).toEqual([]);
    for (const { event, payload } of gateway.events)
      if (SCHEMAS.get(`event:${event}`)?.safeParse(payload).success)
        (replies[`event:${event}`] ??= []).push(payload);
  });

  /** Whether all that `small` says is in `big`. The list of agents' ids is given whole or not at all. */
  function contains(big, small) {
    if (Array.isArray(small))
      return Array.isArray(big) && small.every((item) => big.some((other) => contains(other, item)));
    if (!isTree(small)) return isDeepStrictEqual(big, small);
    return isTree(big) && Object.keys(small).every((key) => contains(big[key], small[key]));
  }

  test.each([...READ, ...EVENTS])('%s', (name) => {
    const read = (value) => SCHEMAS.get(name).parse(value);
    const samples = (replies[name] ?? UNRELEASED[name])
      .slice(0, 6)
      .map((reply) => [reply, placesIn(name, reply)]);
    const any = fc.jsonValue({ maxDepth: 2 });
    const somewhere = fc
      .constantFrom(...samples)
      .chain(([reply, places]) => fc.tuple(fc.constant(reply), fc.constantFrom(...places)));

    function costsNothingElse([reply, { path, value, isRecord, isRows }], novel, word) {
      const change = (edit) => read(edited(reply, path, edit));
      const depth = path.findIndex((key) => typeof key === 'number');
      const withoutRow =
        depth < 0 ? reply : edited(reply, path.slice(0, depth + 1), (list, at) => list.splice(at, 1));
      const keeps = (after, before) => expect(contains(after, read(before))).toBe(true);
      if (isRecord)
        keeps(
          change((parent, key) => (parent[key][`new${word}`] = novel)),
          reply,
        );
      if (isRows)
        keeps(
          change((parent, key) => parent[key].unshift(novel)),
          withoutRow,
        );
      if (depth >= 0)
        keeps(
          change((parent, key) => (parent[key] = novel)),
          withoutRow,
        );
      else if (typeof value === 'string')
        expect(() => change((parent, key) => (parent[key] = word))).not.toThrow();
    }

    const examples = samples.flatMap(([reply, places]) =>
      places
        .filter(({ isRecord, isRows }) => isRecord || isRows)
        .slice(0, 40)
        .map((place) => [[reply, place], { kind: 'hologram' }, 'hologram']),
    );
    fc.assert(fc.property(somewhere, any, fc.string(), costsNothingElse), {
      seed: SEED,
      numRuns: examples.length + 150,
      examples,
    });
  });
});
