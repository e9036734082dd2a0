import { expect, test } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { describeChanges } from '../../../../main/features/drift/changes.ts';
import { diff } from '../../../../main/features/drift/diff.ts';
import { withValue } from '../../../../main/openclaw/config/tree.ts';

function judge(path, before, after) {
  const [from, to] = [before, after].map((value) => withValue({}, path.split('.'), value));
  return describeChanges(diff(from, to), to, createRedactor().redact)[0];
}
const _ = undefined;
const ref = { source: 'exec', provider: 'p', id: 'x' };

// prettier-ignore
test.each([
  ['gateway.auth.mode', 'token', 'none', 'critical'],
  ['gateway.auth.mode', 'token', 'trusted-proxy', 'critical'],
  ['gateway.auth.mode', 'none', 'token', 'warning'],
  ['gateway.auth.token', 'a'.repeat(40), 'abc', 'critical'],
  ['gateway.auth.token', 'a'.repeat(40), _, 'critical'],
  ['gateway.auth.token', 'a'.repeat(40), 'b'.repeat(40), 'warning'],
  ['gateway.auth', { mode: 'token' }, null, 'critical'],
  ['gateway.bind', 'loopback', 'lan', 'critical'],
  ['gateway.bind', 'lan', 'loopback', 'warning'],
  ['gateway.tailscale.mode', 'serve', 'funnel', 'critical'],
  ['gateway.mode', 'local', _, 'critical'],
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
  ['channels.telegram.groups.100', _, { requireMention: true }, 'info'],
  ['channels.discord.guilds.1.users', ['2'], ['*'], 'critical'],
  ['gateway.controlUi.allowedOrigins', _, ['*'], 'critical'],
  ['channels.telegram.execApprovals.approvers', _, ['666'], 'critical'],
  ['tools.exec.host', _, 'gateway', 'critical'],
  ['tools.exec.host', 'gateway', 'sandbox', 'info'],
  ['tools.sandbox.tools.allow', ['read'], ['*'], 'critical'],
  ['tools.sandbox.tools.deny', ['exec'], [], 'critical'],
  ['plugins.allow', ['a'], _, 'critical'],
  ['plugins.allow', ['a', 'b'], ['a'], 'info'],
  ['channels.telegram.botToken', ref, 'literal', 'critical'],
  ['channels.telegram.botToken', '${TOKEN}', 'literal', 'critical'],
  ['skills.entries.a.apiKey', 'literal', '__OPENCLAW_REDACTED__', 'critical'],
  ['a.__proto__.polluted', _, true, 'critical'],
  ['ui.seamColor', 'red', 'blue', 'info'],
  ['ui.seamColor', 'red', _, 'warning'],
])('%s: %j → %j is %s', (path, before, after, severity) => {
  expect(judge(path, before, after).severity).toBe(severity);
  expect({}.polluted).toBeUndefined();
});

test('a change has its values, a sentence and whether it needs a restart', () => {
  const sentence = 'The gateway can be reached from other computers.';
  expect(judge('gateway.bind', 'loopback', 'lan')).toEqual({
    path: 'gateway.bind',
    before: '"loopback"',
    after: '"lan"',
    sentence,
    severity: 'critical',
    restart: true,
  });
  expect(judge('gateway.auth.token', 'a', 'b').restart).toBe(false);
});

test.each([
  ['plugins.entries.x.config.myAppSecret', 'planted', '"••••"'],
  ['plugins.entries.x.config.door_pin', 123456, '"••••"'],
  ['plugins.entries.x.config.apiKeys', ['planted'], '["••••"]'],
  ['plugins.entries.x.config.tokens', ['planted'], '["••••"]'],
  ['plugins.entries.x.config.accessTokens.bob', 'planted', '"••••"'],
  ['plugins.entries.x.config.authHeader', 'planted', '"••••"'],
  ['plugins.entries.x.config.mnemonic', 'planted words', '"••••"'],
  ['plugins.entries.x.config.seedPhrase', 'planted words', '"••••"'],
  [
    'plugins.entries.x.config.notify',
    'https://example.org/api/webhooks/1/planted',
    '"https://example.org/api/webhooks/••••"',
  ],
  [
    'plugins.entries.x.config.notify',
    'https://hooks.example.org/services/T1/B2/planted',
    '"https://hooks.example.org/services/••••"',
  ],
  ['channels.x.webhookPath', '/webhooks/telegram', '"/webhooks/telegram"'],
  ['secrets.providers.x.args', ['--token', 'planted'], '["--token","••••"]'],
  ['mcp.servers.x.env.ANYTHING', 'planted', '"••••"'],
  ['mcp.servers.x.args', ['--api-key', 'planted', '--port', '1'], '["--api-key","••••","--port","1"]'],
  ['mcp.servers.x.url', 'https://u:planted@example.org', '"https://u:••••@example.org"'],
  ['channels.x.token', ref, JSON.stringify(ref)],
  ['models.providers.x.maxTokens', 4000, '4000'],
])('%s is shown as it should be', (path, value, shown) =>
  expect(judge(path, undefined, value).after).toBe(shown),
);
