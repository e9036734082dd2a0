// Windows Node under Wine, as a user whose name is hard on shells. Wine is not Windows: its PowerShell prints
// nothing, its taskkill does not know /T, and it cannot run the Node that the real gateway needs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, copyFileSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, succeeded } from '../../main/base/run.ts';
import { ROOT } from './clawtray.ts';
import { makeHome, writeFile } from './home.ts';
import { HANG_MS } from './wait.ts';

export const USER = '测试 A&B';

/**
 * Answers for the two programs that Wine lacks, as `system.json` says. A start time is `startTime`, or nothing
 * without one. With `unkillable`, that pid refuses to be ended, like one of another user's.
 */
const STAND_INS = `
const cp = require('child_process'), fs = require('fs'), { spawn } = cp, { kill } = process;
const system = () => JSON.parse(fs.readFileSync(__dirname + '/system.json', 'utf8'));
const lives = (pid) => { try { return kill(pid, 0); } catch { return false; } };
cp.spawn = (command, args, options) => {
  const pid = /powershell/.test(command) && Number(/-Id (\\d+)/.exec(args.at(-1))?.[1]);
  if (/taskkill/.test(command)) fs.appendFileSync(__dirname + '/taskkill.log', args.join(' ') + '\\n');
  if (!pid || !system().startTime || !lives(pid)) return spawn(command, args, options);
  return spawn(process.env.ComSpec, ['/c', 'echo', system().startTime], options);
};
process.kill = (pid, signal) => {
  if (signal !== 0 && pid === system().unkillable) throw Object.assign(new Error('kill EPERM'), { code: 'EPERM' });
  return kill(pid, signal);
};`;

export async function startWine() {
  const outer = await makeHome();
  const prefix = join(outer.folder, 'prefix');
  const env = {
    HOME: outer.folder,
    TMPDIR: outer.folder,
    PATH: '/usr/bin:/bin',
    LANG: 'C.UTF-8',
    USER,
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    WINEPATH: 'C:\\Program Files\\nodejs',
    CLAWTRAY_AUDIT: 'off',
  };
  const toWindows = (path) =>
    (path.startsWith(`${prefix}/drive_c`) ? `C:${path.slice(prefix.length + 8)}` : `Z:${path}`).replaceAll(
      '/',
      '\\',
    );
  let count = 0;

  /** Node cannot use a Unix pipe, so all three streams are files. */
  function begin(args, { input = '', more } = {}) {
    const files = ['in', 'out', 'err'].map((name) => join(outer.folder, 'streams', `${count}.${name}`));
    count++;
    writeFile(files[0], input);
    const stdio = files.map((file, index) => openSync(file, index ? 'a' : 'r'));
    const child = spawn('wine', args, { env: { ...env, ...more }, cwd: outer.folder, stdio });
    stdio.forEach((descriptor) => closeSync(descriptor));
    const output = () => ({ stdout: readFileSync(files[1], 'utf8'), stderr: readFileSync(files[2], 'utf8') });
    return { child, output, ended: once(child, 'exit').then(([code]) => ({ code, ...output() })) };
  }

  mkdirSync(prefix);
  // It would otherwise shut down, and start again, between any two commands.
  spawn('wineserver', ['--foreground', '--persistent'], { env, stdio: 'ignore' });
  // A new prefix claims to be Windows 7, which Node refuses.
  succeeded(await begin(['winecfg', '-v', 'win10']).ended);
  const nodeFile = join(prefix, 'drive_c/Program Files/nodejs/node.exe');
  mkdirSync(join(nodeFile, '..'));
  copyFileSync(process.env.TEST_WINDOWS_NODE, nodeFile);
  const node = toWindows(nodeFile);
  const standIns = toWindows(writeFile(join(outer.folder, 'stand-ins.cjs'), STAND_INS));
  const cli = toWindows(join(ROOT, 'dist/cli.cjs'));

  const wine = {
    env,
    node,
    cli,
    begin,
    toWindows,
    folder: outer.folder,
    profile: join(prefix, 'drive_c/users', USER),
    system: (facts) => writeFile(join(outer.folder, 'system.json'), facts),
    clawtray: (args, options) => begin([node, '-r', standIns, cli, ...args], options),
    /** Starts an ES module, in which `source(path)` imports a file of the project. */
    script(text, options) {
      const source = `const source = (path) => import('file:///Z:${ROOT}/' + path);\n${text}`;
      const file = writeFile(join(outer.folder, `script-${count}.mjs`), source);
      return begin([node, '--no-warnings', toWindows(file)], options);
    },
    /** What such a module prints as JSON. */
    evaluate: async (text, options) => JSON.parse(succeeded(await wine.script(text, options).ended)),
    async stop() {
      await run({ command: 'wineserver', args: ['--kill'], env }, { timeoutMs: HANG_MS });
      outer.remove();
    },
  };
  wine.system({});
  return wine;
}
