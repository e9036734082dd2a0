// Drift with a real gateway and OpenClaw's own writes. Each test goes on from the one before. The audit has a file of its own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeAtomic } from '../../../../main/base/files.ts';
import { isApplied } from '../../../../main/openclaw/api/config.ts';
import { cli, openclaw, startHeadless } from '../../../support/clawtray.ts';
import { connectOperator, linkTo } from '../../../support/clients.ts';
import { startBus, startKeyring, startNotifications } from '../../../support/desktop.ts';
import { freePort, makeHome, writeFile } from '../../../support/home.ts';
import { waitFor } from '../../../support/wait.ts';

let home, tray, notes;
const text = () => readFileSync(home.configPath, 'utf8');
const drift = async () => (await cli(home, ['drift', '--json'])).json();
const status = () => cli(home, ['status', '--json']);
const ranWell = () => tray.until(({ drift, history }) => drift.version === history.pins.healthy);

beforeAll(async () => {
  home = await makeHome({ audit: false });
  writeFile(home.configPath, `// mine\n${text()}`);
  home.settings({ autoRestore: true });
  await startBus(home);
  await startKeyring(home);
  notes = await startNotifications(home);
  tray = await startHeadless(home);
  await tray.service('gateway', 'running');
});

afterAll(() => {
  notes.stop();
  home.remove();
});

test('“openclaw config set” is one change, and Revert restores the exact bytes', async () => {
  const before = text();
  await openclaw(home, ['config', 'set', 'commands.ownerAllowFrom', '["telegram:666"]', '--strict-json']);
  const note = await notes.next(/Risky change/);
  expect(note.body).toContain('There is a new command owner');
  await expect.poll(() => tray.output).toContain(`${note.title}: ${note.body}`);
  expect(await drift()).toMatchObject({
    state: 'changed',
    changes: [{ path: 'commands.ownerAllowFrom', severity: 'critical' }],
    count: 1,
  });
  await expect
    .poll(async () => (await drift()).changes[0])
    .toMatchObject({
      label: 'Command Owners',
      help: expect.stringContaining('owner'),
      by: { source: 'cli' },
    });
  await tray.until(({ configVerdict }) => configVerdict.issues?.length === 0);
  notes.press(note, 'revert');
  await expect.poll(text).toBe(before);
  expect(await cli(home, ['drift'])).toMatchObject({ code: 0, stdout: 'Nothing has changed\n' });
});

test('“openclaw plugins install” is critical, and keeping it from the command line raises a notice', async () => {
  const folder = join(home.folder, 'plugin');
  writeFile(join(folder, 'package.json'), {
    name: 'sample',
    version: '1.0.0',
    type: 'module',
    openclaw: { extensions: ['./index.js'] },
  });
  writeFile(join(folder, 'openclaw.plugin.json'), { id: 'sample', configSchema: { type: 'object' } });
  writeFile(join(folder, 'index.js'), "export default { id: 'sample', register() {} };");
  expect(
    (await openclaw(home, ['plugins', 'install', folder, '--force', '--accept-capabilities'])).code,
  ).toBe(0);
  expect((await drift()).changes).toEqual([
    expect.objectContaining({ path: 'plugins.entries.sample.enabled', severity: 'critical' }),
  ]);
  expect((await cli(home, ['drift', 'accept', 'plugins.entries'])).code).toBe(0);
  await notes.next(/kept from the command line/);
  expect((await drift()).state).toBe('clean');
  Object.assign(home.config, JSON.parse(text()));
});

test('a gateway that was busy during two saves still notices the next', async () => {
  const { pid } = await tray.service('gateway', 'running');
  const operator = await connectOperator({ port: home.port, token: home.config.gateway.auth.token });
  const save = (seamColor) =>
    writeAtomic(home.configPath, JSON.stringify({ ...home.config, ui: { seamColor } }));
  const applied = (colour) =>
    expect.poll(() => isApplied(linkTo(operator), ({ ui }) => ui?.seamColor === colour)).toBe(true);
  save('#000001');
  await applied('#000001');
  expect((await drift()).state).toBe('changed');
  process.kill(pid, 'SIGSTOP');
  save('#000002');
  save('#000003');
  process.kill(pid, 'SIGCONT');
  await applied('#000003');
  save('#000004');
  await applied('#000004');
  operator.stop();
});

