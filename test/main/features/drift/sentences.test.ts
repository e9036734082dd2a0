import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { speak } from '../../../../main/base/language.ts';
import { namesAll } from '../../../../main/features/drift/sentences.ts';
import { changesBetween, edited } from '../../../support/drift.ts';

const RESOURCES = join(import.meta.dirname, '../../../../resources');
const TOKEN = 'sk-Zx81kQp0Lm42Vb77Tt90Ab';
const BASE = {
  agents: {
    defaults: { heartbeat: { every: '30m' } },
    entries: { main: {}, w1: { name: 'Work', model: 'a/b' }, family: { identity: { name: 'Family' } } },
    list: [{ id: 'old', name: 'Garden', model: 'a/b' }],
  },
  channels: {
    telegram: { enabled: true, accounts: { b2: { name: 'Shop bot', allowFrom: ['1'] } } },
    modelByChannel: { telegram: { '-100': 'a/b' } },
  },
  bindings: [{ agentId: 'w1', match: { channel: 'telegram' } }],
  plugins: { entries: { brave: { enabled: true } } },
  hooks: { mappings: [{ id: 'gmail', action: 'agent' }] },
};
const changeAt = (path, value) => changesBetween(BASE, edited(BASE, { [path]: value }))[0];

afterEach(() => speak('en', RESOURCES));

// prettier-ignore
test.each([
  ['agents.defaults.heartbeat.every', '1m', 'Agent defaults: The heartbeat now runs every minute, instead of every 30 minutes.'],
  ['agents.defaults.heartbeat.every', '0m', 'Agent defaults: The heartbeat was turned off.'],
  ['agents.entries.w1.heartbeat.every', '90', 'Agent “Work (w1)”: The heartbeat now runs every 1 hour 30 minutes.'],
  ['agents.entries.w1.heartbeat.every', 'often', 'Agent “Work (w1)”: Heartbeat every was set to “often”.'],
  ['agents.entries.w1.model', 'c/d', 'Agent “Work (w1)”: Model was changed from “a/b” to “c/d”.'],
  ['agents.entries.w1', undefined, 'Agent “Work (w1)”: This agent was removed, so another one may get its messages.'],
  ['agents.entries.family.tools.exec.security', 'full', 'Agent “Family”: More commands can run without your approval.'],
  ['agents.list', [{ id: 'old', name: 'Garden', model: 'c/d' }], 'The list of agents has changes to “Garden (old)” (model).'],
  ['agents.list', [], 'The list of agents no longer includes “Garden (old)”.'],
  ['bindings', [...BASE.bindings, { agentId: 'family', match: {} }], 'The list “Bindings” now includes “Family”.'],
  ['hooks.mappings', [{ id: 'gmail', action: 'wake' }], 'The list “Hooks mappings” has changes to “gmail” (action).'],
  ['channels.telegram.accounts.b2.allowFrom', ['1', '2'], 'Telegram account “Shop bot”: sender 2 was added.'],
  ['channels.telegram.accounts.b2.enabled', false, 'Telegram account “Shop bot” was turned off.'],
  ['channels.telegram.accounts.b2', undefined, 'Telegram account “Shop bot” was removed from the config.'],
  ['plugins.entries.brave.enabled', false, 'Plugin “brave” was turned off.'],
  ['plugins.entries.brave.config.frequency', '0 3 * * *', 'Plugin “brave”: Config frequency was set to “At 03:00, every day”.'],
  ['agents.defaults.timeoutSeconds', 7200, 'Agent defaults: Timeout was set to 2 hours.'],
  ['session.maintenance.pruneAfter', '30d', 'Session maintenance prune after was set to 30 days.'],
  ['agents.defaults.sandbox.docker.memory', '512m', 'Agent defaults: Sandbox docker memory was set to “512m”.'],
  ['tools.deny', ['exec'], 'The list “Tools deny” now includes exec.'],
  ['plugins.entries.brave.config.storage', '512m', 'Plugin “brave”: Config storage was set to “512m”.'],
  ['plugins.entries.brave.config.maxAge', '2h', 'Plugin “brave”: Config max age was set to 2 hours.'],
  ['agents.defaults.timeoutSeconds', 0, 'Agent defaults: Timeout seconds was set to 0.'],
  ['channels.telegram.accounts.b2.groups.-100.systemPrompt', 'Hi', 'Telegram account “Shop bot”, group “-100”: Your assistant’s instructions have changed.'],
  ['agents.entries.defaults.model', 'c/d', 'Agent “defaults”: Model was set to “c/d”.'],
  ['channels.modelByChannel.telegram.-100', 'c/d', 'Model by channel telegram -100 was changed from “a/b” to “c/d”.'],
  ['hooks.mappings', [...BASE.hooks.mappings, { secret: 'plain-words' }], 'The list “Hooks mappings” now includes entry 2.'],
  ['bindings', [...BASE.bindings, ...['a', 'b', 'c', 'd', 'e'].map((agentId) => ({ agentId }))], 'The list “Bindings” now includes “a”, “b”, “c” and 2 more.'],
  // No release has these two.
  ['cron.jobs', [{ id: 'j1', name: 'Morning brief' }], 'The list “Cron jobs” now includes “Morning brief”.'],
  ['home.lamps.l1', { level: 3, name: 'Porch' }, '“Porch” in home.lamps: Level was set to 3.'],
])('%s set to %j', (path, value, sentence) => expect(changeAt(path, value).sentence).toBe(sentence));

test('in Chinese a duration is Chinese, and a setting goes by its key', () => {
  speak('zh-CN', RESOURCES);
  expect(changeAt('agents.defaults.heartbeat.every', '1m').sentence).toBe(
    '智能体默认设置：心跳现在每 1 分钟运行一次，之前是每 30 分钟一次。',
  );
  expect(changeAt('agents.entries.family.timeoutSeconds', 7200).sentence).toBe(
    '智能体“Family”：timeoutSeconds 已设为 2 小时。',
  );
});

test.each([
  ['agents.entries.w1.name', TOKEN],
  ['channels.telegram.accounts.b2.name', `a ${TOKEN}`],
  ['hooks.mappings', [{ token: 'plain-words' }]],
  ['hooks.mappings', [{ id: TOKEN }]],
  ['diagnostics.otel.headers', { name: 'plain-words' }],
  ['home.lamps.secrets', { label: 'plain-words' }],
  ['channels.telegram.accounts.b2.name', 'Bot\n\u202eOK'],
])('a name in %s gives away no secret, and hides nothing', (path, value) =>
  expect(changeAt(path, value).sentence).not.toMatch(/Zx81|plain-words|[\n\u202e]/),
);

test('an entry that is only named is not shown whole, so one click does not keep it', () => {
  expect(namesAll(changeAt('hooks.mappings', [{ id: 'gmail', action: 'wake' }]))).toBe(false);
  expect(namesAll(changeAt('tools.deny', ['exec']))).toBe(true);
});
