// A real gateway that runs and does not answer, with stand-ins for the model provider and for Telegram.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { expectFault } from '../../../support/faults.ts';
import { freePort, makeHome, writeFile } from '../../../support/home.ts';
import { startModel } from '../../../support/model.ts';
import { startTelegram } from '../../../support/telegram.ts';
import { waitFor } from '../../../support/wait.ts';

let home, telegram, model, notes, core, operator, closeControl, provider, plugin;
let answer;
let serial = 0;
const fault = (name) => expectFault(name, core, notes);
const check = async () => (await cli(home, ['check', '--json'])).json();

/** Each message has a conversation of its own. Resolves to its key. */
async function say(fields, agent = 'main') {
  const sessionKey = `agent:${agent}:test-${++serial}`;
  await operator.request('chat.send', {
    sessionKey,
    message: 'Hello',
    idempotencyKey: crypto.randomUUID(),
    ...fields,
  });
  return sessionKey;
}

/** A provider of a new name, since OpenClaw rests the key of one that has refused. */
async function useProvider(fields = {}) {
  const name = `standin${++serial}`;
  home.edit((config) => {
    config.models.providers = { [name]: { ...provider, ...fields } };
    config.agents.defaults.model = { primary: `${name}/test` };
  });
  await waitFor(async () =>
    (await operator.request('models.list', { view: 'configured' })).models.some(
      (found) => found.provider === name,
    ),
  );
}

async function answersAgain(problem) {
  answer = undefined;
  await useProvider();
  await say();
  await problem.cleared();
}

async function launch() {
  core = startCore(home);
  closeControl = await core.serve();
  await core.service('gateway', 'running');
}

beforeAll(async () => {
  telegram = await startTelegram();
  model = await startModel(() => answer);
  home = await makeHome({ telegram, audit: false });
  plugin = join(home.folder, 'plugin');
  writeFile(join(plugin, 'openclaw.plugin.json'), {
    id: 'brittle',
    configSchema: { type: 'object' },
    activation: { onStartup: true },
  });
  writeFile(join(plugin, 'package.json'), {
    name: 'brittle',
    version: '1.0.0',
    type: 'module',
    openclaw: { extensions: ['./index.js'] },
  });
  writeFile(join(plugin, 'index.js'), 'throw new Error("planted failure");');
  home.edit((config) => {
    model.configure(config);
    provider = config.models.providers.standin;
    config.channels.telegram.allowFrom = ['7'];
    delete config.models.providers;
    delete config.agents.defaults.model;
    config.plugins = { load: { paths: [plugin] }, entries: { brittle: { enabled: true } } };
  });
  await startBus(home);
  notes = await startNotifications(home);
  await launch();
  operator = await connectOperator(home);
});

afterAll(async () => {
  operator.stop();
  closeControl();
  await core.quit();
  for (const server of [telegram, model]) server.close();
  notes.stop();
  home.remove();
});

test.each([
  [
    'Another program polls with the bot’s token',
    409,
    'Conflict: terminated by other getUpdates request',
    /another|conflict/i,
  ],
  ['The bot’s token is revoked', 401, 'Unauthorized', /401|unauthorized/i],
])('%s: status has the gateway’s reason', async (name, code, description, reason) => {
  telegram.refuse(code, description);
  const problem = await fault(name);
  expect((await cli(home, ['status', '--json'])).json().services[0].reason).toMatch(reason);
  telegram.refuse();
  if (code === 401) await core.call('channel', { verb: 'start', channel: 'telegram', accountId: 'default' });
  else problem.press('Reconnect');
  await problem.cleared();
});

test('a plugin that did not load is named, and Retry loads it once it is mended', async () => {
  const problem = await fault('A plugin throws as it loads');
  expect(problem).toMatchObject({ id: 'plugin:brittle', cause: expect.stringContaining('planted failure') });
  writeFile(join(plugin, 'index.js'), 'export default { id: "brittle", register() {} };');
  problem.press('Retry');
  await problem.cleared();
  await core.until(({ channels }) => channels.channels[0].accounts[0].state === 'connected');
});

