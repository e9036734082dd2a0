// The way into `npm start`, `test`, `demo` and the rest. It is plain JavaScript because it runs on the
// person's Node, 20 or later: it installs the dependencies, Node 24 among them, and hands over.
import { spawn, spawnSync } from 'node:child_process';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  renameSync,
  unlinkSync,
} from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const node24 = join(root, 'node_modules', 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
const [script, ...args] = process.argv.slice(2);

/**
 * @param {string} node
 * @param {string[]} words
 * @returns {void}
 */
function npm(node, words) {
  // An install from a git URL hands its own prefix and --global down to us.
  const flags = [
    '--prefix',
    root,
    '--global=false',
    '--include=dev',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  const { status } = spawnSync(node, [process.env.npm_execpath ?? '', ...words, ...flags], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
  if (status === 0) return;
  console.error(`“npm ${words[0]}” failed. Check the network connection, then try again.`);
  process.exit(1);
}

/** @type {(file: string) => Record<string, { version?: string, optional?: boolean }>} */
const packagesIn = (file) =>
  existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')).packages : {};

// `npm install -g GIT_URL` prepares its temporary clone with --global too. That sets aside the folder
// being installed, and puts a link to the clone in its place. Both would then be deleted.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  const target = join(
    process.env.npm_config_global_prefix ?? '',
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
    'clawtray',
  );
  if (
    lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() &&
    realpathSync(target) === realpathSync(root)
  ) {
    unlinkSync(target);
    const setAside = readdirSync(dirname(target)).find((name) => name.startsWith('.clawtray-'));
    if (setAside) renameSync(join(dirname(target), setAside), target);
    else mkdirSync(target);
  }
}

const installed = packagesIn('node_modules/.package-lock.json');
const locked = Object.entries(packagesIn('package-lock.json'));
if (
  locked.some(([path, { version, optional }]) => path && !optional && installed[path]?.version !== version)
) {
  console.error('Installing dependencies…');
  // `npm ci` empties node_modules first, and Windows cannot remove the Node there while we run on it.
  const isInUse = process.platform === 'win32' && !relative(node24, process.execPath);
  npm(process.execPath, [...(isInUse ? ['install', '--no-save'] : ['ci']), '--ignore-scripts']);
}
if (!existsSync(node24)) {
  // We may have been running on the copy that was just removed.
  npm(existsSync(process.execPath) ? process.execPath : 'node', [
    'rebuild',
    'node',
    '--ignore-scripts=false',
  ]);
  // npm leaves out the build tools' binaries under a Node that they do not support.
  if (!process.features.require_module) npm(node24, ['install', '--ignore-scripts', '--no-save']);
}

process.env.PATH = [dirname(node24), process.env.PATH].join(delimiter);
const child = spawn(node24, [join(root, script ?? ''), ...args], { cwd: root, stdio: 'inherit' });
// On Windows the console interrupts the child too, and passing the signal on would end it outright.
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
  process.on(signal, () => process.platform === 'win32' || child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 1));
