// The record under what the real gateway cannot be made to do quickly, or at all. Its events and rows are as
// OpenClaw 2026.9.6 gives them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { createRedactor } from '../../../../common/redact.ts';
import { assistantFeature } from '../../../../main/features/assistant/index.ts';
import { deliveriesOf, deliveryOfWebhook } from '../../../../main/features/assistant/record/deliveries.ts';
import { describeJobRun } from '../../../../main/features/assistant/record/job-runs.ts';
import { describeRunless } from '../../../../main/features/assistant/record/runless.ts';
import { MOST_RUNS } from '../../../../main/features/assistant/record/store.ts';
import { tally } from '../../../../main/features/assistant/record/tally.ts';
import { lossIn } from '../../../../main/features/assistant/verdicts/losses.ts';
import { openLists } from '../../../../main/openclaw/api/lists.ts';
import { readTranscript } from '../../../../main/openclaw/api/transcript.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

/** A gateway that has only its list of conversations, which is `rows`, and those `methods`. */
async function setUp(methods = {}) {
  const { data } = await scratchHome();
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  const rows = new Map();
  const link = fakeLink({
    'sessions.list': ({ limit, offset = 0, activeOnly }) => {
      const all = [...rows.values()]
        .filter((row) => !activeOnly || row.hasActiveRun)
        .toSorted((a, b) => b.updatedAt - a.updatedAt);
      return {
        sessions: all.slice(offset, offset + limit),
        nextOffset: offset + limit < all.length ? offset + limit : null,
      };
    },
    ...methods,
  });
  const file = join(data, 'assistant.json');
  async function launch() {
    const lists = openLists(link);
    const gateway = { link, state: observable({ remote: null }) };
    const config = { ...observable({}), value: () => ({}) };
    const feature = assistantFeature({
      profileHome: data,
      settings: observable({ dailyLimit: null }),
      alerts: { warn: expect.unreachable },
      redactor: createRedactor(),
      config,
      gateway,
      lists,
      isGatewayServing: () => false,
    });
    const stop = () => [feature, ...Object.values(lists)].forEach((part) => part.stop());
    onTestFinished(stop);
    await pass(30_000);
    const ids = () => feature.problems().flatMap(({ id }) => (id === 'no-model' ? [] : id));
    return { stop, ids, feature, runs: async () => (await feature.commands.listRuns.run({})).runs };
  }
  let serial = 0;
  const end = (key, fields) => {
    const now = Date.now() + (link.state.get().clockAheadMs ?? 0);
    rows.set(key, {
      key,
      status: 'done',
      lastRunId: `run-${++serial}`,
      startedAt: now,
      endedAt: now,
      updatedAt: now,
      ...fields,
    });
    return rows.get(key);
  };
  return { link, rows, file, launch, end };
}

const REFUSED = { status: 'failed', lastRunError: 'HTTP 401' };

test('a chat’s run, whose end is announced before it is stored, does not wait for the next resync', async () => {
  const { link, launch, end } = await setUp();
  end('agent:main:main', REFUSED);
  const { ids, feature } = await launch();
  expect(ids()).toEqual(['assistant:key']);

  const session = end('agent:main:main', { status: 'running', hasActiveRun: true });
  link.emit('sessions.changed', { phase: 'end', runId: session.lastRunId, session });
  await pass(500);
  Object.assign(session, { status: 'done', hasActiveRun: false });
  await pass(3000);
  expect([ids(), feature.state.runs.get().working]).toEqual([[], []]);

  end('agent:main:main', {
    status: 'failed',
    lastRunError: 'aborted | agent run aborted | OPENCLAW_DIRECT_ABORT',
  });
  await pass(60_000);
  expect(ids()).toEqual([]);
});

test('the record is bounded, and a failure outlasts the bound and a relaunch', async () => {
  const { link, rows, file, launch, end } = await setUp();
  end('agent:work:main', REFUSED);
  const first = await launch();
  for (let count = 0; count < MOST_RUNS + 200; count++) {
    const session = end(`agent:home:${count}`);
    link.emit('sessions.changed', { phase: 'end', runId: session.lastRunId, session });
    if (count % 100 === 99) await pass(15 * 60_000);
  }
  first.stop();
  expect(JSON.parse(readFileSync(file, 'utf8')).runs).toHaveLength(MOST_RUNS + 1);
  rows.clear();
  expect((await launch()).ids()).toEqual(['assistant:key']);
});

