// The real gateway and gnome-keyring. Each test goes on from the one before.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import JSON5 from 'json5';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { run, succeeded } from '../../../../main/base/run.ts';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { isApplied } from '../../../../main/openclaw/api/config.ts';
import { cli, isAlive, openclaw, startGateway, startHeadless } from '../../../support/clawtray.ts';
import { connectOperator, linkTo } from '../../../support/clients.ts';
import { startBus, startKeyring, startNotifications } from '../../../support/desktop.ts';
import { BOT_TOKEN, makeHome, writeFile } from '../../../support/home.ts';
import { startTelegram } from '../../../support/telegram.ts';
import { HANG_MS, waitFor } from '../../../support/wait.ts';

const PROFILE_KEY = `sk-ant-api03-planted${'0'.repeat(80)}`;
const LONG_KEY = `planted-${'long'.repeat(2000)}`;
let home, telegram, keyring, notes, tray, original, profileHome;
const text = () => readFileSync(home.configPath, 'utf8');
const config = () => JSON5.parse(text());
const list = async () =>
  Object.fromEntries(
    (await cli(home, ['secrets', 'list', '--json'])).json().map(({ path, ...row }) => [path, row]),
  );
const journal = () => JSON.parse(readFileSync(join(profileHome, 'secrets.json'), 'utf8')).move;
const reachesStep = (step) => waitFor(() => journal().step === step, HANG_MS, 1);

const filesWithPlaintext = () =>
  readdirSync(home.folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .filter((file) =>
      [home.token, BOT_TOKEN, PROFILE_KEY, 'planted-model', 'planted-long', 'planted-feishu'].some((value) =>
        readFileSync(file).includes(value),
      ),
    )
    .map((file) => relative(home.folder, file));

function resolve(ids, env = {}) {
  const { command, args } = config().secrets.providers.clawtray;
  const input = JSON.stringify({ protocolVersion: 1, provider: 'clawtray', ids });
  return run({ command, args, env: { XDG_RUNTIME_DIR: home.env.XDG_RUNTIME_DIR, ...env } }, { input });
}

beforeAll(async () => {
  telegram = await startTelegram();
  home = await makeHome({ telegram, audit: false });
  profileHome = join(home.data, 'profiles', profileOf(home.env).key);
  home.edit((settings) => {
    settings.models.providers = {
      local: { baseUrl: 'http://127.0.0.1:1', apiKey: 'planted-model', models: [] },
    };
    settings.channels.feishu = { enabled: false, appId: 'a', appSecret: 'planted-feishu' };
    settings.hooks = { token: 'not-a-reference' };
    settings.skills = {
      entries: {
        a: { apiKey: '${UNSET_KEY}', enabled: false },
        off: { apiKey: 'planted-model', enabled: false },
      },
    };
  });
  await startBus(home);
  keyring = await startKeyring(home);
  notes = await startNotifications(home);
  tray = await startHeadless(home);
  await tray.service('gateway', 'running');
  const client = await connectOperator(home);
  await client.request('models.authSetApiKey', { provider: 'anthropic', apiKey: PROFILE_KEY });
  client.stop();
  writeFile(home.configPath, (original = `// mine\n${text()}`));
  await cli(home, ['drift', 'accept']);
});

afterAll(() => {
  telegram.close();
  notes.stop();
  home.remove();
});

test('it lists where each secret lives, and changes nothing without --yes', async () => {
  expect(await list()).toMatchObject({
    'gateway.auth.token': { location: 'plaintext', movable: true },
    'auth-profiles.shared.anthropic:manual.key': { location: 'plaintext', movable: true },
    'hooks.token': { movable: false, reason: expect.stringContaining('does not accept') },
    'skills.entries.a.apiKey': { location: 'env', resolves: false },
  });
  expect(await cli(home, ['secrets', 'migrate'])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/botToken[^]*Comments[^]*last-good/),
  });
  expect((await cli(home, ['secrets', 'migrate', 'hooks.token', '--yes'])).stderr).toContain(
    'does not accept',
  );
  expect(text()).toBe(original);
});

