// The Windows branches, on Windows Node and the Windows keytar under Wine.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { shellWord } from '../../common/text.ts';
import { succeeded } from '../../main/base/run.ts';
import { ROOT } from '../support/clawtray.ts';
import { freePort, writeFile } from '../support/home.ts';
import { inOpenClaw } from '../support/openclaw-source.ts';
import { waitFor } from '../support/wait.ts';
import { USER, startWine } from '../support/wine.ts';

let wine, data, configPath, config, running;

const clawtray = (...args) => wine.clawtray(args).ended;
const status = async () => JSON.parse((await clawtray('status', '--json')).stdout);
const service = (id, check = ({ state }) => state === 'running') =>
  waitFor(async () => {
    const found = (await status()).services.find((one) => one.id === id);
    return check(found) ? found : Promise.reject(new Error(JSON.stringify(found)));
  });
const alive = (...pids) =>
  wine.evaluate(`const { kill } = await source('native/processes/kill.ts');
    console.log(JSON.stringify(${JSON.stringify(pids)}.map((pid) => kill(pid, 0))))`);
const reportOf = (name, pid) =>
  waitFor(() => JSON.parse(readFileSync(join(wine.profile, `${name}-${pid}.json`), 'utf8')));
const literal = (path) => JSON.stringify(wine.toWindows(path));

/** It starts a helper, and reports on itself. Only a process with a console can open CONOUT$. */
const reporter = (name) => `
  const { spawn } = process.getBuiltinModule('child_process'), fs = process.getBuiltinModule('fs');
  const helper = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'ignore' }).pid;
  let hasConsole = true;
  try { fs.openSync('\\\\\\\\.\\\\CONOUT$', 'r+'); } catch { hasConsole = false; }
  console.log('${name} says 你好');
  const report = { helper, hasConsole, args: process.argv.slice(2) };
  fs.writeFileSync(process.env.USERPROFILE + '/${name}-' + process.pid + '.json', JSON.stringify(report));`;

const AWKWARD = ['a "b" & c', '%PATH%', '^!', 'end\\'];

async function start() {
  running = wine.clawtray(['run', '--headless']);
  await service('gateway');
}

/** As Task Manager does. */
async function crash() {
  running.child.kill('SIGKILL');
  await running.ended;
}

beforeAll(async () => {
  wine = await startWine();
  data = join(wine.profile, 'AppData/Local/Clawtray');
  configPath = join(wine.profile, '.openclaw/openclaw.json');
  const port = await freePort();
  config = {
    gateway: { mode: 'local', bind: 'loopback', port, auth: { mode: 'token', token: 'planted-token' } },
  };
  writeFile(configPath, config);

  // The real npm installs a stand-in for OpenClaw, and so writes the real shim.
  const stub = join(wine.folder, 'openclaw');
  writeFile(join(stub, 'package.json'), {
    name: 'openclaw',
    version: '2026.9.6',
    bin: { openclaw: 'openclaw.mjs' },
    engines: { node: '>=22' },
  });
  writeFile(
    join(stub, 'openclaw.mjs'),
    `#!/usr/bin/env node\nif (!process.argv.join(' ').includes('gateway run')) process.exit(1);${reporter('gateway')}
     await (await import('file:///Z:${ROOT}/test/support/fake-gateway.ts')).startFakeGateway({ port: ${port} }, {});`,
  );
  const npm = [wine.node, wine.toWindows(process.env.npm_execpath), 'install', '--global', '--install-links'];
  const prefix = wine.toWindows(join(wine.profile, 'AppData/Roaming/npm'));
  const offline = ['--offline', '--no-audit', '--no-update-notifier'];
  succeeded(await wine.begin([...npm, ...offline, '--prefix', prefix, wine.toWindows(stub)]).ended);

  const relay = wine.toWindows(writeFile(join(wine.profile, 'relay.cjs'), reporter('relay')));
  const sidecars = [
    { id: 'relay', command: 'node', args: [relay, ...AWKWARD] },
    { id: 'typo', command: 'no-such-program' },
    { id: 'batch', command: 'openclaw' },
  ];
  writeFile(join(data, 'settings.json'), { version: 1, sidecars });
});

afterAll(() => wine?.stop());