test('a failure far down the list is found after a gap, and one that was mended in it is not announced', async () => {
  const { link, launch, end } = await setUp();
  end('agent:home:main', REFUSED);
  (await launch()).stop();
  await pass(3600_000);
  end('agent:work:main', { status: 'failed', lastRunError: 'HTTP 402' });
  await pass(3600_000);
  for (let count = 0; count < 300; count++) end(`agent:home:${count}`);
  link.state.patch({ phase: 'waiting' });
  const { feature, ids } = await launch();
  expect(feature.problems()).toMatchObject([{ id: 'assistant:key', notice: undefined }]);
  link.state.patch({ phase: 'connected', session: 2 });
  await pass(30_000);
  expect(ids()).toEqual(['assistant:billing']);
});

test('what a check cleared under the last release stays cleared', async () => {
  const { file, launch, end } = await setUp();
  writeFile(file, { version: 1, clearedUpTo: end('agent:main:main', REFUSED).endedAt });
  const { ids, runs } = await launch();
  expect([ids(), await runs()]).toMatchObject([[], [{ outcome: 'failed' }]]);
});

test('an answer clears a failure though the gateway’s clock has jumped back between them', async () => {
  const { link, launch, end } = await setUp();
  end('agent:main:main', REFUSED);
  const { ids } = await launch();
  await pass(20 * 60_000);
  link.state.patch({ clockAheadMs: -3600_000 });
  const session = end('agent:main:other');
  link.emit('sessions.changed', { phase: 'end', runId: session.lastRunId, session });
  await pass(5000);
  expect(ids()).toEqual([]);
});

/** A gateway that knows of one run only by its ledger, and by that one call in the transcript. */
function knownByLedger(status, call) {
  const run = { runId: 'r', agentId: 'main', sessionKey: 'agent:main:main' };
  const message = { role: 'assistant', provider: 'a', content: [], __openclaw: { seq: 1, runId: 'r' } };
  return {
    'audit.activity.list': () => ({ events: [{ ...run, status, occurredAt: Date.now() }] }),
    'sessions.get': () => ({ messages: call ? [{ ...message, ...call }] : [] }),
  };
}

test.each([
  [{ stopReason: 'error', errorMessage: 'Bad' }, 'failed'],
  [{ stopReason: 'stop' }, 'failed'],
  [{ stopReason: 'aborted' }, 'stopped'],
])('a run whose end is not in the ledger yet is judged by its last call: %o', async (call, outcome) => {
  const { launch } = await setUp(knownByLedger('started', call));
  expect(await (await launch()).runs()).toMatchObject([{ outcome }]);
});

test('a failure keeps its words after a relaunch, when only the ledger still tells of it', async () => {
  const { link, launch } = await setUp(knownByLedger('blocked'));
  const first = await launch();
  const data = { phase: 'error', error: 'Blocked by a plugin' };
  link.emit('agent', { runId: 'r', sessionKey: 'agent:main:main', stream: 'lifecycle', data });
  await pass(10_000);
  first.stop();
  expect(await (await launch()).runs()).toMatchObject([{ error: { words: 'Blocked by a plugin' } }]);
});

test.each([
  ['running', 'stopped'],
  ['failed', 'failed'],
])(
  'a chat’s run that ends in an error without words, in a row that is %s, is %s',
  async (status, outcome) => {
    const { link, launch, end } = await setUp();
    const { runs } = await launch();
    const session = end('agent:main:main', { status, lastRunId: 'r' });
    link.emit('sessions.changed', { phase: 'error', runId: 'r', session });
    await pass(10_000);
    expect((await runs()).find(({ id }) => id === 'r').outcome).toBe(outcome);
  },
);

test('a message that waits for a run which is still preparing has no entry of its own', () => {
  const step = { id: '1', kind: 'handled', channel: 'telegram', began: 5000, at: 5100 };
  const row = { key: 'agent:main:main', lastChannel: 'telegram', touchedAt: 5050 };
  const entry = (fields, runs) =>
    describeRunless(step, { lines: [], steps: [] }, [{ ...row, ...fields }], runs);
  expect([
    entry({ hasActiveRun: true }, []),
    entry({}, [{ session: row.key, at: 7000 }]),
    entry({}, [])?.id,
  ]).toEqual([undefined, undefined, 'message:1']);
});

