import { expect, test } from 'vitest';
import { causeOf } from '../../../../main/features/assistant/causes.ts';
import { withOutcome } from '../../../../main/features/assistant/outcomes.ts';
import { outcomeOfEvent, outcomeOfRow } from '../../../../main/features/assistant/run-events.ts';

// As a session keeps them, with the middle of a long one cut out.
test.each([
  [
    '⚠️ a/test request failed (authentication failed, HTTP 401). Re-authenticate the provider and try again.',
    'key',
  ],
  ['OAuth token refresh failed for openai: invalid_grant', 'key'],
  [
    'Inline API key for provider "a" is temporaril ... vider auth/billing failure. Retry after about 1 minute',
    'key',
  ],
  ['⚠️ API provider returned a billing error — your API ... sufficient balance.', 'billing'],
  ['429 You exceeded your current quota, please check your plan', 'billing'],
  ['⚠️ API rate limit reached. Please try again later.', 'rate-limit'],
  ['LLM request failed: connection refused by the provider endpoint.', 'unreachable'],
  ['LLM request failed: DNS lookup for the provider endpoint failed.', 'unreachable'],
  ['LLM request failed: TLS certificate validation rejected the provider endpoint.', 'unreachable'],
  ['⚠️ a/test request failed (provider internal error, HTTP 500).', 'provider-error'],
  ['No route-compatible authentication source is configured for openai.', 'no-model'],
  ['No API key found for provider "anthropic".', 'no-model'],
  ['⚠️ The configured model is unavailable from the pro ... nt. This needs a config update', 'no-model'],
  ["Cannot find module '/usr/lib/node_modules/openclaw/dist/reply-x1.mjs'", 'install'],
  ['database disk image is malformed', 'database'],
  ['Context overflow: prompt too large for the model (401000 tokens).', 'context'],
  ['LLM request failed: provider rejected the request schema or tool payload.', 'other'],
])('“%s” is %s', (words, cause) => expect(causeOf(words)).toBe(cause));

const failure = (run, cause, fields) => ({
  run,
  agent: 'main',
  provider: 'a',
  at: 1,
  error: { cause, words: cause, persistent: false },
  ...fields,
});
const answer = (fields) => ({ run: 'good', agent: 'main', provider: 'a', at: 2, ...fields });
const after = (...outcomes) => outcomes.reduce(withOutcome, []).map(({ cause, outage }) => [cause, outage]);

test('several events of one run are one passing error, and two runs are an outage', () => {
  expect(after(failure('1', 'unreachable'), failure('1', 'other'))).toEqual([['unreachable', false]]);
  expect(after(failure('1', 'other'), failure('2', 'other'))).toEqual([['other', true]]);
  expect(after(failure('1', 'other'), answer(), failure('2', 'other'))).toEqual([['other', false]]);
});

test('an answer clears the failures of its agent and of its provider, and no other’s', () => {
  const refused = failure('1', 'key');
  expect(after(refused, answer({ provider: 'b' }))).toEqual([]);
  expect(after(refused, answer({ agent: 'work' }))).toEqual([]);
  expect(after(refused, answer({ agent: 'work', provider: 'b' }))).toEqual([['key', true]]);
  expect(after(refused, answer({ at: 0 }))).toEqual([['key', true]]);
});

test('a stopped run, a probe and a job’s own error say nothing of the assistant', () => {
  const event = (sessionKey, data) => outcomeOfEvent({ runId: '1', sessionKey, stream: 'lifecycle', data });
  expect([
    event('agent:main:main', { phase: 'end', aborted: true }),
    event('agent:main:setup-inference:probe', { phase: 'error', error: 'HTTP 401' }),
    outcomeOfRow({
      key: 'agent:main:cron:1',
      status: 'failed',
      endedAt: 1,
      lastRunError: 'cron: job execution timed out',
    }),
    outcomeOfRow({ key: 'agent:main:main', status: 'killed', endedAt: 1 }),
  ]).toEqual(Array(4).fill(undefined));
  expect(event('agent:main:cron:1', { phase: 'error', error: 'HTTP 401' }).error.cause).toBe('key');
});
