// Which channels are missing and why, and when nobody can reach the assistant. The replies are those of OpenClaw 2026.9.6.
import { expect, onTestFinished, test, vi } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { createRedactor } from '../../../../common/redact.ts';
import { watchMissing } from '../../../../main/features/channels/missing.ts';
import { reachInWords, reachProblems } from '../../../../main/features/channels/reach.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const CATALOGUE = {
  telegram: { name: 'Telegram', installed: true, origin: 'bundled' },
  slack: { name: 'Slack', installed: false, origin: 'official' },
};
const ACME = {
  id: 'acme-plugin',
  channels: ['acme'],
  isOn: true,
  incompatibility: null,
  failedToLoad: false,
};
const LIST = { channels: [], unprobed: [], problem: null, asked: true };
const BOT = { botToken: 'planted' };

async function watched(config, { rows = [], brokenPlugins = [], list = {}, isRemote = false } = {}) {
  vi.useFakeTimers();
  const link = fakeLink({
    'channels.status': () => ({}),
    'config.get': () => ({ config }),
    'plugins.inspect'({ pluginId }) {
      if (!CATALOGUE[pluginId]) throw new Error(`Plugin "${pluginId}" not found.`);
      return { plugin: CATALOGUE[pluginId], declared: {} };
    },
  });
  const missing = watchMissing(
    {
      gateway: { link, ...(isRemote && { target: {} }) },
      config: { value: () => (isRemote ? {} : config), watch: () => () => {} },
      lists: { health: { value: () => ({ brokenPlugins }), onRead: () => () => {} } },
      redactor: createRedactor(),
    },
    { state: observable({ ...LIST, ...list }), refresh: async () => {} },
    observable({ rows }),
  );
  onTestFinished(() => (missing.stop(), vi.useRealTimers()));
  await missing.refresh();
  await vi.advanceTimersByTimeAsync(1000);
  return () => missing.state.get().missing.map(({ label, cause }) => `${label} ${cause}`);
}

test.each([
  ['Slack not-installed', { slack: BOT }, { allow: ['openai'] }],
  ['Slack not-installed', { slack: { enabled: true } }, {}, { isRemote: true }],
  ['telgram unknown', { telgram: BOT }],
  ['Telegram plugins-off', { telegram: BOT }, { enabled: false }],
  ['Telegram denied', { telegram: BOT }, { deny: [' Telegram'] }],
  ['acme disabled', { acme: BOT }, { entries: { 'acme-plugin': { enabled: false } } }, { rows: [ACME] }],
  ['acme not-allowed', { acme: BOT }, { allow: ['openai'] }, { rows: [ACME] }],
  ['acme failed', { acme: BOT }, {}, { rows: [ACME], brokenPlugins: [{ id: 'acme-plugin', error: 'boom' }] }],
])('%s', async (expected, channels, plugins = {}, more = {}) => {
  const missing = await watched({ channels, plugins }, more);
  if (expected.endsWith('not-allowed')) await vi.advanceTimersByTimeAsync(60_000);
  expect(missing()).toEqual([expected]);
});

test.each([
  [
    'is switched off, or is no channel',
    { slack: { ...BOT, enabled: false }, irc: {}, defaults: { groupPolicy: 'open' } },
  ],
  ['the gateway could not look at', { slack: BOT }, { list: { unprobed: ['slack channel status failed'] } }],
  ['waits for its first account', { acme: { enabled: true } }, { rows: [ACME] }],
  [
    'does not fit, which is a problem already',
    { acme: BOT },
    { rows: [{ ...ACME, incompatibility: 'Too old.' }] },
  ],
])('a channel that %s is not missing', async (_, channels, more = {}) => {
  const missing = await watched({ channels }, more);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(missing()).toEqual([]);
});

test('one with no cause is named only once a reload cannot explain it', async () => {
  const missing = await watched({ channels: { telegram: BOT }, plugins: { allow: ['openai'] } });
  expect(missing()).toEqual([]);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(missing()).toEqual(['Telegram unexplained']);
});

const reachOf = (accounts, more = {}) => ({
  ...LIST,
  channels: [{ id: 'chat', label: 'Chat', accounts: accounts.map((one, id) => ({ id, name: id, ...one })) }],
  missing: [],
  switchedOff: [],
  unlinked: [],
  isLocal: true,
  ...more,
});
const stopped = (stoppedBy) => ({ state: 'stopped', stoppedBy });
const lost = (cause) => ({ missing: [{ id: 'slack', label: 'Slack', plugin: 'slack', cause }] });
const inBrief = ({ id, severity, headline, notice, fix }) =>
  [id, severity, headline && 'headline', notice && 'announced', fix?.label].filter(Boolean).join(' ');

test.each([
  [[], []],
  [[], [{ state: 'unlinked' }]],
  [[], [stopped('other'), { state: 'connected' }]],
  [[], [stopped('other'), { state: 'unknown', isConnecting: true }]],
  [[], [stopped('other'), { state: 'down' }]],
  [[], [stopped(undefined)]],
  [[], [stopped('other')], { unprobed: ['irc channel status failed'] }],
  [['no-chat attention Start'], [stopped('person'), { state: 'unlinked' }]],
  [['no-chat attention announced Start'], [stopped('person'), stopped('other')]],
  [['no-chat advice headline'], [{ state: 'unlinked' }], { unlinked: ['Chat'] }],
  [['no-chat advice headline'], [stopped('config')]],
  [['no-chat advice headline'], [], { switchedOff: ['Slack'] }],
  [['no-chat attention announced Install…'], [], lost('not-installed')],
  [['no-chat attention announced'], [], { ...lost('not-installed'), isLocal: false }],
  [['no-chat attention'], [], lost('failed')],
  [['channel-missing:slack advice Install…'], [{ state: 'connected' }], lost('not-installed')],
])('the problems are %j for %j', (expected, accounts, more = {}) => {
  expect(reachProblems(reachOf(accounts, more)).map(inBrief)).toEqual(expected);
});

test('Start leaves an account that the person stopped, while there is another to start', () => {
  const [{ fix }] = reachProblems(reachOf([stopped('person'), stopped('other'), stopped('config')]));
  expect(fix.command.args.accounts).toEqual([{ channel: 'chat', accountId: 1 }]);
});

test('a check says who is connected, and what is lost', () => {
  expect(reachInWords(reachOf([]))).toBe('No chat account is linked.');
  expect(reachInWords(reachOf([{ state: 'connected' }], lost('not-installed')))).toBe(
    'Connected to Chat. Slack is not loaded. The config enables Slack, but its plugin is not installed.',
  );
});