test('a first move of nothing but an auth profile waits for the gateway to know the provider', async () => {
  expect(succeeded(await cli(home, ['secrets', 'migrate', 'auth-profiles', '--yes']))).toContain(
    'and is working',
  );
  succeeded(await cli(home, ['secrets', 'restore', '--yes']));
  writeFile(home.configPath, original);
  await cli(home, ['drift', 'accept']);
});

test('a keyring locked in the middle rolls the move back, and approvals go on', async () => {
  const moving = cli(home, ['secrets', 'migrate', '--yes']);
  await Promise.race([
    waitFor(() => text().includes('"exec"'), HANG_MS, 1),
    moving.then(({ stderr }) => expect.fail(stderr)),
  ]);
  await keyring.lock();
  expect(await moving).toMatchObject({ code: 1, stderr: expect.stringContaining('changes were undone') });
  expect(text()).toBe(original);
  expect((await cli(home, ['secrets', 'migrate', '--yes'])).stderr).toContain('keychain is locked');
  await expect.poll(async () => (await cli(home, ['inbox'])).code).toBe(0);
  await keyring.unlock();
  await tray.until(({ keychain }) => keychain.status === 'ready');
});

test('killed while cleaning up, the next launch finishes', async () => {
  const moving = cli(home, ['secrets', 'migrate', 'channels', '--yes']);
  await reachesStep('clean');
  await tray.kill();
  await moving;
  tray = await startHeadless(home);
  await tray.until(({ alerts }) => alerts.some(({ title }) => title.includes('was finished')));
  expect(readFileSync(`${home.configPath}.bak`, 'utf8')).not.toContain(BOT_TOKEN);
  await tray.service('gateway', 'running');
});

test('after the move OpenClaw’s audit is clean and no file holds a value, though Revert was chosen meanwhile', async () => {
  const ownCopy = writeFile(join(home.stateDir, 'notes.txt'), home.token);
  writeFile(home.configPath, text().replace('not-a-reference', 'changed-by-hand'));
  const moving = cli(home, ['secrets', 'migrate', '--yes']);
  await reachesStep('dry-run');
  const reverted = await cli(home, ['drift', 'revert']);
  expect(reverted.stderr).toMatch(/Secrets are being moved. Waiting[^]*changed again/);
  succeeded(await cli(home, ['drift', 'revert']));
  expect(text()).toMatch(/\/\/ mine[^]*not-a-reference/);
  expect(await moving).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/reloaded the secrets and is working.\n.*by hand.*\n.*notes.txt\n$/),
  });
  writeFile(ownCopy, '');
  const { findings } = (await openclaw(home, ['secrets', 'audit', '--json', '--allow-exec'])).json();
  expect(findings.filter(({ jsonPath }) => !jsonPath.startsWith('skills'))).toEqual([]);
  expect(filesWithPlaintext()).toEqual([]);
  expect((await cli(home, ['drift'])).code).toBe(0);
  expect((await list())['models.providers.local.apiKey']).toMatchObject({
    location: 'keychain',
    resolves: true,
  });
});

test('the resolver serves the gateway’s secrets and none of Clawtray’s own', async () => {
  const { id } = config().models.providers.local.apiKey;
  const reply = JSON.parse((await resolve([id, 'history-key'])).stdout);
  expect(reply).toMatchObject({
    values: { [id]: 'planted-model' },
    errors: { 'history-key': { code: 'NOT_FOUND' } },
  });
  const own = execFileSync('secret-tool', ['lookup', 'account', 'history-key'], {
    env: home.env,
    encoding: 'utf8',
  });
  expect(Buffer.from(own, 'base64')).toHaveLength(32);
});

test('with Clawtray and its data folder removed, a cold gateway starts and its bot logs in', async () => {
  await cli(home, ['quit']);
  renameSync(home.data, `${home.data}-removed`);
  telegram.logins.length = 0;
  const gateway = await startGateway(home);
  (await connectOperator(home)).stop();
  await expect.poll(() => telegram.logins[0]).toBe(BOT_TOKEN);
  gateway.kill();
  await once(gateway, 'exit');
  renameSync(`${home.data}-removed`, home.data);
});

