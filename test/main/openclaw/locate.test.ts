import { copyFileSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { locate } from '../../../main/openclaw/locate.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';
import { isUnix } from '../../support/system.ts';

const hints = { openclawPath: '', nodePath: '', privateFolder: '/nowhere' };
// No real Node fits this range, so only the ones that a test lays out are found.
const node = (path, version = 'v99.1.0') => writeFile(path, `#!/bin/sh\necho ${version}\n`, 0o755);

/** A Node of the running version. On Windows no script can stand in for it. */
function runningNode(path) {
  if (isUnix) return node(path, process.version);
  copyFileSync(process.execPath, writeFile(path, ''));
  return path;
}

function install(folder, link, range = '>=99') {
  writeFile(join(folder, 'package.json'), { version: '2026.9.6', engines: { node: range } });
  const script = writeFile(join(folder, 'openclaw.mjs'), '');
  if (link) mkdirSync(dirname(link), { recursive: true });
  if (link) symlinkSync(script, link);
  return script;
}

test.runIf(isUnix).each([
  ['nvm', '.nvm/versions/node/v99.1.0'],
  ['fnm', '.local/share/fnm/node-versions/v99.1.0/installation'],
  ['Volta', '.volta/tools/image/packages/openclaw', '.volta/tools/image/node/99.1.0'],
  ['Homebrew', 'brew', 'brew/opt/node@99'],
  ['an npm prefix', 'my prefix', '.nvm/versions/node/v99.1.0'],
])('finds OpenClaw and its Node under %s with a bare PATH', async (_name, prefix, nodePrefix = prefix) => {
  const { folder } = await scratchHome();
  writeFile(join(folder, '.npmrc'), 'prefix=~/my prefix\n');
  node(join(folder, '.nvm/versions/node/v100-but-old/bin/node'), 'v20.0.0');
  const entry = install(
    join(folder, prefix, 'lib/node_modules/openclaw'),
    join(folder, prefix, 'bin/openclaw'),
  );
  const path = node(join(folder, nodePrefix, 'bin/node'));
  const found = await locate({ HOME: folder, PATH: '', HOMEBREW_PREFIX: join(folder, 'brew') }, hints);
  expect(found).toEqual({ entry, wrapper: false, version: '2026.9.6', node: { path, version: 'v99.1.0' } });
});

test.runIf(isUnix).each([
  ['.nvm/versions/node', { '.nvm/alias/default': 'v100.2.0\n' }],
  ['.nvm/versions/node', { '.nvm/alias/default': '100' }],
  [
    '.nvm/versions/node',
    { '.nvm/alias/default': 'lts/argon', '.nvm/alias/lts/argon': 'mine', '.nvm/alias/mine': '100.2' },
  ],
  ['.asdf/installs/nodejs', { '.tool-versions': 'python 3.12\nnodejs 100.2.0\n' }],
  ['.local/share/mise/installs/node', { '.config/mise/config.toml': '[tools]\nnode = "100"\n' }],
])('under %s with %j, it takes the default copy and not the newest', async (versions, files) => {
  const { folder } = await scratchHome();
  for (const [file, text] of Object.entries(files)) writeFile(join(folder, file), text);
  const [, entry] = ['v100.1.0', 'v100.2.0', 'v1000.0.0'].map((name) => {
    const prefix = join(folder, versions, name);
    node(join(prefix, 'bin/node'));
    return install(join(prefix, 'lib/node_modules/openclaw'), join(prefix, 'bin/openclaw'));
  });
  expect(await locate({ HOME: folder, PATH: '' }, hints)).toMatchObject({
    entry,
    node: { path: expect.stringContaining('v100.2.0') },
  });
});

test.runIf(isUnix)('reads the script out of a pnpm shim', async () => {
  const { folder } = await scratchHome();
  const pnpm = join(folder, '.local/share/pnpm');
  const entry = install(join(pnpm, 'global/5/node_modules/openclaw'));
  writeFile(
    join(pnpm, 'openclaw'),
    '#!/bin/sh\nexec node "$basedir/global/5/node_modules/openclaw/openclaw.mjs" "$@"\n',
    0o755,
  );
  node(join(pnpm, 'node'));
  expect(await locate({ HOME: folder }, hints)).toMatchObject({ entry, wrapper: false });
});

test('on Windows it runs the script behind a .cmd shim, whatever the folder is called', async () => {
  const { folder } = await scratchHome();
  const roaming = join(folder, '张三 & Co', 'App Data');
  const entry = install(join(roaming, 'npm/node_modules/openclaw'), undefined, process.version);
  writeFile(
    join(roaming, 'npm/openclaw.cmd'),
    '@ECHO off\r\n"%_prog%"  "%dp0%\\node_modules\\openclaw\\openclaw.mjs" %*\r\n',
  );
  const path = runningNode(join(folder, 'Program Files/nodejs/node.exe'));
  const env = {
    HOME: folder,
    USERPROFILE: folder,
    APPDATA: roaming,
    ProgramFiles: join(folder, 'Program Files'),
  };
  expect(await locate(env, { ...hints, platform: 'win32' })).toMatchObject({ entry, node: { path } });
});

test('says what is missing and what to do', async () => {
  const { folder } = await scratchHome();
  const env = { HOME: folder, USERPROFILE: folder };
  const openclawPath = dirname(install(join(folder, 'checkout')));
  expect(await locate(env, { ...hints, openclawPath })).toEqual({
    missing: 'node',
    range: '>=99',
    problem: expect.stringContaining('needs Node >=99'),
  });
  expect(await locate(env, { ...hints, openclawPath: '~/gone' })).toEqual({
    missing: 'openclaw',
    named: true,
    problem: expect.stringContaining(join(folder, 'gone')),
  });
  install(openclawPath, undefined, process.version);
  const nodePath = runningNode(join(folder, 'elsewhere/node.exe'));
  expect(await locate(env, { ...hints, openclawPath, nodePath })).toMatchObject({ node: { path: nodePath } });
});
