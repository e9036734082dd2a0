// What the record adds up to. A success clears only what it disproves.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { RUN_CAUSES } from '../../../../main/features/assistant/causes.ts';
import { judge } from '../../../../main/features/assistant/verdicts/index.ts';
import { troubleOf } from '../../../../main/features/assistant/verdicts/jobs.ts';

const HOUR = 3600_000;
const agents = ['work', 'home'].map((id) => ({ id, model: 'a/first', fallbacks: ['b/second'] }));

/** A message from that person to `work`, unless the fields say otherwise. */
const message = (who, fields) => ({
  trigger: 'message',
  agent: 'work',
  session: who,
  from: `telegram:${who}`,
  account: 'telegram/default',
  model: 'a/first',
  ...fields,
});
const ok = (who, fields) => message(who, { outcome: 'answered', calls: 1, delivered: true, ...fields });
const bad = (who, cause, fields) =>
  message(who, {
    outcome: 'failed',
    error: { cause, words: cause, model: fields?.model ?? 'a/first' },
    ...fields,
  });
const lost = (who, deliveryError = '403: Forbidden') => ok(who, { delivered: false, deliveryError });
const passed = (who, cause) =>
  ok(who, { model: 'b/second', passedOver: { cause, words: cause, model: 'a/first', chosen: 'a/first' } });
const CHECK = { trigger: 'other', agent: 'work', isCheck: true, outcome: 'answered', model: 'a/first' };
const BEAT = ok('main', { trigger: 'heartbeat', account: undefined });
const PINNED = { model: 'a/old', hasOwnModel: true };

function verdicts(runs, { dismissed = [], clearedUpTo = 0, ...circumstances } = {}) {
  const timed = runs.map((run, index) => ({ id: String(index), at: index + 1, endedAt: index + 1, ...run }));
  return judge(
    { runs: timed, dismissed, clearedUpTo },
    { agents, now: runs.length, startedAt: 0, isConnected: true, ...circumstances },
  );
}
const failures = (...given) =>
  verdicts(...given).failures.map(
    ({ extent, cause, runs }) =>
      `${extent} ${cause}${extent === 'conversation' ? ` ${runs[0].session}` : ''}`,
  );

test.each([
  ['one odd error', [bad('ann', 'other')], ['once other']],
  ['two', [bad('ann', 'other'), bad('bob', 'other')], ['agent other']],
  ['one that its retry mends', [bad('ann', 'other'), ok('ann'), bad('ann', 'other')], ['once other']],
  ['a refused key', [bad('ann', 'key')], ['agent key']],
  ['and another agent’s answer', [bad('ann', 'key'), ok('eve', { agent: 'home' })], ['agent key']],
  ['and an answer to somebody else', [bad('ann', 'key'), ok('bob')], []],
  ['and a check', [bad('ann', 'key'), CHECK], []],
  ['and a chat command', [bad('ann', 'key'), ok('ann', { calls: 0 })], ['agent key']],
  ['and a heartbeat on another model', [bad('ann', 'key'), { ...BEAT, ...PINNED }], ['agent key']],
  ['and an odd error', [bad('ann', 'key'), bad('ann', 'other')], ['agent key']],
  ['a key that is refused a second time', [bad('ann', 'key'), ok('bob'), bad('ann', 'key')], ['agent key']],
  [
    'an unknown cause, a check and a heartbeat',
    [bad('ann', 'other'), bad('bob', 'other'), CHECK, BEAT],
    ['agent other'],
  ],
  [
    'and an answer to somebody else',
    [bad('ann', 'other'), bad('ann', 'other'), ok('bob')],
    ['conversation other ann'],
  ],
  [
    'that several had, and one no longer has',
    [bad('ann', 'other'), bad('ann', 'other'), bad('bob', 'other'), ok('bob')],
    [],
  ],
  [
    'a provider’s outage that ends',
    [bad('ann', 'provider-error'), bad('ann', 'provider-error'), ok('bob')],
    [],
  ],
  [
    'its error in one conversation only',
    [bad('ann', 'provider-error'), ok('bob'), bad('ann', 'provider-error'), ok('bob'), CHECK],
    ['conversation provider-error ann'],
  ],
  [
    'which goes on failing',
    [bad('ann', 'other'), ok('bob'), bad('ann', 'other'), bad('ann', 'other')],
    ['conversation other ann'],
  ],
  [
    'beside a refused key',
    [bad('ann', 'other'), bad('ann', 'other'), ok('bob'), bad('ann', 'key')],
    ['agent key', 'conversation other ann'],
  ],
  [
    'a conversation’s own retired model',
    [bad('ann', 'no-model', PINNED), ok('bob'), CHECK],
    ['conversation no-model ann'],
  ],
  ['a job’s own retired model', [bad('job', 'no-model', { ...PINNED, trigger: 'job' })], []],
  [
    'a job’s own errors',
    [bad('job', 'other', { trigger: 'job' }), bad('job', 'other', { trigger: 'job' })],
    [],
  ],
  ['a job’s refused key', [bad('job', 'key', { trigger: 'job' })], ['agent key']],
  [
    'webhooks that fail',
    ['one', 'two'].map((key) => bad(key, 'other', { trigger: 'webhook' })),
    ['conversation other one'],
  ],
  ['a sandbox that only chats have', [bad('ann', 'sandbox'), BEAT], ['agent sandbox']],
  ['an agent that is gone', [bad('ann', 'key', { agent: 'old' })], []],
  [
    'messages for nobody knows whom',
    [1, 2].map(() => bad(undefined, 'other', { agent: undefined, calls: 0 })),
    ['agent other'],
  ],
])('%s', (_name, runs, expected) => expect(failures(runs)).toEqual(expected));