describe('supervising', () => {
  beforeAll(() => (wine.system({ startTime: '1' }), start()));
  afterAll(() => clawtray('quit', '--force'));

  test(`OpenClaw is found behind npm’s shim under “${USER}”, and services get a console and their arguments`, async () => {
    expect(existsSync(join(wine.profile, 'AppData/Roaming/npm/openclaw.cmd'))).toBe(true);
    const [gateway, relay] = [await service('gateway'), await service('relay')];
    expect(await reportOf('gateway', gateway.pid)).toMatchObject({ hasConsole: true });
    expect(await reportOf('relay', relay.pid)).toMatchObject({ hasConsole: true, args: AWKWARD });
    expect((await clawtray('logs', 'relay')).stdout).toContain('relay says 你好');
    await service('typo', ({ reason }) => /no-such-program does not exist/.test(reason));
    await service('batch', ({ reason }) => /needs a shell/.test(reason));
  });

  test('the pipe is held once, and is no use to a program without its key', async () => {
    expect(await clawtray('run', '--headless')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('already running'),
    });
    const other = join(wine.profile, 'other');
    const squatter = wine.script(`const { controlAddress } = await source('main/control/address.ts');
      process.getBuiltinModule('net')
        .createServer((socket) => socket.on('error', () => {}).on('data', (text) => (console.log('' + text), socket.write('{"result":{}}\\n'))))
        .listen(controlAddress(${literal(other)}).path, () => console.log('listening'));`);
    await waitFor(() => squatter.output().stdout);
    const more = { CLAWTRAY_HOME: wine.toWindows(other) };
    const sent = await wine.clawtray(['secrets', 'set', 'x'], { input: 'planted-secret', more }).ended;
    squatter.child.kill('SIGKILL');
    expect(sent).toMatchObject({ code: 1, stderr: expect.stringContaining('Another program holds') });
    expect(squatter.output().stdout.trim()).toMatch(/^listening(\s+prove \w+)+$/);
  });

  test('drift is noticed, also through a file that another program holds, and is reverted once that lets go', async () => {
    const changed = JSON.stringify({ gateway: { ...config.gateway, bind: 'lan' } });
    const release = join(wine.profile, 'release');
    // The flag is libuv's for sharing the file with nobody.
    const holder = wine.script(`const fs = process.getBuiltinModule('fs');
      const file = fs.openSync(${literal(configPath)}, fs.constants.O_RDWR | 0x10000000);
      fs.ftruncateSync(file); fs.writeSync(file, ${JSON.stringify(changed)}); console.log('held');
      setInterval(() => fs.existsSync(${literal(release)}) && process.exit(), 100);`);
    await waitFor(() => holder.output().stdout);
    await waitFor(async () => (await status()).problems.some(({ cause }) => /EBUSY/.test(cause)));
    writeFile(release, '');
    await waitFor(async () => (await clawtray('drift')).stdout.includes('gateway.bind'));
    succeeded(await clawtray('drift', 'revert'));
    expect(JSON.parse(readFileSync(configPath, 'utf8'))).toEqual(config);
  });

  test('a gateway that is ended comes back, unless “openclaw gateway stop” did it', async () => {
    const end = (pid) => wine.script(`process.kill(${pid})`).ended;
    const first = await service('gateway');
    await end(first.pid);
    const { pid } = await service('gateway', (found) => found.state === 'running' && found.pid !== first.pid);
    // The real OpenClaw's own record of such a stop.
    await inOpenClaw(
      { folder: wine.folder, env: { HOME: wine.profile, OPENCLAW_BIN: process.env.TEST_OPENCLAW } },
      { appendGatewayLifecycleAuditLog: 'restart-logs' },
      'return appendGatewayLifecycleAuditLog(process.env, input) ?? null',
      { source: 'cli', action: 'stop', mode: 'sigterm', pid },
    );
    await end(pid);
    await service('gateway', ({ reason }) => /stopped from outside/.test(reason));
    succeeded(await clawtray('start', 'gateway'));
  });

  test('services outlive a crash and are adopted', async () => {
    const before = [await service('gateway'), await service('relay')];
    await crash();
    await start();
    expect([await service('gateway'), await service('relay')]).toMatchObject(
      before.map(({ pid }) => ({ pid, owner: 'tray' })),
    );
  });

  test('a stop that Windows refuses, or that cannot be sure whom it would end, is an error', async () => {
    const { pid } = await service('relay');
    wine.system({ startTime: '1', unkillable: pid });
    expect(await clawtray('stop', 'relay')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`relay could not be stopped. Windows refused to end process ${pid}`),
    });
    expect(await service('relay', () => true)).toMatchObject({ state: 'degraded', pid });
    wine.system({});
    const gateway = await service('gateway');
    expect((await clawtray('stop', 'gateway')).stderr).toContain('PowerShell could not confirm');
    expect(await alive(pid, gateway.pid)).toEqual([true, true]);
  });

  test('a quit that leaves them running says so, and their pids are left alone once they name others', async () => {
    const [relay, gateway] = [await service('relay', () => true), await service('gateway', () => true)];
    expect(await clawtray('quit')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Task Manager'),
    });
    expect(await running.ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('relay could not be stopped'),
    });
    wine.system({ startTime: '2' });
    await start();
    expect(await service('gateway')).toMatchObject({ owner: 'external' });
    expect((await service('relay')).pid).not.toBe(relay.pid);
    expect(await alive(relay.pid, gateway.pid)).toEqual([true, true]);
  });

  test('when taskkill fails, the service is ended directly, its helper goes too, and that is told', async () => {
    const { pid } = await service('relay');
    const { helper } = await reportOf('relay', pid);
    // Clawtray's own child needs no PowerShell.
    wine.system({});
    succeeded(await clawtray('stop', 'relay'));
    await expect.poll(() => alive(pid, helper)).toEqual([false, false]);
    expect(readFileSync(join(wine.folder, 'taskkill.log'), 'utf8')).toContain(`/PID ${pid} /T /F`);
    await waitFor(() =>
      running.output().stdout.includes(`Process ${pid} has ended, but programs that it started`),
    );
  });
});

