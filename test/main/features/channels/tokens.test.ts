import { expect, test } from 'vitest';
import { accountNamed, secretIn } from '../../../../main/features/channels/tokens.ts';
import { signIn, whyNotConnected } from '../../../../main/features/channels/trial.ts';

test.each([
  ['telegram', 'botToken', ' 12:AAb-c_d\n', '12:AAb-c_d'],
  ['telegram', 'botToken', '\u200b`bot12:AAbcd`', '12:AAbcd'],
  ['telegram', 'botToken', 'export TELEGRAM_BOT_TOKEN="12:AAbcd"', '12:AAbcd'],
  ['discord', 'token', 'Bot MTIz.Gabc.d-e_f ', 'MTIz.Gabc.d-e_f'],
  ['slack', 'appToken', '\txapp-1-A ', 'xapp-1-A'],
  ['irc', 'password', ' two words ', ' two words '],
])('%s’s %s is taken from %j', (channel, field, pasted, secret) => {
  expect(secretIn(pasted, channel, field)).toBe(secret);
});

test.each([
  ['telegram', 'botToken', '@my_bot', /name, not its token.*BotFather/],
  ['telegram', 'botToken', 'https://t.me/my_bot', /not a token/],
  ['telegram', 'botToken', 'AAonlyTheSecondHalf', /not a token/],
  ['discord', 'token', '123456789012345678', /Developer Portal/],
  ['slack', 'botToken', '@my_bot', /name, not its token/],
  ['mattermost', 'botToken', 'two words', /not a token/],
])('%s’s %s cannot be %j', (channel, field, pasted, words) => {
  expect(() => secretIn(pasted, channel, field)).toThrow(words);
});

test('an account’s name becomes the id that OpenClaw makes of it', () => {
  expect(['WORK', ' My Work ', 'a.b', '', undefined].map(accountNamed)).toEqual([
    'work',
    'my-work',
    'a-b',
    undefined,
    undefined,
  ]);
  for (const name of ['工作', '--', 'constructor', 'x'.repeat(65)])
    expect(() => accountNamed(name)).toThrow(expect.objectContaining({ field: 'account' }));
});

const since = Date.now() - 20_000;
const [earlier, later] = [{ lastStartAt: since - 1 }, { lastStartAt: since + 1 }];
const up = { running: true, connected: true };

// The probes are those of OpenClaw's Telegram, Discord and Slack plugins.
test.each([
  ['connected', { ...later, ...up, probe: { ok: true } }],
  ['connected', { ...later, ...up }],
  ['accepted', { ...earlier, ...up, probe: { ok: true } }],
  ['unknown', { ...earlier, ...up }],
  ['unknown', { ...later, running: true }],
  ['unknown', { enabled: false }],
  ['refused', { ...later, ...up, probe: { ok: false, status: 401, error: 'getMe failed (401)' } }],
  ['refused', { ...earlier, probe: { ok: false, status: 404, error: 'Not Found' } }],
  ['refused', { ...later, probe: { ok: false, status: 200, error: 'invalid_auth' } }],
  ['refused', { ...later, lastError: 'An API error occurred: invalid_auth', probe: { ok: true } }],
  ['accepted', { ...earlier, lastError: 'Unauthorized', probe: { ok: true } }],
  ['taken', { configured: false, lastError: 'Duplicate Telegram bot token: account "b" shares a token' }],
  ['waiting', { ...later, running: true, connected: false, probe: { ok: false, error: 'fetch failed' } }],
  ['waiting', undefined],
])('a new secret is %s by %j', (kind, report) => {
  expect(signIn(report, since).kind).toBe(kind);
});

test('a network that is down is not blamed on the token', () => {
  const down = 'fetch failed | connect ECONNREFUSED 127.0.0.1:35747 | ECONNREFUSED';
  expect(whyNotConnected('Telegram', down)).toMatch(/^Telegram cannot reach its server[^|]*$/);
  expect(whyNotConnected('Telegram', 'Conflict')).toBe(
    'Telegram did not connect with the new token: Conflict.',
  );
});
