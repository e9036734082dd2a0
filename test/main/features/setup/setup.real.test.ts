import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../../../../main/base/run.ts';
import { PINNED } from '../../../../main/openclaw/install.ts';
import { ROOT, cli, startHeadless } from '../../../support/clawtray.ts';
import { startCore } from '../../../support/core.ts';
import { writeFile } from '../../../support/home.ts';
import { startRegistry } from '../../../support/registry.ts';
import { scratchHome } from '../../../support/scratch.ts';

/** Small packages under the real names: the real three are 700 MB. */
function pack(folder, name, version, files) {
  const content = join(folder, name, 'package');
  writeFile(join(content, 'package.json'), { name, version });
  for (const [path, text] of Object.entries(files)) writeFile(join(content, path), text, 0o755);
  execFileSync('tar', ['czf', join(folder, `${name}.tgz`), '-C', join(folder, name), 'package']);
}

test('first run installs a private Node and OpenClaw, and creates a loopback config', async () => {
  const home = await scratchHome({ openclaw: '' });
  rmSync(home.configPath);
  const packages = join(home.folder, 'packages');
  pack(packages, `node-linux-${process.arch}`, '24.17.0', {
    'bin/node': `#!/bin/sh\n[ "$1" = --version ] && echo v99.0.0 || exec ${process.execPath} "$@"`,
  });
  const npm = `const fs = require('fs'), to = process.argv[5] + '/node_modules/openclaw/';
    if (fs.existsSync('${home.folder}/fail')) { console.error('npm error ENOSPC'); process.exit(1); }
    fs.mkdirSync(to, { recursive: true });
    fs.writeFileSync(to + 'package.json', JSON.stringify({ version: process.argv[3].split('@')[1], engines: { node: '>=99' } }));
    fs.writeFileSync(to + 'openclaw.mjs', 'setInterval(() => {}, 1000)');`;
  pack(packages, 'npm', PINNED.npm, { 'bin/npm-cli.js': npm });
  const registry = await startRegistry(packages);
  onTestFinished(registry.close);
  // Whatever OpenClaw this machine has is out of sight, as long as it is not in a system folder.
  Object.assign(home.env, registry.env, { PATH: '/usr/bin:/bin' });
  home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
  const core = startCore(home);
  onTestFinished(() => core.quit());
  expect((await core.service('gateway', 'absent')).reason).toContain('npm install -g openclaw');

  writeFile(join(home.folder, 'fail'), '');
  await expect(core.call('installOpenClaw')).rejects.toThrow(/ENOSPC/);
  expect(existsSync(join(home.data, 'openclaw', 'runtime'))).toBe(false);
  rmSync(join(home.folder, 'fail'));
  await core.call('installOpenClaw');
  expect((await core.snapshot()).openclaw).toMatchObject({
    version: PINNED.openclaw,
    node: { path: join(home.data, 'openclaw/runtime/bin/node') },
  });

  await core.call('createConfig');
  expect(JSON.parse(readFileSync(home.configPath, 'utf8')).gateway).toEqual({
    mode: 'local',
    bind: 'loopback',
    auth: { mode: 'token', token: expect.stringMatching(/^\w{48}$/) },
  });
  expect([statSync(home.configPath).mode & 0o777, (await core.snapshot()).drift.state]).toEqual([
    0o600,
    'clean',
  ]);
  await expect(core.call('createConfig')).rejects.toThrow(/exists already/);
  await core.until(({ services }) => services[0].pid);
});

test('“clawtray setup” creates the config headless, and asks first', async () => {
  const home = await scratchHome();
  home.env.OPENCLAW_BIN = writeFile(join(home.folder, 'openclaw'), '#!/bin/sh\nexec sleep 600\n', 0o700);
  home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
  rmSync(home.configPath);
  await startHeadless(home);
  expect([(await cli(home, ['setup'])).code, existsSync(home.configPath)]).toEqual([1, false]);
  expect([(await cli(home, ['setup', '--yes'])).code, existsSync(home.configPath)]).toEqual([0, true]);
  expect((await cli(home, ['setup'])).stdout).toBe('Nothing is missing.\n');
});

test('diagnostics hold the logs and the state, and no secret', async () => {
  const home = await scratchHome({ openclaw: '/nowhere' });
  home.settings({
    sidecars: [
      {
        id: 'talker',
        command: 'sh',
        args: ['-c', `echo using ${home.token}; sleep 600`],
        env: { A: 'planted-variable' },
      },
    ],
  });
  const tray = await startHeadless(home);
  await tray.service('talker', 'running');
  home.edit((config) => (config.ui = { note: 'planted-value' }));
  await tray.until(({ drift }) => drift.count);
  const report = readFileSync((await cli(home, ['diagnostics'])).stdout.trim(), 'utf8');
  expect(report).toMatch(/"info ui.note"[^]*--- talker log ---\nusing ••••/);
  expect([report.includes('planted'), report.includes(home.folder)]).toEqual([false, false]);
});

test('what npm would pack runs outside the checkout, on the Node that npm was started with', async () => {
  const home = await scratchHome({ openclaw: '/nowhere' });
  const installed = join(home.folder, 'node_modules', 'clawtray');
  const { files, bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  mkdirSync(installed, { recursive: true });
  execFileSync('cp', ['-r', ...files, 'package.json', installed], { cwd: ROOT });
  symlinkSync(join(ROOT, 'node_modules', 'keytar'), join(home.folder, 'node_modules', 'keytar'));
  const node = process.env.npm_node_execpath ?? process.execPath;
  const script = join(installed, bin.clawtray);
  const tray = await startHeadless(home, script, node);
  await tray.service('gateway', 'absent');
  expect(await run({ command: node, args: [script, 'quit'], env: home.env })).toMatchObject({
    code: 0,
    stderr: '',
  });
});
