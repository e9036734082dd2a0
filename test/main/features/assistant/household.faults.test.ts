// A real gateway with three agents, whose messages and jobs come to nothing in ways that it does not all announce.
import { readFileSync, renameSync, rmSync, symlinkSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { isFault } from '../../../../common/problems.ts';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { cli } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { expectFault } from '../../../support/faults.ts';
import { writeFile } from '../../../support/home.ts';
import { HOOK_TOKEN, PEOPLE, makeHousehold } from '../../../support/household.ts';
import { waitFor } from '../../../support/wait.ts';

const PRIVATE = 'planted-private-words';
const WEEKLY = { kind: 'every', everyMs: 7 * 24 * 3600_000 };
let house, home, telegram, notes, core, operator, closeControl, answer;

const fault = (name) => expectFault(name, core, notes);
const ask = (method, params = {}) => operator.request(method, params, { timeoutMs: 120_000 });
const check = async (...flags) => (await cli(home, ['check', '--json', ...flags])).json();
const listed = async () => (await core.call('listRuns')).runs;
const problem = (id) => core.until(({ problems }) => problems.find((one) => one.id === id));
const faults = async () => (await core.snapshot()).problems.filter(isFault);

/** Resolves to the entry that `cause` leads to, once that is as `wanted`. */
async function runOf(cause, wanted = ({ outcome }) => outcome !== 'running') {
  const before = new Set((await listed()).map(({ id }) => id));
  await cause();
  return waitFor(async () => (await listed()).find((run) => !before.has(run.id) && wanted(run)));
}

/** Through to the gateway's reply in the chat, or the error in sending it. */
const write = (agent, words = PRIVATE) =>
  runOf(
    () => house.write(agent, words),
    (run) => run.agent === agent && run.delivered !== undefined,
  );

const say = (sessionKey, message = 'Hello') =>
  runOf(() => ask('chat.send', { sessionKey, message, idempotencyKey: crypto.randomUUID() }));

const addJob = (name, fields) =>
  ask('cron.add', {
    name,
    agentId: 'personal',
    schedule: WEEKLY,
    sessionTarget: 'isolated',
    payload: { kind: 'agentTurn', message: PRIVATE },
    delivery: { mode: 'announce', channel: 'telegram', to: '1001' },
    ...fields,
  });

const runJob = ({ id }) =>
  runOf(
    () => ask('cron.run', { id, mode: 'force' }),
    ({ job, outcome }) => job === id && outcome !== 'running',
  ).then((run) => waitFor(async () => !(await ask('cron.get', { id })).state.runningAtMs && run));

async function edit(change) {
  const applied = async () => (await ask('config.get')).appliedConfigHash;
  const before = await applied();
  home.edit(change);
  await waitFor(async () => (await applied()) !== before);
  await core.call('readAssistant');
}

/** Has the model call those tools in turn, and then say `text`. */
function useTools(calls, text = 'OK') {
  const left = [...calls];
  answer = ({ tools }) => (tools && left.shift()) || { text };
}

async function launch() {
  core = startCore(home);
  closeControl = await core.serve();
  await core.service('gateway', 'running');
}
const leave = () => (closeControl(), core.quit({ leaveRunning: true }));

beforeAll(async () => {
  house = await makeHousehold((request, key) => answer?.(request, key));
  ({ home, telegram } = house);
  home.edit(({ agents }) => (agents.defaults.silentReply = { group: 'allow' }));
  // This computer's Docker, if it has one, is kept out of it.
  home.env.DOCKER_HOST = `unix://${home.folder}/no-docker.sock`;
  await startBus(home);
  notes = await startNotifications(home);
  await launch();
  operator = await connectOperator(home);
  await core.until(({ ok, channels }) => ok && channels.channels[0]?.accounts[0].state === 'connected');
});

afterEach(() => {
  answer = undefined;
  telegram.refuseSending();
});

afterAll(async () => {
  operator.stop();
  closeControl();
  await core.quit();
  notes.stop();
  await house.close();
});

test('a healthy day raises nothing, and the record has all of it', async () => {
  const seen = new Set();
  const unwatch = core.app.snapshot.watch(({ problems }) =>
    problems
      .filter(({ agents, severity }) => agents && severity !== 'advice')
      .forEach(({ id }) => seen.add(id)),
  );
  useTools(
    [
      { tool: 'read', input: { path: `${PRIVATE}.md` } },
      { tool: 'read', input: { path: 'SOUL.md' } },
    ],
    PRIVATE,
  );
  await write('work');
  expect((await cli(home, ['runs', '--json'])).json()).toEqual([
    {
      id: expect.any(String),
      at: expect.stringMatching(/^\d{4}-.*Z$/),
      agent: 'work',
      trigger: 'message',
      from: 'telegram:2002',
      model: 'standin/test',
      fallback: false,
      calls: 3,
      tools: 2,
      tokens: 6000,
      cost: 1.5,
      outcome: 'answered',
      delivered: true,
      error: null,
    },
  ]);
  answer = undefined;
  expect(await write('family')).toMatchObject({ model: 'local/smol', cost: 0, delivered: true });

  // One failure that the gateway's retry mends.
  answer = () => ((answer = undefined), { refuse: [529, 'overloaded_error', 'Overloaded'] });
  expect(await write('personal')).toMatchObject({ outcome: 'answered', fallback: false });
  for (const command of ['/status', '/help'])
    expect(await write('personal', command)).toMatchObject({ outcome: 'answered', calls: 0 });

  answer = () => ({ text: 'NO_REPLY' });
  const group = { id: -500, type: 'group', title: 'Kitchen' };
  const chatter = await runOf(() => telegram.message(1001, 'Owner', 'Ha', undefined, group));
  expect(chatter).toMatchObject({ outcome: 'answered', isSilent: true, name: 'Kitchen' });
  const watch = await addJob('Watch');
  expect(await runJob(watch)).toMatchObject({ trigger: 'job', from: 'Watch', outcome: 'answered' });
  answer = () => ({ text: 'HEARTBEAT_OK' });
  const heartbeat = (await ask('cron.list')).jobs.find(({ payload }) => payload.kind === 'heartbeat');
  expect(await runJob(heartbeat)).toMatchObject({
    trigger: 'heartbeat',
    agent: 'personal',
    calls: 1,
    cost: 0.5,
  });

  answer = undefined;
  await runJob(watch);
  await waitFor(async () => (await listed())[0].delivered);
  const hooked = await runOf(() =>
    fetch(`http://127.0.0.1:${home.port}/hooks/agent`, {
      method: 'POST',
      headers: { authorization: `Bearer ${HOOK_TOKEN}`, 'content-type': 'application/json' },
      body: JSON.stringify({ message: PRIVATE, agentId: 'work', deliver: false }),
    }),
  );
  expect(hooked).toMatchObject({ trigger: 'webhook', agent: 'work', outcome: 'answered' });

  // Stopped in the chat, from the window, and by a restart.
  answer = () => ({ hang: true });
  const stops = [
    [() => house.write('personal', 'Think'), () => house.write('personal', '/stop')],
    [() => house.write('personal', 'Think'), ({ session }) => core.call('stopRun', { sessionKey: session })],
    [
      () => ask('cron.run', { id: watch.id, mode: 'force' }),
      ({ session }) => core.call('stopRun', { sessionKey: session }),
    ],
    [
      () => house.write('work', 'Think'),
      async () => {
        answer = undefined;
        const restarted = core.call('service', { id: 'gateway', verb: 'restart' });
        await core.until(({ services }) => services[0].drainUntil);
        await core.call('service', { id: 'gateway', verb: 'kill' });
        await restarted;
      },
    ],
  ];
  for (const [begin, stop] of stops) {
    const asked = house.cloud.requests.length;
    const run = await runOf(begin, ({ outcome }) => outcome === 'running');
    await waitFor(() => house.cloud.requests.length > asked);
    await stop(run);
    const ended = await waitFor(async () =>
      (await listed()).find(({ id, outcome }) => id === run.id && outcome && outcome !== 'running'),
    );
    expect(ended.outcome).toBe('stopped');
  }
  operator.stop();
  operator = await waitFor(() => connectOperator(home));
  await core.until(
    ({ ok, runs, channels }) =>
      ok && !runs.working.length && channels.channels[0].accounts[0].state === 'connected',
  );
  await write('work');

  unwatch();
  expect([...seen]).toEqual([]);
  expect((await core.snapshot()).problems.filter(({ agents }) => agents)).toEqual([]);
  expect(notes.all.filter(({ title }) => !/job/i.test(title))).toEqual([]);
  expect((await listed()).filter(({ outcome }) => outcome === 'failed')).toEqual([]);
  expect((await core.snapshot()).agents).toMatchObject([
    {
      id: 'personal',
      followsDefault: true,
      reach: ['anyone on Telegram who is not routed to another agent'],
      jobs: ['Watch'],
    },
    {
      id: 'family',
      followsDefault: false,
      model: 'local/smol',
      fallbacks: ['backup/big'],
      reach: ['User of family on Telegram'],
    },
    { id: 'work', reach: ['User of work on Telegram', 'webhooks'], answeredAt: expect.any(Number) },
  ]);
});

test('what happened while Clawtray was away is caught up, and no text is stored', async () => {
  const before = await listed();
  await leave();
  const sent = telegram.sent.length;
  for (const count of [1, 2]) {
    house.write('work', PRIVATE);
    await waitFor(() => telegram.sent.length >= sent + count);
  }
  await launch();
  // The chat has a reply before the gateway has noted that it was sent.
  const caughtUp = { agent: 'work', calls: 1, cost: 0.5, delivered: true };
  await expect.poll(listed).toMatchObject([caughtUp, caughtUp, ...before.map(({ id }) => ({ id }))]);
  const runs = await listed();
  const essence = ({ id, trigger, from, outcome, delivered, calls, cost }) => [
    id,
    trigger,
    from,
    outcome,
    delivered,
    calls,
    cost,
  ];
  expect(runs.slice(2).map(essence)).toEqual(before.map(essence));
  const stored = readFileSync(join(home.data, 'profiles', profileOf(home.env).key, 'assistant.json'), 'utf8');
  expect([stored.includes(before[0].id), stored.includes(PRIVATE)]).toEqual([true, false]);

  const family = await cli(home, ['runs', '--agent', 'Family', '--since', '1h']);
  expect(family.stdout).toMatch(
    /^\S+ \S+ +Delivered +family: User of family on Telegram\n +local\/smol[^\n]*\n$/,
  );
  expect(await cli(home, ['runs', '--agent', 'main'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('personal, family, work'),
  });
});

test('a check calls one model, or those that are named', async () => {
  const calls = async (...flags) => {
    const count = () => house.cloud.requests.length + house.local.requests.length;
    const before = count();
    const { ok, steps } = await check(...flags);
    return [ok, count() - before, steps.flatMap(({ agent }) => agent ?? [])];
  };
  expect(await calls()).toEqual([true, 1, ['personal']]);
  expect(await calls('--agent', 'family')).toEqual([true, 1, ['family']]);
  expect(await calls('--all')).toEqual([true, 3, ['personal', 'family', 'work']]);
});

test('replies that are refused stay a problem until one arrives in that chat', async () => {
  telegram.refuseSending((chat) => chat === PEOPLE.work && [403, 'Forbidden: bot was blocked by the user']);
  expect(await write('work')).toMatchObject({ outcome: 'answered', delivered: false });
  const lost = await fault('The chat service refuses the replies');
  expect(lost).toMatchObject({ agents: ['work'], cause: expect.stringContaining('blocked') });
  expect(await check()).toMatchObject({ ok: false, failed: 'channels' });
  await write('personal');
  expect(await faults()).toMatchObject([
    { title: 'Work: Replies are not reaching User of work on Telegram' },
  ]);
  telegram.refuseSending();
  await write('work');
  await lost.cleared();
});

test('a workspace that is gone is named, and a check does not pass', async () => {
  const folder = house.workspace('work');
  renameSync(folder, `${folder}-moved`);
  house.write('work', 'Hello');
  const gone = await fault('An agent’s workspace is gone');
  expect(gone).toMatchObject({
    severity: 'down',
    title: 'Work: The workspace folder is missing',
    cause: expect.stringContaining(folder),
  });
  expect(await check()).toMatchObject({ ok: false, failed: 'agents' });
  expect((await check('--agent', 'family')).ok).toBe(true);
  await waitFor(async () => (await listed())[0].outcome === 'failed');
  expect((await listed())[0]).toMatchObject({ agent: 'work', calls: 0, from: 'telegram:2002' });
  renameSync(`${folder}-moved`, folder);
  gone.press('Look again');
  await gone.cleared();
});

test('empty answers are an outage, though the gateway records them as stopped', async () => {
  answer = () => ({ text: '' });
  expect(await write('work')).toMatchObject({ outcome: 'failed', calls: 4, cost: 6 });
  await write('work');
  const empty = await fault('The model answers with no text');
  answer = undefined;
  await write('work');
  await empty.cleared();
});

test('a conversation that always fails is not hidden by the others', async () => {
  answer = ({ messages }) =>
    (JSON.stringify(messages).includes('poison') && {
      refuse: [400, 'invalid_request_error', 'a new kind of error'],
    }) ||
    undefined;
  await say('agent:work:odd', 'poison');
  await write('work');
  await say('agent:work:odd');
  const odd = await fault('One conversation always fails');
  expect(odd).toMatchObject({
    id: 'conversation:agent:work:odd',
    cause: expect.stringContaining('a new kind of error'),
  });
  await write('work');
  expect(await faults()).toMatchObject([{ id: odd.id }]);
  odd.press('Dashboard');
  expect(await waitFor(() => core.opened.at(-1))).toMatch(/\/chat\/work\/~key\/odd#.*bootstrap/);
  expect(await cli(home, ['dismiss', 'odd'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(odd.id),
  });
  expect((await cli(home, ['dismiss', odd.id])).code).toBe(0);
  await notes.next(/dismissed from the command line/);
  await odd.cleared();
});

test('a run that repeats itself can be stopped', async () => {
  answer = () => ({ tool: 'read', input: { path: 'nothing.md' } });
  house.write('personal', 'Go');
  const loop = await fault('A run repeats one tool call');
  loop.press('Stop');
  await loop.cleared();
  expect((await listed()).find(({ repeats }) => repeats)).toMatchObject({
    outcome: 'stopped',
    repeats: 'read',
  });
  await core.until(({ runs }) => !runs.working.length);
});

test('a job is told at its first failure, and a reminder that is lost at once', async () => {
  const weekly = await addJob('Weekly', {
    payload: { kind: 'command', argv: ['sh', '-c', 'exit 3'] },
    delivery: { mode: 'none' },
  });
  expect(await runJob(weekly)).toMatchObject({ outcome: 'failed', calls: 0, agent: 'personal' });
  const failed = await fault('A job fails, and is not due again soon');
  expect(failed.title).toBe('Personal: The job “Weekly” failed');
  await ask('cron.update', { id: weekly.id, patch: { payload: { kind: 'command', argv: ['true'] } } });
  failed.press('Run now');
  await failed.cleared();

  telegram.refuseSending((chat) => chat === 777 && [400, 'Bad Request: chat not found']);
  await addJob('Dentist', {
    schedule: { kind: 'at', at: new Date(Date.now() + 2000).toISOString() },
    delivery: { mode: 'announce', channel: 'telegram', to: '777' },
  });
  const lost = await fault('A job’s report or a reminder is lost');
  expect(lost).toMatchObject({
    title: 'Personal: The reminder “Dentist” was not delivered',
    cause: expect.stringContaining('chat not found'),
  });
  telegram.refuseSending();
  lost.press('Run now');
  await lost.cleared();
  await waitFor(() => telegram.sent.some(({ chatId }) => chatId === 777));
});

test('a reminder that OpenClaw takes for done and removes, though it had nowhere to go, is told', async () => {
  await addJob('Pills', {
    schedule: { kind: 'at', at: new Date(Date.now() + 2000).toISOString() },
    sessionTarget: 'main',
    wakeMode: 'now',
    payload: { kind: 'systemEvent', text: 'Remind me' },
    delivery: undefined,
  });
  const note = await notes.next(/reminder “Pills” was not delivered/);
  expect(note.body).toContain('no delivery route');
  expect((await listed()).filter(({ from }) => from === 'Pills')).toMatchObject([
    { calls: 1, delivered: false },
  ]);
  notes.press(note, 'dismiss');
  await core.until(({ ok }) => ok);
});

test('a local server that is down is named once, and stays so while the fallback answers', async () => {
  house.local.close();
  const job = await addJob('Homework', {
    agentId: 'family',
    payload: { kind: 'agentTurn', message: 'Ask', fallbacks: [] },
  });
  await runJob(job);
  const skipped = await fault('A job is skipped');
  expect(skipped.cause).toContain('ECONNREFUSED');
  await ask('cron.remove', { id: job.id });
  await skipped.cleared();

  const answered = write('family');
  const down = await fault('A local server is down, with a fallback');
  expect(await answered).toMatchObject({ model: 'backup/big', fallback: true, cost: 2.5 });
  expect(await faults()).toMatchObject([
    { id: 'fallback:family', cause: expect.stringMatching(/a different provider.*\$2\.50/) },
  ]);
  await house.local.reopen();
  down.press('Check now');
  await down.cleared();
});

test('a fallback that answers for a refused key is a problem, and fails a check', async () => {
  answer = ({ model }) =>
    model === 'test' ? { refuse: [401, 'authentication_error', 'invalid x-api-key'] } : undefined;
  await write('work');
  const paid = await fault('A fallback answers for a refused key');
  expect(paid).toMatchObject({
    title: 'Work: Using the fallback model backup/big',
    fix: { command: { args: { focus: 'renew:standin' } } },
  });
  expect((await check()).steps[2]).toMatchObject({
    ok: false,
    agent: 'work',
    detail: expect.stringContaining('Only the fallback'),
  });
  answer = undefined;
  await edit(({ models }) => (models.providers.standin.apiKey = 'planted-new-key'));
  paid.press('Check now');
  await paid.cleared();
});

test('an agent whose model is retired stays named through others’ answers and a relaunch', async () => {
  await edit(({ agents }) => (agents.entries.work.model = { primary: 'standin/retired' }));
  answer = ({ model }) =>
    model === 'retired' ? { refuse: [404, 'not_found_error', 'model: retired'] } : undefined;
  await write('work');
  await fault('The model has been retired');
  await write('personal');
  await leave();
  for (let count = 0; count < 31; count++)
    await ask('sessions.patch', { key: `agent:personal:other-${count}`, label: `Other ${count}` });
  await launch();
  const retired = await fault('The model has been retired');
  expect(retired).toMatchObject({
    id: 'assistant:no-model',
    agents: ['work'],
    title: expect.stringMatching(/^Work: /),
  });
  await edit(({ agents }) => (agents.entries.work.model = { primary: 'standin/test' }));
  await write('work');
  await retired.cleared();
});

test('what an agent has lost is advice, by name', async () => {
  const announced = () => notes.all.filter(({ title }) => !/config/i.test(title)).length;
  const before = announced();
  writeFile(join(house.workspace('work'), 'AGENTS.md'), 'Be brief.\n'.repeat(9000));
  writeFile(join(house.workspace('work'), 'skills/invoices/SKILL.md'), '---\nname: [\n---\n');
  await edit(
    (config) => (config.mcp = { servers: { notes: { command: join(home.folder, 'no-such-server') } } }),
  );
  useTools([{ tool: 'tool_call', input: { id: 'web_search', args: { query: 'news' } } }]);
  await write('work');
  await problem('mcp:notes');
  const advice = async () =>
    (await core.snapshot()).problems
      .filter(({ id }) => /^(mcp|tool|skipped):/.test(id))
      .map(({ title }) => title);
  await expect
    .poll(advice)
    .toEqual(
      expect.arrayContaining([
        'Work: The tool web_search is unavailable',
        'The MCP server “notes” did not start',
        'Work: OpenClaw skipped or shortened “AGENTS.md”',
        'Work: OpenClaw skipped or shortened “invoices”',
      ]),
    );
  expect([(await cli(home, ['status'])).code, announced()]).toEqual([0, before]);
  writeFile(join(house.workspace('work'), 'AGENTS.md'), 'Be brief.\n');
  rmSync(join(house.workspace('work'), 'skills'), { recursive: true });
  await edit((config) => delete config.mcp);
  expect((await advice()).join()).not.toMatch(/notes|AGENTS|invoices/);
});

test('a sandbox without Docker is explained in whole words', async () => {
  await edit(({ agents }) => (agents.entries.work.sandbox = { mode: 'all' }));
  await write('work');
  const sandbox = await fault('The sandbox has no Docker');
  expect(sandbox.cause).not.toContain(' ... ');
  expect(await check()).toMatchObject({ ok: false, failed: 'agents' });
  await edit(({ agents }) => delete agents.entries.work.sandbox);
  await write('work');
  await sandbox.cleared();
});

test('messages that are turned away for a cause that Clawtray does not know are an outage', async () => {
  // OpenClaw refuses a workspace whose link has been pointed elsewhere, though all of its files are there.
  const [folder, link] = [house.workspace('family'), join(home.folder, 'family-link')];
  const point = (target) => (rmSync(link, { force: true }), symlinkSync(target, link));
  cpSync(folder, `${folder}-copy`, { recursive: true });
  point(folder);
  await edit(({ agents }) => (agents.entries.family.workspace = link));
  await write('family');
  point(`${folder}-copy`);
  for (const _ of [1, 2]) {
    const sent = telegram.sent.length;
    house.write('family', 'Hello');
    await waitFor(() => telegram.sent.length > sent);
  }
  const refused = await fault('Messages are turned away before any run');
  expect(refused).toMatchObject({ severity: 'down', agents: ['family'] });
  point(folder);
  await write('family');
  await refused.cleared();
});