test('it follows a changed token and port by itself', async () => {
  const { session } = (await tray.snapshot()).gateway.connection;
  const port = await freePort();
  home.edit(({ gateway }) => (gateway.auth.token = 'planted-second-token-0000'));
  await tray.until(({ gateway }) => gateway.connection.session > session && gateway.auth.matches);
  expect((await cli(home, ['drift'])).stdout).toContain('gateway.auth.token: "••••" → "••••"');
  home.edit(({ gateway }) => Object.assign(gateway, { port }));
  await expect
    .poll(async () => (await status()).json(), { interval: 2000 })
    .toMatchObject({ ok: true, gatewayPort: port, secretMatchesConfig: true });
  expect(notes.all.filter(({ title }) => /credential/.test(title))).toEqual([]);
  await cli(home, ['drift', 'accept']);
  await ranWell();
});

test('the validator’s verdict follows the notice, and a gateway that fails on the change goes back', async () => {
  const good = text();
  writeFile(home.configPath, good.replace('"mode": "local"', '"mode": "local", "prot": 1'));
  expect((await notes.next(/rejects the changed config/)).body).toContain('prot');
  writeFile(`${home.configPath}.rejected.2026`, '{}');
  await drift();
  await tray.until(
    ({ configVerdict }) =>
      configVerdict.unapplied && configVerdict.rejected.includes('openclaw.json.rejected.2026'),
  );

  // Neither keeping it nor a relaunch ends the rejection.
  expect((await cli(home, ['drift', 'accept'])).stdout).toMatch(
    /^The changes were kept.\nOpenClaw rejects its config\n.*prot/,
  );
  const { pid } = await tray.service('gateway', 'running');
  await cli(home, ['quit', '--leave-running']);
  const earlier = notes.all.length;
  tray = await startHeadless(home);
  const rejection = await waitFor(() =>
    notes.all.slice(earlier).find(({ title }) => /rejects its config/.test(title)),
  );
  await tray.service('gateway', 'running');
  expect(await cli(home, ['restart', 'gateway'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/not restarted[^]*prot[^]*Fix the file/),
  });
  expect(await tray.service('gateway')).toMatchObject({ state: 'running', pid });
  notes.press(rejection, 'restore');
  await tray.until(({ problems }) => !problems.some(({ id }) => id === 'config-rejected'));
  expect(text()).toBe(good);
  expect(await cli(home, ['drift', 'revert'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('would refuse'),
  });
  await cli(home, ['drift', 'accept']);

  writeFile(home.configPath, good.replace('"mode": "local"', '"mode": local'));
  await notes.next(/cannot be read/);
  await expect
    .poll(async () => (await status()).json())
    .toMatchObject({ ok: false, reason: expect.stringMatching(/line \d+/) });
  await cli(home, ['stop', 'gateway']);
  await cli(home, ['start', 'gateway']);
  await notes.next(/last working config was restored/);
  expect(text()).toBe(good);
  await tray.service('gateway', 'running');
});

test('a gateway that keeps an old token is reported with its fix, and is not hammered', async () => {
  home.edit(({ gateway }) => (gateway.reload = { mode: 'off' }));
  await tray.until(({ drift }) => drift.changes.some(({ path }) => path === 'gateway.reload.mode'));
  writeFile(join(home.stateDir, '.env'), 'OPENCLAW_GATEWAY_TOKEN=planted-second-token-0000\n');
  const refusals = () =>
    readFileSync(join(home.folder, 'openclaw.log'), 'utf8')
      .split('\n')
      .filter((line) => line.includes('token_mismatch') && line.includes('unauthorized conn')).length;
  const before = refusals();
  home.edit(({ gateway }) => (gateway.auth.token = 'planted-third-token-00000'));
  const note = await notes.next(/credential needs attention/);
  const report = await status();
  expect([report.code, report.json()]).toMatchObject([
    1,
    {
      secretMatchesConfig: false,
      running: true,
      recommendedAction: 'restart',
      authMode: 'token',
      configPath: home.configPath,
      reason: expect.stringContaining('.env'),
    },
  ]);
  expect((await cli(home, ['ensure', '--wait'])).code).toBe(1);
  // Requests can still be answered meanwhile.
  expect((await cli(home, ['inbox'])).code).toBe(0);
  await tray.until(({ configVerdict }) => configVerdict.unapplied);
  expect(refusals() - before).toBe(1);
  notes.press(note, 'fix');
  await tray.until(({ gateway }) => gateway.auth.matches && gateway.auth.stale.includes('dotenv'));
  expect(JSON.stringify([await tray.snapshot(), notes.all, tray.output])).not.toContain('planted');
});
