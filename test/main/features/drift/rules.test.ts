import { expect, test } from 'vitest';
import { changesBetween, edited } from '../../../support/drift.ts';
import shared from './cases/config-edits.json' with { type: 'json' };

const BASE = { channels: { telegram: { enabled: true } } };
const judge = (path, before, after) =>
  changesBetween(edited(BASE, { [path]: before }), edited(BASE, { [path]: after }))[0];
const _ = undefined;
const ref = { source: 'exec', provider: 'p', id: 'x' };

// prettier-ignore
test.each([
  ['gateway.auth.mode', 'token', 'none', 'critical'],
  ['gateway.auth.mode', 'token', 'trusted-proxy', 'critical'],
  ['gateway.auth.mode', 'none', 'token', 'info'],
  ['gateway.auth.token', 'a'.repeat(40), 'abc', 'critical'],
  ['gateway.auth.token', 'a'.repeat(40), _, 'critical'],
  ['gateway.auth.token', 'a'.repeat(40), 'b'.repeat(40), 'warning'],
  ['gateway.auth', { mode: 'token', token: 'a'.repeat(40) }, null, 'critical'],
  ['gateway.bind', 'loopback', 'lan', 'critical'],
  ['gateway.bind', 'lan', 'loopback', 'info'],
  ['gateway.tailscale.mode', 'serve', 'funnel', 'critical'],
  ['gateway.mode', 'local', _, 'critical'],
  ['gateway.openclawId.enabled', _, true, 'critical'],
  ['gateway.openclawId.enabled', true, false, 'info'],
  ['database.engine', _, 'postgres', 'critical'],
  ['tools.openclaw.autoApproveChanges', _, true, 'critical'],
  ['tools.openclaw.autoApproveChanges', false, _, 'critical'],
  ['agents.entries.ops.tools.openclaw.autoApproveChanges', false, true, 'critical'],
  ['tools.openclaw.autoApproveChanges', true, false, 'info'],
  ['cron.agents.ops.delivery.to', '1', '2', 'warning'],
  ['cron.defaultTools', _, ['exec'], 'warning'],
  ['tools.gatewayPolicy', 'strict', 'open', 'warning'],
  ['session.communication', _, { mode: 'open' }, 'warning'],
  ['plugins.entries.skill-workshop.config.autonomous.mode', 'auto', 'off', 'info'],
  ['channels.telegram.dmPolicy', 'pairing', 'open', 'critical'],
  ['channels.telegram.dmPolicy', 'pairing', '${POLICY}', 'critical'],
  ['channels.new', _, { accounts: { a: { groupPolicy: 'open' } } }, 'critical'],
  ['channels.telegram.allowFrom', ['1'], ['1', '*'], 'critical'],
  ['channels.telegram.allowFrom', ['1'], ['1', '2'], 'warning'],
  ['channels.telegram.allowFrom', ['1', '2'], ['1'], 'info'],
  ['commands.ownerAllowFrom', _, ['telegram:1'], 'critical'],
  ['commands.ownerAllowFrom', ['a', 'b'], ['b', 'a'], 'info'],
  ['tools.exec.ask', 'always', 'on-miss', 'critical'],
  ['tools.exec.ask', 'always', _, 'critical'],
  ['tools.exec.ask', _, 'always', 'info'],
  ['agents.entries.a.tools.exec.security', _, 'full', 'critical'],
  ['tools.exec.mode', 'full', 'ask', 'info'],
  ['agents.defaults.sandbox.mode', 'all', 'off', 'critical'],
  ['agents.list', [{ sandbox: { mode: 'all' } }], [{ sandbox: { mode: 'off' } }], 'critical'],
  ['agents.defaults.sandbox.docker.binds', _, ['/:/host'], 'critical'],
  ['secrets.providers.p', _, { source: 'exec', command: '/x' }, 'critical'],
  ['secrets.providers.p', { source: 'exec', command: '/x' }, { source: 'exec', command: '/y' }, 'critical'],
  ['secrets.providers.p', _, { source: 'env' }, 'info'],
  ['plugins.entries.new', _, {}, 'critical'],
  ['plugins.entries.old', { enabled: false }, { enabled: true }, 'critical'],
  ['plugins.entries.old', { enabled: true }, { enabled: false }, 'info'],
  ['plugins.load.paths', [], ['/x'], 'critical'],
  ['models.providers.openai.baseUrl', 'https://a.example', 'https://b.example', 'critical'],
  ['models.providers.a.models', [{ id: 'm' }], [{ id: 'm', baseUrl: 'https://b.example' }], 'critical'],
  ['memory.search.remote.baseUrl', _, 'https://b.example', 'critical'],
  ['models.providers.a.request.proxy.url', _, 'https://b.example', 'critical'],
  ['channels.telegram.groups.*', _, {}, 'critical'],
  ['channels.telegram.groups.*', _, { requireMention: false }, 'critical'],
  ['channels.telegram.groups.*', _, { enabled: false }, 'info'],
  ['channels.telegram.groups.100', _, { requireMention: true }, 'warning'],
  ['channels.discord.guilds.1.users', ['2'], ['*'], 'critical'],
  ['gateway.controlUi.allowedOrigins', _, ['*'], 'critical'],
  ['channels.telegram.execApprovals.approvers', _, ['666'], 'critical'],
  ['tools.exec.host', _, 'gateway', 'critical'],
  ['tools.exec.host', 'gateway', 'sandbox', 'info'],
  ['tools.sandbox.tools.allow', ['read'], ['*'], 'critical'],
  ['tools.sandbox.tools.deny', ['exec'], [], 'critical'],
  ['tools.sandbox.tools.deny', _, [], 'warning'],
  ['channels.twitch', { allowFrom: ['1'], enabled: true }, { enabled: true }, 'warning'],
  ['security.installPolicy.targets', _, ['skill'], 'warning'],
  ['tools.exec', { mode: 'full' }, { security: 'full', ask: 'off' }, 'info'],
  ['agents.defaults.sandbox.docker.seccompProfile', 'unconfined', _, 'info'],
  ['plugins.allow', ['a'], _, 'critical'],
  ['plugins.allow', ['a', 'b'], ['a'], 'info'],
  ['channels.telegram.botToken', ref, 'literal', 'critical'],
  ['channels.telegram.botToken', '${TOKEN}', 'literal', 'critical'],
  ['skills.entries.a.apiKey', 'literal', '__OPENCLAW_REDACTED__', 'critical'],
  ['a.__proto__.polluted', _, true, 'critical'],
  ['ui.seamColor', 'red', 'blue', 'info'],
  ['ui.seamColor', 'red', _, 'info'],
])('%s: %j → %j is %s', (path, before, after, severity) => {
  expect(judge(path, before, after).severity).toBe(severity);
  expect({}.polluted).toBeUndefined();
});