test('a package’s service has a console where there is a Node to keep it, and still starts where there is none', async () => {
  const program = join(wine.profile, 'tools/tool.exe');
  mkdirSync(join(program, '..'));
  copyFileSync(process.env.TEST_WINDOWS_NODE, program);
  const pids = await wine.evaluate(`Object.defineProperty(process.versions, 'electron', { value: '33' });
    const { startDetached } = await source('native/processes/detached.ts');
    const launch = { command: ${literal(program)}, args: [${literal(join(wine.profile, 'relay.cjs'))}] }, pids = [];
    for (const PATH of [process.env.PATH, 'C:\\\\nowhere'])
      pids.push((await startDetached({ ...launch, env: { ...process.env, PATH } }, 'ignore')).pid);
    console.log(JSON.stringify(pids));`);
  const reports = await Promise.all(pids.map((pid) => reportOf('relay', pid)));
  expect(reports.map(({ hasConsole }) => hasConsole)).toEqual([true, false]);
});

test('a file that is held for a moment is still replaced, and one that stays held is left whole', async () => {
  const file = writeFile(join(wine.profile, 'held/file'), 'old');
  const results = await wine.evaluate(`const { writeAtomic } = await source('main/base/files.ts');
    const fs = process.getBuiltinModule('fs'), file = ${literal(file)}, results = [];
    const held = fs.openSync(file, 0x10000000), { wait } = Atomics;
    try { writeAtomic(file, 'new'); } catch (error) { results.push(/EPERM|EBUSY/.test(error.code), fs.readFileSync(held, 'utf8')); }
    Atomics.wait = () => (fs.closeSync(held), (Atomics.wait = wait));
    writeAtomic(file, 'new');
    console.log(JSON.stringify(results));`);
  expect([...results, readFileSync(file, 'utf8')]).toEqual([true, 'old', 'new']);
  expect(readdirSync(join(file, '..'))).toEqual(['file']);
});