test('with no model it does not say “All is well”, and a run settles it', async () => {
  await core.until(({ summary, ok }) => ok && summary === 'No usable model is configured');
  await say();
  const problem = await fault('There is no model');
  expect(await check()).toMatchObject({ ok: false, failed: 'model' });
  await answersAgain(problem);
  expect(model.requests).toHaveLength(1);
  expect((await core.snapshot()).runs.answeredAt).toBeGreaterThan(0);
});

test('a run from a chat channel, of which the gateway tells less, is followed too', async () => {
  answer = { refuse: [429, 'rate_limit_error', 'Too many tokens this minute'] };
  telegram.message(7, 'Owner');
  const problem = await fault('A rate limit lasts');
  await core.call('stopRun', { sessionKey: 'agent:main:main' });
  await core.until(({ runs }) => !runs.working.length);
  answer = undefined;
  telegram.message(7, 'Owner');
  await waitFor(() => telegram.sent.at(-1)?.text === 'OK');
  await problem.cleared();
  await core.until(({ runs }) => !runs.working.length);
  // OpenClaw loses the channel when its providers are swapped as often as they are below.
  home.edit((config) => (config.channels.telegram.enabled = false));
  await core.until(({ ok }) => ok);
});

test('a check fails if only a fallback answers', async () => {
  await useProvider();
  home.edit((config) => {
    config.models.providers.spare = { ...provider, apiKey: 'planted-spare-key' };
    config.agents.defaults.model.fallbacks = ['spare/test'];
  });
  await waitFor(
    async () => (await operator.request('models.list', { view: 'configured' })).models.length === 2,
  );
  answer = {
    get refuse() {
      return (
        model.requests.at(-1).key !== 'planted-spare-key' && [
          401,
          'authentication_error',
          'invalid x-api-key',
        ]
      );
    },
  };
  expect((await check()).steps[2]).toMatchObject({
    ok: false,
    detail: expect.stringMatching(/spare\/test answered.*401/),
  });
  answer = undefined;
  await useProvider();
});

test('a check makes one model call, and nothing else makes any', async () => {
  model.requests.length = 0;
  await core.call('readAssistant');
  await cli(home, ['status']);
  const { code, stdout } = await cli(home, ['check']);
  expect([code, model.requests.length]).toEqual([0, 1]);
  expect(stdout).toMatch(/^Model +ok +standin\d+\/test answered/m);
  expect(JSON.stringify(model.requests[0]).length).toBeLessThan(2000);
});

test.each([
  [
    'The credit has run out',
    400,
    'invalid_request_error',
    'Your credit balance is too low to access the API.',
  ],
  ['The model has been retired', 404, 'not_found_error', 'model: test'],
])('%s: one run is enough, and the next answer clears it', async (name, ...refuse) => {
  answer = { refuse };
  await say();
  const problem = await fault(name);
  // After a billing error this one fails for the key's rest, which must not be taken for another cause.
  const sessionKey = await say();
  await waitFor(async () =>
    (await operator.request('sessions.list', {})).sessions.some(
      ({ key, status }) => key === sessionKey && status === 'failed',
    ),
  );
  expect(
    (await core.snapshot()).problems.filter(({ severity }) => severity === 'down').map(({ id }) => id),
  ).toEqual([problem.id]);
  await answersAgain(problem);
});

test('a refused key is still known after a relaunch, until a check clears it for good', async () => {
  const relaunch = async () => (closeControl(), await core.quit({ leaveRunning: true }), launch());
  answer = { refuse: [401, 'authentication_error', 'invalid x-api-key'] };
  await say();
  await fault('The provider rejects the key');
  expect((await cli(home, ['status', '--json'])).json()).toMatchObject({
    ok: false,
    problems: expect.arrayContaining([
      expect.objectContaining({ id: 'assistant:key', severity: 'down', agents: ['main'] }),
    ]),
  });
  await relaunch();
  const problem = await fault('The provider rejects the key');
  expect((await check()).steps[2]).toMatchObject({
    ok: false,
    detail: expect.stringContaining('rejects the key'),
  });
  answer = undefined;
  await useProvider();
  problem.press('Check now');
  await problem.cleared();
  await notes.next(/The assistant is answering/);
  await relaunch();
  await core.until(({ readings }) => readings.every(({ state }) => state === 'fresh'));
  expect((await core.snapshot()).runs.failures).toEqual([]);
});