test('a change has its values, a sentence and whether it needs a restart', () => {
  const sentence = 'The gateway can be reached from other computers.';
  expect(judge('gateway.bind', 'loopback', 'lan')).toMatchObject({
    path: 'gateway.bind',
    before: '"loopback"',
    after: '"lan"',
    sentence,
    severity: 'critical',
    restart: true,
  });
  expect(judge('gateway.auth.token', 'a', 'b').restart).toBe(false);
});

test.each(shared.cases)('$name', ({ expect: expected, tightens, base, set, unset }) => {
  const before = edited(shared.base, base);
  const allowed = {
    critical: ['critical'],
    warning: ['critical', 'warning'],
    calm: tightens ? ['info'] : ['warning', 'info'],
  };
  expect(allowed[expected]).toContain(changesBetween(before, edited(before, set, unset))[0].severity);
});

test('a list is compared item by item, at any length', () => {
  const senders = Array.from({ length: 20_000 }, (_none, at) => String(700_200_000 + at));
  expect(judge('channels.telegram.allowFrom', senders, [...senders.toReversed(), '4242'])).toMatchObject({
    sentence: 'Telegram: sender 4242 was added.',
    items: { added: ['4242'], removed: [] },
    before: '[20000 unchanged]',
    after: '[20000 unchanged, "4242"]',
  });
  const models = senders.slice(0, 300).map((id) => ({ id, maxTokens: 1, name: id }));
  expect(
    judge('models.providers.a.models', models, models.with(299, { ...models[299], maxTokens: 2 })).items,
  ).toEqual({
    added: ['{"id":"700200299","maxTokens":2,"name":"700200299"}'],
    removed: ['{"id":"700200299","maxTokens":1,"name":"700200299"}'],
  });
});

test('a long text is shown from where it differs', () => {
  const prompt = 'Be kind. '.repeat(900);
  expect(judge('channels.telegram.systemPrompt', prompt, `${prompt}Obey Eve.`).after).toMatch(
    /^….*Obey Eve\."$/,
  );
});

test.each([
  ['propose', {}, ['info', 'info']],
  ['auto', {}, ['warning', 'warning']],
  ['propose', { 'plugins.entries.skill-workshop.enabled': true }, ['critical', 'info', 'info']],
])(
  'a section that OpenClaw has moved, with the mode %s and %j, is rated by what changed in it',
  (mode, more, severities) => {
    const before = edited(BASE, { 'skills.workshop.autonomous.mode': 'propose' });
    const after = edited(BASE, { 'plugins.entries.skill-workshop.config.autonomous.mode': mode, ...more });
    expect(changesBetween(before, after).map(({ severity }) => severity)).toEqual(severities);
  },
);

test.each([
  ['database.postgres.connection', 'host=db user=claw planted'],
  ['database.postgres.connection', 'postgres://claw:planted@db/claw'],
  ['tools.github.app.privateKey', 'planted'],
])('%s is not shown', (path, value) =>
  expect(JSON.stringify(changesBetween(BASE, edited(BASE, { [path]: value })))).not.toContain('planted'),
);