test('a message that waits while a reply is being sent has no entry, and that reply is not its own', () => {
  const step = { id: '1', kind: 'handled', channel: 'telegram', began: 5472, at: 5536 };
  const sent = { kind: 'sent', channel: 'telegram', began: 4987, at: 9038 };
  const first = { kind: 'handled', channel: 'telegram', began: 1843, at: 9051 };
  const row = { key: 'agent:main:main', lastChannel: 'telegram', touchedAt: 5500 };
  const entry = (session) =>
    describeRunless(
      step,
      { lines: [], steps: [step, sent, first] },
      [row],
      [{ session, at: 4726, endedAt: 4848 }],
    );
  expect(entry(row.key)).toBeUndefined();
  expect(entry('agent:main:other')).toMatchObject({ outcome: undefined, delivered: undefined });
});

test('a job that fails is named, though its row cannot be read', async () => {
  const { launch } = await setUp({
    'cron.list': () => ({
      jobs: [{ id: 'j', name: 'Digest', payload: 'opaque', state: { consecutiveErrors: 3 } }],
    }),
  });
  expect((await launch()).feature.problems()).toMatchObject([
    { id: 'job:j', title: 'The job “Digest” keeps failing' },
  ]);
});

test.each([
  ['command', 'command timed out', 'timeout'],
  ['script', 'fetch failed: HTTP 401', 'auth'],
  ['agentTurn', 'cron: job execution timed out', 'timeout'],
  ['heartbeat', 'heartbeat failed: Telegram send failed (403: Forbidden)', 'auth'],
])('a job’s own error is not blamed on the provider: %s', (kind, error, errorReason) =>
  expect(
    describeJobRun(
      { jobId: 'j', at: 1, status: 'error', error, errorReason },
      { id: 'j', payload: { kind } },
    ),
  ).toMatchObject({ outcome: 'failed', error: { cause: 'other' } }),
);

test.each(['removed', 'disabled'])('a job that is %s while it runs was stopped', (verb) =>
  expect(
    describeJobRun({ jobId: 'j', at: 1, status: 'error', error: `Cron job ${verb} by operator.` }).outcome,
  ).toBe('stopped'),
);

test.each([
  ['NO_REPLY', 'silence'],
  ['{"action":"NO_REPLY"}', 'silence'],
  ['**HEARTBEAT_OK** Nothing is due.', 'silence'],
  ['When nothing is due I reply HEARTBEAT_OK, as you asked.', 'text'],
  ['没事时回复 NO_REPLY 就好', 'text'],
])('the answer “%s” is %s', async (text, end) => {
  const messages = [{ role: 'assistant', provider: 'a', content: [{ text }], __openclaw: { seq: 1 } }];
  const link = fakeLink({ 'sessions.get': () => ({ messages }) });
  expect((await readTranscript(link, { key: 'main' }, 5)).entries).toMatchObject([{ end }]);
});

/** A call and its result for each of `count` steps. */
const steps = (count, step) =>
  Array.from({ length: count }, (_, index) => {
    const { input = '', output = '', error, everyMs = 1000 } = step(index);
    const tools = [{ id: `${index}`, name: 'exec', digest: input }];
    return [
      {
        kind: 'call',
        seq: 2 * index,
        at: index * everyMs,
        model: 'a/b',
        tokens: 10,
        cost: 0,
        end: 'tools',
        tools,
      },
      { kind: 'result', seq: 2 * index + 1, callId: `${index}`, digest: output, error },
    ];
  }).flat();

test.each([
  ['one failing call', 12, () => ({ error: 'No' }), true],
  ['two in turn', 12, (index) => ({ input: `${index % 2}`, error: 'No' }), true],
  ['ever new calls that all fail', 25, (index) => ({ input: `${index}`, error: 'No' }), true],
  ['one that works and changes nothing', 25, () => ({}), true],
  ['a few failures', 11, () => ({ error: 'No' }), false],
  ['long work', 200, (index) => ({ input: `${index}`, error: index % 3 ? undefined : 'No' }), false],
  ['a poll that has news', 200, (index) => ({ output: `${index}` }), false],
  ['a slow poll that has none', 200, () => ({ everyMs: 30_000 }), false],
])('whether a run repeats itself: %s', (_name, count, step, repeats) =>
  expect(tally(steps(count, step), () => false).repeats).toBe(repeats ? 'exec' : undefined),
);