test('a restart, a dismissal and a check by an earlier release each end what was before them', () => {
  const runs = [bad('ann', 'install')];
  expect(
    [{}, { startedAt: 2 }, { clearedUpTo: 1 }, { dismissed: [{ subject: 'agent:work', at: 1 }] }].map((how) =>
      failures(runs, how),
    ),
  ).toEqual([['agent install'], [], [], []]);
  expect(failures([...runs, ...runs], { dismissed: [{ subject: 'agent:work', at: 1 }] })).toEqual([
    'agent install',
  ]);
});

test('whatever happened, others’ answers change nothing for an agent, and an answer to everyone ends it all', () => {
  const who = fc.constantFrom('ann', 'bob', 'cy');
  const run = fc.oneof(
    who.map((name) => ok(name)),
    fc.tuple(who, fc.constantFrom(...RUN_CAUSES)).map(([name, cause]) => bad(name, cause)),
    fc.constantFrom(CHECK, BEAT),
  );
  fc.assert(
    fc.property(fc.array(run, { maxLength: 15 }), (runs) => {
      expect(failures(runs.flatMap((one) => [one, ok('eve', { agent: 'home' })]))).toEqual(failures(runs));
      expect(failures([...runs, ok('ann'), ok('bob'), ok('cy')])).toEqual([]);
      expect(failures([...runs, bad('ann', 'other'), bad('ann', 'other')]).join()).toMatch(
        /agent|conversation \S+ ann/,
      );
    }),
    { seed: 29, numRuns: 500 },
  );
});

test.each([
  ['one refusal', [lost('ann')], [['account', true]]],
  ['one error that may pass', [lost('ann', 'socket hang up')], [['account', false]]],
  ['and another’s reply', [lost('ann', 'socket hang up'), ok('bob')], []],
  ['a chat that refuses, and another’s reply', [lost('ann'), ok('bob'), lost('ann')], [['chats', true]]],
  ['all refuse, and then one does not', [lost('ann'), lost('bob'), ok('bob')], []],
  ['and silence', [lost('ann'), ok('ann', { isSilent: true, delivered: undefined })], [['account', true]]],
  [
    'and a reply on another account',
    [lost('ann'), ok('ann', { account: 'telegram/work' })],
    [['account', true]],
  ],
  [
    'three that were never seen to leave',
    Array(3).fill(ok('ann', { delivered: false })),
    [['unseen', false]],
  ],
])('replies: %s', (_name, runs, expected) =>
  expect(verdicts(runs).undelivered.map(({ extent, isLasting }) => [extent, isLasting])).toEqual(expected),
);

