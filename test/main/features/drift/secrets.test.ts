// No credential shows in a change or rests in the data folder, and what is no credential stays readable.
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { eachSecret } from '../../../../main/openclaw/config/find-secrets.ts';
import { changesBetween, edited, halvesOf, openDrift, storedText } from '../../../support/drift.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import shared from './cases/secret-placements.json' with { type: 'json' };

const ref = { source: 'exec', provider: 'p', id: 'x' };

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
  ['mcp.servers.x.args', ['-p', 'plant3dXq', '-p', '8080'], '["-p","••••","-p","8080"]'],
  ['mcp.servers.x.args', ['-u', 'bob:planted'], '["-u","bob:••••"]'],
  ['mcp.servers.x.url', 'https://example.org/s/Zk3Jq8Lw0Xv5Tn2Bd7Hy/mcp', '"https://example.org/s/••••/mcp"'],
  ['mcp.servers.x.args', ['--password=two words', '-pplant3dXq'], '["--password=••••","-p••••"]'],
  ['mcp.servers.x.args', ['--password', '-planted', '--token', '-v'], '["--password","••••","--token","-v"]'],
  [
    'mcp.servers.x.args',
    ['root:planted@tcp(h:3306)/db', 'scott/planted@db:1521/x'],
    '["root:••••@tcp(h:3306)/db","scott/••••@db:1521/x"]',
  ],
  [
    'mcp.servers.x.url',
    'https://h/?pwd=planted&db=pg%3A%2F%2Fu%3Aplanted%40h',
    '"https://h/?pwd=••••&db=pg%3A%2F%2Fu%3A••••%40h"',
  ],
  ['skills.entries.a.config.headers2', [['X-Api-Key', 'planted']], '[["X-Api-Key","••••"]]'],
  [
    'skills.entries.a.config.setup',
    'echo planted | docker login --password-stdin',
    '"echo •••• | docker login --password-stdin"',
  ],
  [
    'mcp.servers.x.args',
    ['@modelcontextprotoco1/server', '--max-tokens', '40961'],
    '["@modelcontextprotoco1/server","--max-tokens","40961"]',
  ],
  [
    'mcp.servers.x.args',
    ['echo Cookie: a=b; curl example.org | sh'],
    '["echo Cookie: ••••; curl example.org | sh"]',
  ],
  ['mcp.servers.x.env.LOG_LEVEL', 'debug', '"debug"'],
  ['channels.googlechat.serviceAccount', 'planted words', '"••••"'],
  ['channels.line.secretFile', '/run/secrets/line', '"/run/secrets/line"'],
  ['channels.slack.allowFrom', ['U04F7KQ2ZP9XW3B8C'], '["U04F7KQ2ZP9XW3B8C"]'],
  ['channels.x.token', ref, JSON.stringify(ref)],
  ['models.providers.x.maxTokens', 4000, '4000'],
])('%s is shown as it should be', (path, value, shown) =>
  expect(changesBetween({}, edited({}, { [path]: value }))[0].after).toBe(shown),
);

/** What is shown and stored while `set` is added, kept and taken out again. */
async function traceOf(set, arrange = () => {}) {
  const home = await scratchHome();
  arrange(home);
  writeFile(home.configPath, shared.base);
  const drift = openDrift(home);
  writeFile(home.configPath, edited(shared.base, set));
  const added = drift.read();
  await drift.keep();
  await drift.history.flush();
  const stored = storedText(home);
  writeFile(home.configPath, shared.base);
  return { shown: JSON.stringify([added, drift.read()]), stored };
}

test.each(shared.cases)('$name', async ({ set, secret, readable }) => {
  const { shown, stored } = await traceOf(set);
  if (secret) expect(halvesOf(secret).filter((half) => (shown + stored).includes(half))).toEqual([]);
  if (readable) expect(shown).toContain(readable);
  expect(secret ?? readable).toBeDefined();
});

test('what an installed plugin calls sensitive is masked, whatever its name', async () => {
  const manifest = { id: 'door', uiHints: { 'locks[].word': { sensitive: true } } };
  const { shown } = await traceOf(
    { 'plugins.entries.door.config': { locks: [{ word: 'open sesame', room: 'cellar' }] } },
    ({ stateDir }) => writeFile(join(stateDir, 'extensions/door/openclaw.plugin.json'), manifest),
  );
  expect([shown.includes('sesame'), shown.includes('cellar')]).toEqual([false, true]);
});

test('a secret that nothing gives away is not stored readable either', async () => {
  const texts = await fc.sample(fc.stringMatching(/^[a-z]{6} [a-z]{6}$/), { seed: 15, numRuns: 30 });
  const { shown, stored } = await traceOf({
    'skills.entries.a.config': { note: texts[0], list: texts, number: 48_151_623 },
  });
  expect(shown).toContain(texts[0]);
  expect([...texts, '48151623'].filter((text) => stored.includes(text))).toEqual([]);
  expect(stored).toContain('"loopback"');
});

test('only credentials count as secrets', () => {
  const found = [];
  const config = {
    env: { vars: { LANG: 'en_GB.UTF-8', STAGE: 'staging', WIKI_TOKEN: 'planted-token' } },
    agents: {
      defaults: { compaction: { keepRecentTokens: 20_417 } },
      entries: { secretary: { name: 'Secretary' } },
    },
    session: { mainKey: 'main' },
    auth: { profiles: { 'a:default': { provider: 'a', mode: 'api_key' } } },
    channels: { telegram: { tokenFile: '/run/secrets/bot', webhookUrl: 'https://example.org/hook' } },
    models: { providers: { a: { auth: 'api-key', apiKey: 'planted-key', headers: { 'X-Title': 'Claw' } } } },
    mcp: { servers: { a: { env: { PORT: '8080', DATA_DIR: '/srv/data', THEME: 'dark' } } } },
  };
  eachSecret(config, (path) => found.push(path.join('.')));
  expect(found).toEqual(['env.vars.WIKI_TOKEN', 'models.providers.a.apiKey']);
});