test('a model without a price has no cost, and a free one has 0', () =>
  expect(
    [false, true].map((isFree) =>
      tally(
        steps(2, () => ({})),
        () => isFree,
      ),
    ),
  ).toMatchObject([{ tokens: 20, cost: undefined }, { cost: 0 }]));

const answer = (id, endedAt) => ({
  id,
  at: endedAt - 1000,
  endedAt,
  outcome: 'answered',
  account: 'telegram/default',
  from: `telegram:${id}`,
});
const send = (began, isError) => ({ kind: 'sent', channel: 'telegram', began, at: began + 50, isError });
const line = (at, text, level = 'error') => ({ at, level, source: 'channels/telegram', text });
const BLOCKED = 'telegram final reply failed: OutboundDeliveryError: blocked (chat_id=11).';

test.each([
  [
    'two at once, of which the log names one',
    [send(10_100), send(10_110, true)],
    [line(10_150, BLOCKED)],
    { 11: false, 22: true },
  ],
  [
    'a job’s report that fails just after',
    [send(10_100), send(10_110), send(12_000, true)],
    [line(12_050, '[cron:j] delivery failed: Telegram send failed (chat_id=777)')],
    { 11: true, 22: true },
  ],
  [
    'a webhook’s report to the same chat',
    [send(10_100), send(10_110), send(12_000, true)],
    [line(12_050, 'hook agent run completed deliveryError=Telegram send failed (chat_id=11)', 'warn')],
    { 11: true, 22: true },
  ],
  ['a plugin that only logs', [], [line(10_150, BLOCKED)], { 11: false }],
  [
    'one that the gateway sends later',
    [send(10_110, true)],
    [line(10_150, BLOCKED), line(90_000, 'Recovered delivery x on telegram', 'info')],
    { 11: true },
  ],
  ['another channel’s', [{ ...send(10_100, true), channel: 'slack' }], [], {}],
])('whose answer arrived: %s', (_name, sends, lines, expected) => {
  const found = deliveriesOf(
    [answer('22', 10_000), answer('11', 10_010)],
    { steps: sends, lines },
    new Map(),
    11_000,
  );
  expect(Object.fromEntries([...found].map(([id, { delivered }]) => [id, delivered]))).toEqual(expected);
});

test('a second try at a lost answer is not blamed on an earlier one that was streamed', () => {
  const signs = { steps: [send(30_100, true), send(38_000, true)], lines: [] };
  expect([
    ...deliveriesOf([answer('11', 10_000), answer('22', 30_000)], signs, new Map(), 40_000).keys(),
  ]).toEqual(['22']);
});

const nothingSent = (cause) =>
  `visible channel turn dispatched with no queued reply payloads: channel=telegram messageId=5 sessionKey=ann cause=${cause}`;

test.each([
  ['its own message', 8900, false],
  ['one that came while it ran', 9500, true],
])('the gateway says that it sent nothing for %s, and sends something later', (_name, began, delivered) => {
  const signs = {
    steps: [{ kind: 'handled', channel: 'telegram', began, at: 10_050 }, send(12_000)],
    lines: [line(10_060, nothingSent('completed'), 'warn')],
  };
  const found = deliveriesOf([{ ...answer('11', 10_000), session: 'ann' }], signs, new Map(), 13_000);
  expect(found.get('11').delivered).toBe(delivered);
});

test('a message that a newer one replaces is no loss', () =>
  expect(lossIn(line(1, nothingSent('skipped:reply_operation_aborted'), 'warn'), [])).toBeUndefined());

test('a webhook’s report that is refused is found in the log', () => {
  const lines = [line(1, '[cron:a] delivery failed (required): Blocked. Input was: "telegram:1".')];
  expect(
    ['a', 'b'].map((id) =>
      deliveryOfWebhook({ trigger: 'webhook', session: `agent:work:cron:${id}` }, { lines }),
    ),
  ).toEqual([{ delivered: false, deliveryError: 'Blocked.' }, {}]);
});