test.each([
  ['once, for an error that may pass', [passed('ann', 'provider-error')], [false]],
  ['twice', [passed('ann', 'other'), passed('bob', 'other')], [true]],
  [
    'for a key, whoever else has that model answer',
    [passed('ann', 'key'), ok('eve', { agent: 'home' })],
    [true],
  ],
  ['until the first choice answers', [passed('ann', 'key'), CHECK], []],
])('a fallback: %s', (_name, runs, expected) =>
  expect(verdicts(runs).fallbacks.map(({ isLasting }) => isLasting)).toEqual(expected),
);

test('a model that is no longer the agent’s is not missed', () =>
  expect(
    verdicts([passed('ann', 'key')], { agents: [{ ...agents[0], model: 'c/third' }] }).fallbacks,
  ).toEqual([]));

test.each([
  [[[2, 2]], []],
  [[[5, 5]], ['search']],
  [
    [
      [1, 1],
      [1, 1],
      [1, 1],
    ],
    ['search'],
  ],
  [
    [
      [5, 5],
      [2, 1],
    ],
    [],
  ],
])('a tool with these calls and failures in each run, %j, keeps failing: %j', (uses, names) => {
  const runs = uses.map(([calls, failed]) =>
    ok('ann', { toolUses: [{ name: 'search', calls, failures: failed }] }),
  );
  expect(verdicts(runs).tools.map(({ name }) => name)).toEqual(names);
});

const error = (lastError, consecutiveErrors = 1) => ({
  lastRunStatus: 'error',
  lastError,
  consecutiveErrors,
});
const skip = (lastError, consecutiveSkipped = 1) => ({
  lastRunStatus: 'skipped',
  lastError,
  consecutiveSkipped,
});
const [SOON, HEARTBEAT] = [
  { nextRunAtMs: HOUR / 2 },
  { payload: { kind: 'heartbeat' }, declarationKey: 'heartbeat:work' },
];

test.each([
  [error('Exit 3'), {}, 'failed'],
  [{ ...error('Exit 3'), ...SOON }, {}, undefined],
  [{ ...error('Exit 3', 2), ...SOON }, {}, 'failed'],
  [error('Exit 3'), { enabled: false }, undefined],
  [{ ...error('Exit 3'), lastRunAtMs: -HOUR }, { enabled: false, schedule: { kind: 'at' } }, 'failed'],
  [{ ...error('Exit 3'), lastRunAtMs: -999 * HOUR }, { enabled: false, schedule: { kind: 'at' } }, undefined],
  [error('agent run aborted | OPENCLAW_DIRECT_ABORT'), {}, undefined],
  [error('cron: job interrupted by gateway restart'), {}, 'interrupted'],
  [skip('a reason of a later release'), {}, 'skipped'],
  [skip('quiet-hours', 9), HEARTBEAT, undefined],
  [skip('fetch failed | ECONNREFUSED', 2), HEARTBEAT, 'skipped'],
  [{ lastRunStatus: 'ok', lastDeliveryError: 'chat not found', ...SOON }, {}, 'undelivered'],
  [{ lastRunStatus: 'ok', lastDeliveryError: 'socket hang up', ...SOON }, {}, undefined],
  [{ nextRunAtMs: -HOUR }, {}, 'overdue'],
  [{ nextRunAtMs: -HOUR, runningAtMs: -HOUR }, {}, undefined],
])('a job whose last run is %j, with %j: %s', (state, fields, kind) => {
  const job = { id: 'j', enabled: true, ...fields, state: { nextRunAtMs: 168 * HOUR, ...state } };
  expect(troubleOf(job, { now: 0, awakeMs: HOUR, undelivered: 1 })?.kind).toBe(kind);
});

test('a job whose time passed during a sleep is not overdue', () =>
  expect(
    troubleOf({ id: 'j', state: { nextRunAtMs: -HOUR } }, { now: 0, awakeMs: 60_000, undelivered: 0 }),
  ).toBeUndefined());

test('webhooks whose reports are lost are a problem, until one has had the time to be refused and was not', () => {
  const hook = { trigger: 'webhook', account: undefined, delivered: undefined };
  const refused = (key) => ok(key, { ...hook, delivered: false, deliveryError: 'Blocked' });
  const runs = [refused('one'), refused('two'), ok('ann'), ok('three', hook)];
  expect([failures(runs), failures(runs, { now: HOUR })]).toEqual([['conversation other one'], []]);
});
