// A real gateway that has one of everything, so that none of its lists is empty.
import { randomUUID } from 'node:crypto';
import { messageOf } from '../../common/errors.ts';
import { addJob, editApprovals } from './access.ts';
import { startGateway } from './clawtray.ts';
import { connectOperator, newDevice } from './clients.ts';
import { freePort, makeHome } from './home.ts';
import { startModel } from './model.ts';
import { addQrPlugin } from './qr-plugin.ts';
import { startTelegram } from './telegram.ts';
import { HANG_MS, waitFor } from './wait.ts';

const POLICY = {
  defaults: { security: 'allowlist', ask: 'on-miss' },
  agents: { main: { allowlist: [{ pattern: '/usr/bin/git' }] } },
};

async function addSenders(ask, telegram) {
  await waitFor(() => telegram.logins.length);
  for (const [id, name] of ['Ann', 'Ben', 'Cai'].entries()) telegram.message(100 + id, name);
  const [{ channel, accountId, requestId }] = await waitFor(async () => {
    const { requests } = await ask('channels.pairing.list');
    return requests.length === 3 && requests;
  });
  await ask('channels.pairing.approve', { channel, accountId, requestId });
}

/** One that asks to pair, one whose capabilities wait, and one with both approved. */
async function addDevices(ask, home) {
  const offer = { caps: ['system'], commands: ['system.run'], permissions: { camera: true } };
  const approveFirst = async (kind) =>
    ask(`${kind}.pair.approve`, { requestId: (await ask(`${kind}.pair.list`)).pending[0].requestId });
  for (const [steps, name] of [
    [2, 'Build box'],
    [1, 'Laptop'],
    [0, 'Phone'],
  ]) {
    const device = newDevice(home, name);
    await device.connect(offer).catch(() => {});
    if (steps < 1) continue;
    await approveFirst('device');
    const client = await device.connect(offer);
    if (steps > 1) await approveFirst('node');
    client.stop();
  }
}

/** An approval needs someone other than its asker to show it. */
async function addRequests(asker) {
  const ask = (method, params) => asker.request(method, params, { timeoutMs: 120_000 });
  const about = { agentId: 'main', sessionKey: 'agent:main:main' };
  for (const command of ['uptime', 'nproc'])
    await ask('exec.approval.request', { command, cwd: '/srv/site', ...about, twoPhase: true });
  await ask('plugin.approval.request', {
    title: 'Send mail',
    description: 'To the whole list',
    severity: 'warning',
    toolName: 'mail',
    ...about,
    twoPhase: true,
    // The longest that it may wait.
    timeoutMs: 600_000,
  });
  const options = [{ label: 'Staging', description: 'For trying' }, { label: 'Live' }];
  const questions = [{ questionId: 'where', header: 'Choice', question: 'Deploy where?', options }];
  await ask('question.request', { agentId: 'main', questions, timeoutMs: 3_600_000 });
}

/** One that has been answered, one that has failed, and one that goes on. */
async function addRuns(ask, events, model) {
  const say = (name, message) =>
    ask('agent', { sessionKey: `agent:main:${name}`, message, idempotencyKey: randomUUID() });
  const ended = (name) => () =>
    events.some(
      ({ event, payload }) =>
        event === 'sessions.changed' &&
        payload.sessionKey === `agent:main:${name}` &&
        ['end', 'error'].includes(payload.phase),
    );
  await say('main', 'Hello');
  await waitFor(ended('main'));
  await ask('sessions.patch', { key: 'agent:main:main', label: 'Daily', permissionMode: 'full' });
  const failing = { sessionKey: 'agent:main:failed', message: 'Please fail', idempotencyKey: randomUUID() };
  await ask('chat.send', failing);
  await waitFor(ended('failed'));
  await startHangingRun(ask, model, { sessionKey: 'agent:main:busy' });
}

const asks = (words) => (request) => JSON.stringify(request.messages).includes(words);

/**
 * Resolves once the model has the run's request. The gateway can accept a run and never get that far with it,
 * so such a run is ended and another begun. The error has what the gateway said of each.
 */
export async function startHangingRun(ask, model, { sessionKey, agentId }) {
  const outcomes = [];
  while (outcomes.length < 3) {
    const runId = randomUUID();
    const hasArrived = () => model.requests.some(asks(runId));
    await ask('agent', { sessionKey, agentId, message: `Please hang ${runId}`, idempotencyKey: runId });
    const outcome = () => ask('agent.wait', { runId, timeoutMs: 100 });
    await waitFor(async () => hasArrived() || (await outcome()).endedAt, HANG_MS / 3).catch(() => {});
    if (hasArrived()) return;
    outcomes.push(await outcome());
    console.error('A run did not reach the model:', outcomes.at(-1));
    await ask('sessions.abort', { key: sessionKey, agentId });
  }
  throw new Error(`No run reached the model: ${JSON.stringify(outcomes)}`);
}

/** `events` are all that it has sent to `operator`, and `failures` say what it could not be given. */
export async function startLivedIn(openclaw = process.env.TEST_OPENCLAW) {
  const telegram = await startTelegram();
  const model = await startModel((request) => ({
    hang: asks('Please hang')(request),
    refuse: asks('Please fail')(request) && [400, 'invalid_request_error', 'It cannot be done'],
  }));
  const home = await makeHome({ telegram, openclaw, audit: false });
  home.env.OPENCLAW_CLAWHUB_URL = `http://127.0.0.1:${await freePort()}`;
  await addQrPlugin(home).show('scan me');
  home.edit((config) => {
    model.configure(config);
    config.plugins.entries['device-pair'] = { config: { publicUrl: 'wss://gateway.example' } };
  });
  const [events, failures] = [[], []];
  let operator, asker;
  const close = () => (operator?.stop(), asker?.stop(), telegram.close(), model.close(), home.remove());
  try {
    await startGateway(home);
    const caps = ['approvals', 'exec-approvals', 'plugin-approvals'];
    operator = await connectOperator(home, { caps, onEvent: (frame) => events.push(frame) });
    const ask = (method, params = {}) => operator.request(method, params, { timeoutMs: 120_000 });
    await ask('sessions.subscribe');
    const steps = {
      senders: () => addSenders(ask, telegram),
      devices: () => addDevices(ask, home),
      'a command policy': () => editApprovals(operator, (file) => Object.assign(file, POLICY)),
      'a job': () =>
        addJob(operator, 'Tidy', { delivery: { mode: 'announce', channel: 'telegram', to: '100' } }),
      runs: () => addRuns(ask, events, model),
      requests: async () => addRequests((asker = await connectOperator(home))),
    };
    for (const [what, add] of Object.entries(steps))
      await add().catch((error) => failures.push(`Adding ${what} failed: ${messageOf(error)}`));
  } catch (error) {
    await close();
    throw error;
  }
  return { home, operator, model, events, failures, close };
}
