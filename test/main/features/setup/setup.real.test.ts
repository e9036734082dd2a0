import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../../../../main/base/run.ts';
import { ROOT, cli, startHeadless } from '../../../support/clawtray.ts';
import { startCore } from '../../../support/core.ts';
import { writeFile } from '../../../support/home.ts';
import { PINNED } from '../../../support/pins.ts';
import { startRegistry } from '../../../support/registry.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { pack } from '../../../support/upgrade.ts';

const NODE = `node-linux-${process.arch}`;

/** Small packages under the real names: the real three are 700 MB. */
function publish(folder, manifest, files) {
  pack(folder, `${manifest.name}-${manifest.version}`, (content) => {
    writeFile(join(content, 'package.json'), manifest);
    for (const [path, text] of Object.entries(files)) writeFile(join(content, path), text, 0o755);
  });
}

/** A computer without OpenClaw, whose mirror wants a token that only a terminal has. `releases` gives each one's Node. */
async function firstRun(releases) {
  const home = await scratchHome({ openclaw: '' });
  rmSync(home.configPath);
  const packages = join(home.folder, 'packages');
  for (const version of ['100.1.0', '100.2.0', '102.0.0']) {
    const node = `#!/bin/sh\n[ "$1" = --version ] && echo v${version} || exec ${process.execPath} "$@"`;
    publish(packages, { name: NODE, version }, { 'bin/node': node });
  }
  const npm = `if (require('fs').existsSync('${home.folder}/fail')) { console.error('npm error ENOSPC'); process.exit(1); }
    require('${process.env.npm_execpath}');`;
  publish(packages, { name: 'npm', version: PINNED.npm }, { 'bin/npm-cli.js': npm });
  for (const [version, node] of Object.entries(releases)) {
    const files = { 'openclaw.mjs': 'setInterval(() => {}, 1000)' };
    publish(packages, { name: 'openclaw', version, engines: { node } }, files);
  }
  const registry = await startRegistry(packages, { authorization: 'Bearer planted-token' });
  onTestFinished(registry.close);
  // The mirror is named for the whole computer. Should that be missed, the proxy keeps everything on it.
  writeFile(join(home.folder, 'prefix', 'etc', 'npmrc'), `registry=${registry.url}`);
  const npmrc = ['prefix=~/prefix', 'https-proxy=http://127.0.0.1:1', 'noproxy=127.0.0.1'];
  writeFile(
    join(home.folder, '.npmrc'),
    [...npmrc, `${registry.key}:_authToken=\${MIRROR_TOKEN}`].join('\n'),
  );
  writeFile(join(home.folder, '.profile'), 'export MIRROR_TOKEN=planted-token');
  // Whatever OpenClaw this machine has is out of sight, as long as it is not in a system folder.
  Object.assign(home.env, { PATH: '/usr/bin:/bin', SHELL: '/bin/sh', npm_config_offline: 'false' });
  home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
  const core = startCore(home);
  onTestFinished(() => core.quit());
  expect((await core.service('gateway', 'absent')).reason).toContain('npm install -g openclaw');
  return { home, registry, core };
}

test('a mirror with no release that Clawtray supports is refused before anything is downloaded', async () => {
  const { registry, core } = await firstRun({ '2026.7.35': '*', '2026.12.1-beta.1': '*' });
  await expect(core.call('installOpenClaw')).rejects.toThrow(
    /has no stable version of OpenClaw that is 2026.9.1/,
  );
  expect(registry.requests).toEqual(['openclaw']);
});

test('where the mirror has no Node for the release, one that the person installs is used', async () => {
  const { home, core } = await firstRun({ '2027.1.1': '>=104' });
  await expect(core.call('installOpenClaw')).rejects.toThrow(
    /does not have node-linux-\w+ >=104.*nodejs.org/,
  );
  const node = `#!/bin/sh\n[ "$1" = --version ] && echo v104.0.0 || exec ${process.execPath} "$@"`;
  const path = writeFile(join(home.folder, '.local', 'bin', 'node'), node, 0o755);
  symlinkSync(process.env.npm_execpath, join(home.folder, '.local', 'bin', 'npm'));
  await core.call('installOpenClaw');
  expect((await core.snapshot()).openclaw).toMatchObject({ version: '2027.1.1', node: { path } });
});

test('first run installs the stable OpenClaw with a Node that it accepts, and creates a loopback config', async () => {
  const { home, registry, core } = await firstRun({
    '2026.9.6': '*',
    '2027.1.1': '>=100.1.5',
    '2027.1.2': '>=102',
  });
  registry.listings.get('openclaw')['dist-tags'].latest = '2027.1.1';

  writeFile(join(home.folder, 'fail'), '');
  await expect(core.call('installOpenClaw')).rejects.toThrow(/ENOSPC/);
  expect(existsSync(join(home.data, 'openclaw', 'runtime'))).toBe(false);
  rmSync(join(home.folder, 'fail'));
  await core.call('installOpenClaw');
  expect((await core.snapshot()).openclaw).toMatchObject({
    version: '2027.1.1',
    node: { path: join(home.data, 'openclaw/runtime/bin/node'), version: 'v100.2.0' },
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
  await expect(core.call('createConfig')).rejects.toThrow(/already exists/);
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
  expect((await cli(home, ['setup'])).stdout).toBe('OpenClaw is already installed and has a config.\n');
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
