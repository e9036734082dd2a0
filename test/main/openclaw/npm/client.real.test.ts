// The built helper against loopback registries that want a login, a proxy or a certificate.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { childEnv } from '../../../../main/base/env.ts';
import { downloadEnv, listPackage, unpack } from '../../../../main/openclaw/npm/client.ts';
import { ROOT } from '../../../support/clawtray.ts';
import { newFolder, writeFile } from '../../../support/home.ts';
import { startRegistry } from '../../../support/registry.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { pack } from '../../../support/upgrade.ts';

const SECRET = 'planted-secret';
const base64 = (text) => Buffer.from(text).toString('base64');
const [BEARER, BASIC] = [`Bearer ${SECRET}`, `Basic ${base64(`ann:${SECRET}`)}`];
const packages = newFolder();
const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(packages, name));
let tls;

beforeAll(() => {
  for (const [name, version] of [
    ['chat', '1.0.0'],
    ['chat', '1.1.0'],
    ['@team/chat', '1.0.0'],
  ])
    pack(packages, `${name.replace('/', '-')}-${version}`, (folder) => {
      writeFile(join(folder, 'package.json'), { name, version });
      writeFile(join(folder, 'bin', 'run'), 'content', 0o755);
      symlinkSync('../../outside', join(folder, 'link'));
    });
  // Through a proxy, npm's agent checks an address as “localhost”.
  const flags =
    '-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1,DNS:localhost';
  execFileSync('openssl', ['req', ...flags.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  tls = { key: readFileSync(key), cert: readFileSync(cert) };
});

afterAll(() => rmSync(packages, { recursive: true }));

async function serve(options) {
  const registry = await startRegistry(packages, options);
  onTestFinished(registry.close);
  return registry;
}

/** A home that was opened from the desktop, and whose registry is `registry` unless a file says otherwise. */
async function setUp(registry) {
  const home = await scratchHome();
  const { npm_config_offline: _offline, ...env } = { ...home.env, SHELL: '/bin/sh' };
  const write = (path, text) => writeFile(join(home.folder, path), text);
  // The lowest of npm's layers, so that no test can turn to the public registry.
  env.npm_config_globalconfig = write('global-npmrc', `registry=${registry.url}`);
  const newJob = async (signal = new AbortController().signal) => ({
    bundles: join(ROOT, 'dist'),
    env: await downloadEnv(childEnv(env)),
    signal,
  });
  const target = join(home.folder, 'unpacked');
  async function get(name = 'chat') {
    const job = await newJob();
    await unpack(job, await listPackage(job, name), '1.0.0', target);
    return readFileSync(join(target, 'bin', 'run'), 'utf8');
  }
  /** The message, once nothing in the error has shown the secret. */
  async function failure(name) {
    const error = await get(name).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Error);
    expect(inspect(error, { depth: 9 })).not.toContain(SECRET);
    return error.message;
  }
  return { folder: home.folder, env, write, newJob, target, get, failure };
}

async function startProxy() {
  const tunnels = [];
  const server = createServer().on('connect', ({ url, headers }, socket) => {
    tunnels.push([url, headers['proxy-authorization']]);
    const far = connect(url.split(':')[1], '127.0.0.1').on('error', () => {});
    socket.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(far).pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { host: `127.0.0.1:${server.address().port}`, tunnels };
}

test.each([
  ['a token', BEARER, (at) => ({ '.npmrc': `${at}:_authToken=${SECRET}` })],
  ['_auth', BASIC, (at) => ({ '.npmrc': `${at}:_auth=${base64(`ann:${SECRET}`)}` })],
  ['a password', BASIC, (at) => ({ '.npmrc': `${at}:username=ann\n${at}:_password=${base64(SECRET)}` })],
  [
    'CRLF, comments and quotes',
    BEARER,
    (at) => ({
      '.npmrc': `\ufeff; ours\r\n# registry=http://127.0.0.1:1\r\n registry = "http:${at}"\r\n${at}:_authToken = ${SECRET} ; mine\r\n`,
    }),
  ],
  [
    'variables that only the shell’s profile sets',
    BEARER,
    (at) => ({
      '.npmrc': 'registry=http:${MIRROR}\n${MIRROR}:_authToken=${MY_TOKEN}',
      '.profile': `export MIRROR=${at} MY_TOKEN=${SECRET}`,
    }),
  ],
  [
    'a user config elsewhere',
    BEARER,
    (at) => ({
      '.npmrc': 'registry=http://127.0.0.1:1',
      '.config/npmrc': `${at}:_authToken=\${MY_TOKEN}`,
      '.profile': `export NPM_CONFIG_USERCONFIG=~/.config/npmrc MY_TOKEN=${SECRET}`,
    }),
  ],
  [
    'a registry in npm’s variables',
    BEARER,
    (at) => ({
      '.npmrc': `registry=http://127.0.0.1:1\n${at}:_authToken=${SECRET}`,
      '.profile': `export NPM_CONFIG_REGISTRY=http:${at}`,
    }),
  ],
])('a mirror with a login works with %s', async (_name, authorization, filesFor) => {
  const registry = await serve({ authorization, path: '/repository/npm' });
  const { write, get, failure } = await setUp(registry);
  expect(await failure()).toMatch(/refused access to chat \(E401\)/);
  for (const [path, text] of Object.entries(filesFor(registry.key))) write(path, text);
  expect(await get()).toBe('content');
});

test('a scope has its own registry, and its token goes to no other', async () => {
  const [usual, team, store] = [await serve(), await serve({ authorization: BEARER }), await serve()];
  const { write, get } = await setUp(usual);
  write('.npmrc', `@team:registry=${team.url}\n${team.key}:_authToken=${SECRET}`);
  const { dist } = team.listings.get('@team/chat').versions['1.0.0'];
  dist.tarball = dist.tarball.replace(team.url, store.url);
  expect([await get('@team/chat'), await get('chat')]).toEqual(['content', 'content']);
  expect([team.requests, store.requests]).toEqual([['@team/chat'], ['@team/chat/-/chat-1.0.0.tgz']]);
  expect([...usual.logins, ...store.logins]).toEqual([]);
});

test('the settings of the person’s Node for the whole computer count', async () => {
  const registry = await serve();
  const { folder, env, write, get } = await setUp(registry);
  delete env.npm_config_globalconfig;
  write('node/bin/node', '');
  write('node/lib/node_modules/npm/bin/npm-cli.js', '');
  symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(folder, 'node/bin/npm'));
  write('node/etc/npmrc', `registry=${registry.url}`);
  // Should that file be missed, nothing leaves this computer.
  write('.npmrc', 'https-proxy=http://127.0.0.1:1\nnoproxy=127.0.0.1');
  env.PATH = `${join(folder, 'node/bin')}:/usr/bin:/bin`;
  expect(await get()).toBe('content');
});

test.each([
  ['cafile', ({ write }) => write('.npmrc', `cafile=${cert}`)],
  ['ca', ({ write }) => write('.npmrc', `ca=${JSON.stringify(String(tls.cert))}`)],
  ['the shell’s profile', ({ write }) => write('.profile', `export NODE_EXTRA_CA_CERTS=${cert}`)],
])('a certificate is trusted through %s', async (_name, trust) => {
  const person = await setUp(await serve({ tls }));
  expect(await person.failure()).toMatch(/certificate of 127.0.0.1:\d+ is not trusted.*cafile/);
  trust(person);
  expect(await person.get()).toBe('content');
});

test('the certificate that the packaged app was started with is trusted, though Electron drops it', async () => {
  const { folder, env, write, newJob } = await setUp(await serve({ tls }));
  const launcher = write('app/clawtray', readFileSync(join(ROOT, 'resources', 'launcher.sh'), 'utf8'));
  const electron = (line) =>
    writeFile(join(folder, 'app/clawtray-bin'), `#!/bin/sh\nunset NODE_EXTRA_CA_CERTS\n${line}`, 0o755);
  electron(`exec ${process.execPath} -p 'JSON.stringify(process.env)'`);
  const given = { ...env, NODE_EXTRA_CA_CERTS: cert };
  Object.assign(env, JSON.parse(execFileSync('sh', [launcher, 'run'], { env: given, encoding: 'utf8' })));
  expect(env.NODE_EXTRA_CA_CERTS).toBeUndefined();

  // The helper runs on Electron too.
  const { execPath } = process;
  process.execPath = electron(`exec ${execPath} "$@"`);
  onTestFinished(() => void (process.execPath = execPath));
  expect((await listPackage(await newJob(), 'chat')).tags).toEqual({ latest: '1.1.0' });
});

test.each([
  ['.npmrc', (proxy) => `https-proxy=${proxy}`, '\nnoproxy=127.0.0.1'],
  ['.profile', (proxy) => `export HTTPS_PROXY=${proxy}`, ' NO_PROXY=127.0.0.1'],
])('a proxy and its exceptions in %s are followed', async (file, lineFor, exception) => {
  const [registry, proxy] = [await serve({ tls }), await startProxy()];
  const { env, write, get } = await setUp(registry);
  env.npm_config_cafile = cert;
  const line = lineFor(`http://ann:${SECRET}@${proxy.host}`);
  write(file, line + exception);
  expect([await get(), proxy.tunnels]).toEqual(['content', []]);
  write(file, line);
  expect(await get()).toBe('content');
  expect(proxy.tunnels).toEqual(Array(2).fill([new URL(registry.url).host, BASIC]));
});

test('a mirror that lists the public registry’s addresses and old checksums is asked itself', async () => {
  const registry = await serve({ path: '/npm' });
  const { write, get } = await setUp(registry);
  write('.npmrc', 'https-proxy=http://127.0.0.1:1\nnoproxy=127.0.0.1');
  const shasum = execFileSync('sha1sum', [join(packages, 'chat-1.0.0.tgz')], { encoding: 'utf8' }).slice(
    0,
    40,
  );
  const { versions } = registry.listings.get('chat');
  versions['1.0.0'].dist = { tarball: 'https://registry.npmjs.org/chat/-/chat-1.0.0.tgz', shasum };
  Object.assign(versions, { '1.1.0': null, soon: {} });
  expect(await get()).toBe('content');
});

test('a package keeps its modes and loses its links, and one that was changed leaves nothing', async () => {
  const registry = await serve();
  const { target, newJob, get, failure } = await setUp(registry);
  await get();
  expect(readdirSync(target).toSorted()).toEqual(['bin', 'package.json']);
  expect(statSync(join(target, 'bin', 'run')).mode & 0o100).toBe(0o100);
  rmSync(target, { recursive: true });
  const job = await newJob();
  await unpack(job, await listPackage(job, 'chat'), '1.1.0', target, ['package.json']);
  expect(readdirSync(target)).toEqual(['package.json']);

  mkdirSync(join(target, 'bin', 'run', 'in-the-way'), { recursive: true });
  expect(await failure()).toMatch(/chat could not be unpacked \(E[A-Z]+\)/);
  rmSync(target, { recursive: true });
  const { versions } = registry.listings.get('chat');
  versions['1.0.0'].dist.integrity = versions['1.1.0'].dist.integrity;
  expect(await failure()).toMatch(/does not match its checksum/);
  delete versions['1.0.0'].dist.integrity;
  expect([await failure(), existsSync(target)]).toEqual([
    expect.stringMatching(/no download address or checksum/),
    false,
  ]);
});

test('a release that is younger than min-release-age is kept back, as npm would refuse it', async () => {
  const registry = await serve();
  const { write, newJob, target } = await setUp(registry);
  registry.listings.get('chat').time = { '1.0.0': '2020-01-01T00:00:00Z', '1.1.0': new Date().toISOString() };
  write('.npmrc', 'min-release-age=7');
  const job = await newJob();
  const listing = await listPackage(job, 'chat');
  expect(listing).toMatchObject({ versions: [{ version: '1.0.0' }], tooNew: ['1.1.0'] });
  await expect(unpack(job, listing, '1.1.0', target)).rejects.toThrow(/min-release-age/);
  write('.npmrc', 'min-release-age=7\nmin-release-age-exclude[]=ch*');
  expect((await listPackage(job, 'chat')).tooNew).toEqual([]);
});

test.each([
  ['a wrong token, which the registry quotes', (at) => `${at}:_authToken=${SECRET}-old`, /refused access/],
  ['a token that is no header', (at) => `${at}:_authToken="${SECRET}\\nx"`, /~\/.npmrc/],
  ['a token of no registry', () => `_authToken=${SECRET}`, /npm config fix/],
  ['a variable that is not set', () => 'registry=${MIRROR}', /not a web address/],
  ['a registry that is gone', () => `registry=http://ann:${SECRET}@127.0.0.1:1`, /^127.0.0.1:1 could not be/],
  ['a proxy that is gone', () => `proxy=http://ann:${SECRET}@127.0.0.1:1`, /ECONNREFUSED.*proxy/],
  ['a proxy of an unknown kind', () => `proxy=ftp://ann:${SECRET}@127.0.0.1:1`, /EINVALIDPROXY/],
  ['a folder for a certificate', () => 'cafile=/', /settings cannot be read \(EISDIR\)/],
  ['offline', () => 'offline=true', /work offline/],
])('%s is named, with no credential', async (_name, npmrcFor, words) => {
  const registry = await serve({ authorization: BEARER });
  const { write, failure } = await setUp(registry);
  write('.npmrc', npmrcFor(registry.key));
  expect(await failure()).toMatch(words);
});

test('a missing package and a sign-in page are told apart, and a silent registry can be cancelled', async () => {
  const { write, failure, newJob } = await setUp(await serve());
  expect(await failure('other')).toMatch(/does not have other\./);
  const cancel = new AbortController();
  const portal = createServer(({ url }, response) =>
    url === '/chat' ? response.end('<html>Sign in</html>') : cancel.abort(),
  );
  await once(portal.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => portal.close().closeAllConnections());
  write('.npmrc', `registry=http://127.0.0.1:${portal.address().port}`);
  expect(await failure()).toMatch(/does not appear to be an npm registry/);
  await expect(listPackage(await newJob(cancel.signal), 'slow')).rejects.toThrow('Cancelled.');
});