test('a keychain locked at login delays the gateway, with a message and no crash loop', async () => {
  await keyring.lock();
  const { id } = config().gateway.auth.token;
  expect(await resolve([id])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('keychain is locked'),
  });
  const underService = resolve([id], { OPENCLAW_SERVICE_MARKER: 'openclaw' });
  tray = await startHeadless(home);
  await notes.next(/waiting for the keychain/);
  expect(await tray.service('gateway')).toMatchObject({
    state: 'starting',
    pid: null,
    outage: null,
    reason: expect.stringContaining('locked'),
  });
  await keyring.unlock();
  expect(JSON.parse((await underService).stdout).values[id]).toBe(home.token);
  expect(isAlive((await tray.service('gateway', 'running')).pid)).toBe(true);
});

test('the token is rotated in one step, and the history’s entry for the old one is kept', async () => {
  const old = config().gateway.auth.token.id;
  const earlier = notes.all.length;
  expect(await cli(home, ['secrets', 'rotate', '--yes'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('will need the new one'),
  });
  await expect(connectOperator(home)).rejects.toMatchObject({ details: { code: 'AUTH_TOKEN_MISMATCH' } });
  const { id } = config().gateway.auth.token;
  const { values } = JSON.parse((await resolve([old, id])).stdout);
  expect(values[old]).toBe(home.token);
  (await connectOperator({ ...home, token: (home.token = values[id]) })).stop();
  await tray.until(({ gateway }) => gateway.auth.matches);
  expect(notes.all.slice(earlier).filter(({ title }) => /credential/.test(title))).toEqual([]);
});

test('a secret is set from stdin, and restore brings every value back', async () => {
  expect(
    (await cli(home, ['secrets', 'set', 'skills.entries.b.apiKey'], { input: 'new-${KEY}\r\n' })).code,
  ).toBe(0);
  expect((await cli(home, ['secrets', 'set', 'gateway.port'], { input: 'x' })).stderr).toContain(
    'does not accept',
  );
  expect((await cli(home, ['secrets', 'restore', '--yes'])).code).toBe(0);
  expect(config()).toMatchObject({
    gateway: { auth: { token: home.token } },
    channels: { telegram: { botToken: BOT_TOKEN }, feishu: { appSecret: 'planted-feishu' } },
    models: { providers: { local: { apiKey: 'planted-model' } } },
    skills: { entries: { b: { apiKey: 'new-$${KEY}' } } },
  });
  expect(config().secrets).toBeUndefined();
  expect(filesWithPlaintext().join()).toContain('openclaw.sqlite');
  expect((await cli(home, ['drift'])).code).toBe(0);
});

test('Reload has the gateway take a secret that was changed where it lives', async () => {
  const before = text();
  const file = writeFile(join(home.folder, 'bot-token'), BOT_TOKEN);
  const next = {
    ...config(),
    secrets: { providers: { mine: { source: 'file', path: file, mode: 'singleValue' } } },
  };
  next.channels.telegram.botToken = { source: 'file', provider: 'mine', id: 'value' };
  writeFile(home.configPath, next);
  const client = await connectOperator(home);
  const link = linkTo(client);
  await expect.poll(() => isApplied(link, (applied) => Boolean(applied.secrets?.providers?.mine))).toBe(true);
  client.stop();
  writeFile(file, `${BOT_TOKEN}2`);
  succeeded(await cli(home, ['secrets', 'reload']));
  await expect.poll(() => telegram.logins).toContain(`${BOT_TOKEN}2`);
  rmSync(file);
  expect(await cli(home, ['secrets', 'reload'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('telegram'),
  });
  writeFile(home.configPath, before);
});

test('a secret that is most of the file, and too long for one keychain entry, moves too', async () => {
  writeFile(home.configPath, `// mine\n${text().replace('planted-model', LONG_KEY)}`);
  succeeded(await cli(home, ['secrets', 'migrate', 'models', '--yes']));
  const { id } = config().models.providers.local.apiKey;
  expect(JSON.parse((await resolve([id])).stdout).values[id]).toBe(LONG_KEY);
  expect(text()).toContain('// mine');
});

test('a rotation that the gateway does not apply says so, and offers the restart', async () => {
  const { gateway, ...rest } = config();
  writeFile(home.configPath, { ...rest, gateway: { ...gateway, reload: { mode: 'off' } } });
  expect(await cli(home, ['secrets', 'rotate', '--yes'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('still uses the old values. Restart it'),
  });
  expect((await notes.next(/credential needs attention/)).keys).toContain('fix');
});