test('Credential Manager holds values past its limit, and the resolver reads them, also after an update while it runs', async () => {
  const values = { short: '密码', edge: 'x'.repeat(2400), long: '密'.repeat(5000) };
  const home = join(wine.profile, 'AppData/Local/Resolver');
  const found = await wine.evaluate(`
    const { installResolver } = await source('main/features/secrets/launcher.ts');
    const { spawn, spawnSync } = process.getBuiltinModule('child_process'), fs = process.getBuiltinModule('fs');
    const ask = (command, args, request, env) => JSON.parse(spawnSync(command, args, { input: JSON.stringify(request), env }).stdout);
    const bundles = ${literal(join(ROOT, 'dist'))}, service = 'Clawtray for OpenClaw (a)';
    const keychain = (request) => ask(process.execPath, [bundles + '/keychain.cjs'], { service, ...request });
    keychain({ set: ${JSON.stringify(values)} });
    const stored = await (await source('node_modules/keytar/lib/keytar.js')).default.findCredentials(service);

    const site = { home: ${literal(home)}, bundles, node: { path: process.execPath, arch: process.arch } };
    let { command, args, passEnv } = installResolver(site, 'a');
    const binary = args[0] + '/../keytar.node';
    for (const file of [command, binary]) fs.appendFileSync(file, 'of an older release');
    const busy = spawn(command, ['-e', 'require(process.argv[1]); console.log(); setInterval(() => {}, 1000)', binary]);
    await new Promise((loaded) => busy.stdout.once('data', loaded));
    installResolver(site, 'a');
    busy.kill();
    const env = Object.fromEntries(passEnv.map((name) => [name, process.env[name]]));
    console.log(JSON.stringify({
      largest: Math.max(...stored.map(({ password }) => Buffer.byteLength(password))),
      isFresh: fs.statSync(command).size === fs.statSync(process.execPath).size,
      command,
      reply: ask(command, args, { protocolVersion: 1, ids: ['short', 'edge', 'long', 'absent'] }, env),
    }));`);
  expect(found).toMatchObject({
    isFresh: true,
    reply: { values, errors: { absent: { code: 'NOT_FOUND' } } },
  });
  expect(found.largest).toBeLessThanOrEqual(2560);
  // OpenClaw runs no provider with an ampersand in its path.
  expect(found.command).toMatch(/^C:\\ProgramData\\clawtray-\w+\\clawtray-resolver\.exe$/);
});

test(`clawtray.cmd runs from under “${USER}”, and passes arguments and the exit code on`, async () => {
  const bundles = join(wine.profile, 'AppData/Local/Programs/Clawtray/dist');
  writeFile(join(bundles, 'cli.cjs'), 'console.log(JSON.stringify(process.argv.slice(2))); process.exit(3);');
  const answer =
    await wine.evaluate(`const { linkCommand } = await source('main/features/setup/command-link.ts');
    linkCommand(process.env, ${literal(bundles)});
    const env = { ...process.env, PATH: process.env.LOCALAPPDATA + '\\\\Microsoft\\\\WindowsApps' };
    const { status, stdout } = process.getBuiltinModule('child_process').spawnSync('clawtray answer "a b"', { shell: true, env });
    console.log(JSON.stringify([status, '' + stdout]));`);
  expect(answer).toEqual([3, '["answer","a b"]\n']);
});

test('a package’s command, which gets no standard input and a write-only console, prompts there in any script', async () => {
  const answer = join(wine.folder, 'answer');
  const script = writeFile(
    join(wine.folder, 'prompt.mjs'),
    `const { spawnSync } = process.getBuiltinModule('child_process');
     const output = process.getBuiltinModule('fs').openSync('\\\\\\\\.\\\\CONOUT$', 1);
     if (!process.argv[2]) spawnSync(process.execPath, ['--no-warnings', process.argv[1], 'as a GUI program'], { stdio: ['ignore', output, output] });
     else {
       Object.defineProperty(process.versions, 'electron', { value: '33' });
       (await import('file:///Z:${ROOT}/main/cli/terminal.ts')).joinConsole();
       process.stdout.write('“█”\\n');
       const { readSecret } = await import('file:///Z:${ROOT}/main/cli/prompt.ts');
       process.getBuiltinModule('fs').writeFileSync(${literal(answer)}, await readSecret());
       process.exit();
     }`,
  );
  const line = ['wine', wine.node, wine.toWindows(script)].map(shellWord).join(' ');
  // Wine takes the Unix terminal over only at the first read. Any echo is then the Windows console's.
  const terminal = spawn(
    'script',
    ['--quiet', '--command', `stty -echo rows 24 cols 80; ${line}`, '/dev/null'],
    {
      env: wine.env,
    },
  );
  let shown = '';
  terminal.stdout.on('data', (text) => (shown += text));
  await waitFor(() => shown.includes('Value:') || Promise.reject(new Error(shown)));
  terminal.stdin.write('planted-secret\r');
  await once(terminal, 'exit');
  expect([readFileSync(answer, 'utf8'), shown.includes('planted')]).toEqual(['planted-secret', false]);
  expect(shown).toContain('“█”');
});