test('one odd error is only listed, and a second is an outage', async () => {
  answer = { refuse: [400, 'invalid_request_error', 'something odd'] };
  await say();
  await core.until(({ problems }) => problems.some(({ id }) => id === 'run-failed'));
  expect([(await cli(home, ['status'])).code, notes.open(/fail/)]).toEqual([0, []]);
  await say();
  await answersAgain(await fault('Runs fail for another reason'));
});

test('a conversation that is too long is not cleared by a check, which has none', async () => {
  answer = { refuse: [400, 'invalid_request_error', 'prompt is too long: 250000 tokens > 200000 maximum'] };
  await Promise.all([say(), say()]);
  const problem = await fault('A conversation is too long for the model');
  answer = undefined;
  expect((await check()).ok).toBe(true);
  expect((await core.snapshot()).ok).toBe(false);
  await say();
  await problem.cleared();
});

test('runs that get no reply count once they time out', async () => {
  answer = { hang: true };
  await Promise.all([say({ timeoutMs: 4000 }), say({ timeoutMs: 5000 })]);
  await answersAgain(await fault('The provider never replies'));
});

test('a rate limit is told while the gateway still retries, and the run can be stopped', async () => {
  answer = { refuse: [429, 'rate_limit_error', 'Too many tokens this minute'] };
  const sessionKey = await say();
  const problem = await fault('A rate limit lasts');
  expect((await core.snapshot()).runs.working).toMatchObject([{ sessionKey }]);
  await core.call('stopRun', { sessionKey });
  await core.until(({ runs }) => !runs.working.length);
  await answersAgain(problem);
});

test.each([
  [
    'The provider is unreachable',
    // An address that is not known for this computer's own.
    async () => useProvider({ baseUrl: `http://[::ffff:127.0.0.1]:${await freePort()}` }),
  ],
  ['The provider is overloaded', () => (answer = { refuse: [529, 'overloaded_error', 'Overloaded'] })],
])('%s: a check finds it', async (name, cause) => {
  await cause();
  expect(await check()).toMatchObject({ ok: false, failed: 'model' });
  await answersAgain(await fault(name));
});

test('a job that keeps failing is named, and can be turned off', async () => {
  const { id } = await operator.request('cron.add', {
    name: 'Nightly',
    schedule: { kind: 'every', everyMs: 3_600_000 },
    sessionTarget: 'isolated',
    payload: { kind: 'command', argv: ['sh', '-c', 'exit 3'] },
    delivery: { mode: 'none' },
  });
  const failures = async () => (await operator.request('cron.get', { id })).state.consecutiveErrors;
  await core.call('job', { id, verb: 'run' });
  await expect.poll(failures).toBe(1);
  await core.call('readAssistant');
  expect((await core.snapshot()).ok).toBe(true);
  await operator.request('cron.run', { id, mode: 'force' });
  const problem = await fault('A scheduled job fails twice in a row');
  expect(problem).toMatchObject({
    title: 'The job “Nightly” keeps failing',
    cause: expect.stringContaining('code 3'),
  });
  problem.press('Turn off');
  await problem.cleared();
});

test('a suspension that lasts is told, and ends by itself', async () => {
  const { suspensionId } = await operator.request('gateway.suspend.prepare', {
    requestId: 'test',
    drain: true,
  });
  const problem = await fault('The gateway is suspended and not resumed');
  expect(await check()).toMatchObject({ failed: 'connection' });
  await operator.request('gateway.suspend.resume', { suspensionId });
  await problem.cleared();
  await core.until(({ ok }) => ok);
});

test('a database that is overwritten is one problem, though every list fails', async () => {
  for (const suffix of ['', '-wal', '-shm']) {
    const file = join(home.stateDir, 'state', `openclaw.sqlite${suffix}`);
    writeFileSync(file, Buffer.alloc(statSync(file).size, 'junk'), { flag: 'r+' });
  }
  await fault('The database is damaged while it runs');
  expect((await core.snapshot()).problems.filter(({ id }) => id.includes('unreadable'))).toEqual([]);
});
