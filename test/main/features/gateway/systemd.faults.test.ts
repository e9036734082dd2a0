// The real gateway under a real user manager of systemd. Each test goes on from the one before.
import { execFileSync } from 'node:child_process';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, isAlive, startHeadless } from '../../../support/clawtray.ts';
import { startNotifications } from '../../../support/desktop.ts';
import { expectFault } from '../../../support/faults.ts';
import { makeHome, writeFile } from '../../../support/home.ts';

const UNIT = 'openclaw-gateway.service';
let home, tray, notes;
const fault = (name) => expectFault(name, tray, notes);
const systemctl = (...args) => execFileSync('systemctl', ['--user', ...args], { encoding: 'utf8' }).trim();
const mainPid = () => Number(systemctl('show', '--property=MainPID', '--value', UNIT));
const replaced = (pid, owner = 'service') =>
  tray.until(
    ({ ok, services: [gateway] }) => ok && gateway.pid !== pid && gateway.owner === owner && gateway,
  );
const unitFile = () => join(home.folder, '.config/systemd/user', UNIT);

beforeAll(async () => {
  // Never the home of whoever runs the tests.
  expect(process.env.HOME).toMatch(/^\/tmp\/clawtray-systemd-/);
  home = await makeHome({ folder: process.env.HOME });
  const { XDG_RUNTIME_DIR, DBUS_SESSION_BUS_ADDRESS, USER } = process.env;
  Object.assign(home.env, { XDG_RUNTIME_DIR, DBUS_SESSION_BUS_ADDRESS, USER });
  systemctl('set-environment', 'OPENCLAW_OFFLINE=1', 'OPENCLAW_DISABLE_BONJOUR=1');
  notes = await startNotifications(home);
  tray = await startHeadless(home);
});

afterAll(async () => {
  await cli(home, ['quit', '--force']);
  notes.stop();
});

test('“service install” hands a running gateway over, and raises no outage', async () => {
  const { pid } = await replaced(undefined, 'tray');
  expect(await cli(home, ['service', 'install'])).toMatchObject({ code: 0 });
  expect((await replaced(pid)).pid).toBe(mainPid());
  expect([isAlive(pid), notes.all.map(({ title }) => title)]).toEqual([
    false,
    ['The gateway’s service was installed from the command line'],
  ]);
  expect(await cli(home, ['service', 'install'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already'),
  });
  expect((await cli(home, ['logs', 'gateway', '--search', 'listening'])).stdout).toMatch(
    /^\S+ \[gateway\] .*listening/,
  );
});

test('a restart by systemctl is a boot, and never a failure', async () => {
  const [pid, before, states] = [mainPid(), notes.all.length, new Set()];
  systemctl('restart', '--no-block', UNIT);
  await tray.until(({ ok, services: [gateway] }) => (states.add(gateway.state), ok && gateway.pid !== pid));
  expect([...states].filter((state) => state !== 'degraded').toSorted()).toEqual(['running', 'starting']);
  expect(notes.all.slice(before)).toEqual([]);
});

test('one that is frozen before Clawtray starts is its own, and Restart goes through systemd', async () => {
  const pid = mainPid();
  await cli(home, ['quit']);
  process.kill(pid, 'SIGSTOP');
  tray = await startHeadless(home);
  const problem = await fault('Its service freezes');
  expect(await tray.service('gateway')).toMatchObject({ owner: 'service', pid });
  problem.press('Restart');
  await replaced(pid);
  await problem.cleared();
});

test('with the setting, a frozen one is restarted unasked', async () => {
  await cli(home, ['quit']);
  home.settings({ restartHungService: true });
  tray = await startHeadless(home);
  const { pid } = await replaced();
  process.kill(pid, 'SIGSTOP');
  await replaced(pid);
  expect(isAlive(pid)).toBe(false);
});

test('a stop by systemctl stays, its log can still be read, and start does not wait for the boot', async () => {
  systemctl('stop', UNIT);
  const problem = await fault('Its service is stopped');
  expect((await cli(home, ['logs', 'gateway', '--search', 'SIGTERM'])).stdout).toContain('SIGTERM');
  expect(await cli(home, ['start', 'gateway'])).toMatchObject({ code: 0, stdout: 'Gateway: Starting\n' });
  await replaced();
  expect(await cli(home, ['stop', 'gateway'])).toMatchObject({ code: 0, stdout: 'Gateway: Stopped\n' });
  await problem.cleared();
});

test('Stop everything outlasts the next login, and Start lets the service start at login again', async () => {
  const atLogin = () => systemctl('show', '--property=UnitFileState', '--value', UNIT);
  await cli(home, ['start', 'gateway']);
  await tray.until(({ services }) => services[0].pid);
  expect((await cli(home, ['stop-everything'])).code).toBe(0);
  expect([atLogin(), mainPid()]).toEqual(['disabled', 0]);
  await cli(home, ['quit']);
  tray = await startHeadless(home);
  expect((await tray.service('gateway', 'stopped')).reason).toContain('Stop everything');
  await cli(home, ['start', 'gateway']);
  await tray.until(({ services }) => services[0].owner === 'service' && services[0].pid);
  expect(atLogin()).toBe('enabled');
  await cli(home, ['stop', 'gateway']);
});

test('a start that fails has its cause, and attach-only starts nothing', async () => {
  await cli(home, ['quit']);
  home.settings({ attachOnly: true });
  tray = await startHeadless(home);
  expect(await tray.service('gateway', 'stopped')).toMatchObject({ owner: 'service' });
  expect(mainPid()).toBe(0);
  const state = join(home.stateDir, 'state');
  renameSync(state, `${state}-good`);
  writeFile(join(state, 'openclaw.sqlite'), 'junk'.repeat(2000));
  await cli(home, ['stop', 'gateway']);
  systemctl('start', UNIT);
  await fault('Its service fails to start');
  rmSync(state, { recursive: true });
  renameSync(`${state}-good`, state);
});

test('“service remove” takes it back', async () => {
  await cli(home, ['quit']);
  home.settings({});
  tray = await startHeadless(home);
  await tray.until(({ services }) => services[0].owner === 'service');
  expect(await cli(home, ['service', 'remove'])).toMatchObject({ code: 0 });
  await replaced(undefined, 'tray');
  expect([existsSync(unitFile()), mainPid()]).toEqual([false, 0]);
});
