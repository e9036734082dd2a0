// OpenClaw's own audit and schema, asked through its command line. No gateway is started on these configs.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, startHeadless } from '../../../support/clawtray.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('a new finding raises a change and words it, an old one does not, and none lowers it', async () => {
  const home = await scratchHome();
  const trace = join(home.folder, 'ran');
  const provider = {
    source: 'exec',
    command: writeFile(join(home.folder, 'provider'), `#!/bin/sh\ntouch ${trace}\n`, 0o700),
  };
  home.settings({ attachOnly: true });
  // Without its plugin, OpenClaw would not read a config that names this channel.
  const plugin = join(home.stateDir, 'extensions', 'pigeon');
  writeFile(join(plugin, 'package.json'), {
    name: 'pigeon',
    version: '1.0.0',
    type: 'module',
    openclaw: { extensions: ['./index.js'] },
  });
  writeFile(join(plugin, 'openclaw.plugin.json'), {
    id: 'pigeon',
    channels: ['pigeon'],
    configSchema: { type: 'object' },
  });
  writeFile(join(plugin, 'index.js'), "export default { id: 'pigeon', register() {} };");
  home.edit((config) =>
    Object.assign(config, {
      discovery: { mdns: { mode: 'full' } },
      channels: { pigeon: { enabled: true } },
      agents: { entries: { main: { agentDir: join(home.folder, 'agent') } } },
    }),
  );
  const tray = await startHeadless(home);
  home.edit((config) => {
    config.logging.level = 'debug';
    // To our rules this only narrows who is sent to the assistant.
    config.gateway.nodes.commands = { deny: ['system.*'] };
    config.secrets = { providers: { mine: provider } };
    config.hooks = { enabled: true, token: 'planted-hook-token-of-a-good-length', path: '/' };
    config.skills = { entries: { a: { apiKey: { source: 'exec', provider: 'mine', id: 'a' } } } };
    config.security = { audit: { suppressions: [{ checkId: 'hooks.path_root', reason: 'hush' }] } };
  });
  const report = async () => (await cli(home, ['drift', '--json'])).json();
  const at = ({ changes }, path) => changes.find((change) => change.path === path);
  const first = await report();
  expect([first.audit, at(first, 'gateway.nodes.commands.deny').severity]).toEqual(['pending', 'info']);

  await tray.until(
    ({ drift }) => drift.audit?.state !== 'pending' && drift.changes.some(({ label }) => label),
  );
  const last = await report();
  expect((await tray.snapshot()).drift.audit).toMatchObject({ state: 'done', problem: null });
  expect(at(last, 'gateway.nodes.commands.deny')).toMatchObject({
    severity: 'warning',
    sentence: expect.stringContaining('ineffective'),
    finding: { checkId: 'gateway.nodes.deny_commands_ineffective' },
  });
  expect(at(last, 'hooks.path')).toMatchObject({
    severity: 'critical',
    finding: { checkId: 'hooks.path_root' },
  });
  expect(at(last, 'secrets.providers.mine.command').severity).toBe('critical');
  expect(at(last, 'logging.level')).toMatchObject({ severity: 'info', finding: null, label: 'Log Level' });
  expect(JSON.stringify(last)).not.toMatch(/mdns|planted/);
  expect(existsSync(trace)).toBe(false);
  expect(readdirSync(home.folder, { recursive: true }).filter((name) => name.includes('agent'))).toEqual([]);
});

test('an audit that cannot be run says so, and leaves our rating', async () => {
  const home = await scratchHome();
  home.env.OPENCLAW_BIN = join(home.folder, 'gone');
  const tray = await startHeadless(home);
  home.edit((config) => (config.gateway.bind = 'lan'));
  await tray.until(({ drift }) => drift.audit?.state === 'failed');
  expect((await cli(home, ['drift'])).stdout).toMatch(/^critical[^]*audit could not be run/);
});

test('with CLAWTRAY_AUDIT=off a change is rated by our rules, and no audit is promised', async () => {
  const home = await scratchHome({ audit: false });
  home.settings({ attachOnly: true });
  const tray = await startHeadless(home);
  home.edit((config) => (config.gateway.bind = 'lan'));
  await tray.until(({ drift }) => drift.count === 1);
  expect((await cli(home, ['drift', '--json'])).json()).toMatchObject({
    audit: null,
    changes: [{ path: 'gateway.bind', severity: 'critical' }],
  });
});
