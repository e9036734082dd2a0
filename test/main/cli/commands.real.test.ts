// `status`, `history`, `channels`, `pause` and `resume`, against the real gateway and gloves.
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { trayModel } from '../../../main/present/tray.ts';
import { cli } from '../../support/clawtray.ts';
import { connectOperator } from '../../support/clients.ts';
import { startCore } from '../../support/core.ts';
import { startBus, startKeyring, startNotifications } from '../../support/desktop.ts';
import { freePort, writeFile } from '../../support/home.ts';
import { borrowGateway } from '../../support/shared-gateway.ts';

let home, core, notes, agent, closeControl;
const ask = (command) => agent.request('exec.approval.request', { command, twoPhase: true });
const gloves = (...args) => execFileSync(home.env.GLOVES_BIN, args, { env: home.env, cwd: home.folder });
const glovesFile = (name) => join(home.folder, 'gloves', name);

async function status() {
  const { code, json } = await cli(home, ['status', '--json']);
  expect(code).toBe(json().ok ? 0 : 1);
  return json();
}

async function allIsWell() {
  // The shared gateway has no model, which the summary says.
  await core.until(({ mood }) => mood === 'fine');
  expect(await status()).toMatchObject({ ok: true, reason: 'ok' });
}

/** What each front end makes of one problem. */
async function everywhere(id) {
  const snapshot = await core.until((now) => now.problems.some((problem) => problem.id === id) && now);
  const { ok, problems, reason } = await status();
  const problem = problems.find((found) => found.id === id);
  const { mood, summary, menu } = trayModel(snapshot);
  expect(menu.map(({ label }) => label?.replace(/…$/, ''))).toContain(problem.title);
  expect((await cli(home, ['status'])).stdout).toContain(problem.title);
  return { ok, reason, mood, summary, ...problem };
}

beforeAll(async () => {
  home = await borrowGateway();
  Object.assign(home.env, {
    GLOVES_BIN: process.env.TEST_GLOVES,
    GLOVES_CONFIG: writeFile(
      join(home.folder, '.gloves.toml'),
      `version = 1\n[paths]\nroot = "gloves"\n[daemon]\nbind = "127.0.0.1:${await freePort()}"\n`,
    ),
  });
  gloves('secrets', 'set', 'db/password', '--generate');
  home.settings({ glovesToken: false });
  await startBus(home);
  await startKeyring(home);
  notes = await startNotifications(home);
  core = startCore(home);
  closeControl = await core.serve();
  await core.service('gateway', 'running');
  agent = await connectOperator(home);
});

afterAll(async () => {
  agent.stop();
  closeControl();
  await core.quit();
  notes.stop();
  home.remove();
});

describe('status', () => {
  test('advice is listed, and changes neither ok nor the icon', async () => {
    await allIsWell();
    expect(await everywhere('gloves-open')).toMatchObject({
      ok: true,
      mood: 'fine',
      severity: 'advice',
      fix: 'Choose “Protect” on the Status page.',
    });
    expect(Object.keys((await status()).problems[0])).toEqual([
      'id',
      'severity',
      'title',
      'cause',
      'fix',
      'agents',
    ]);
  });

  test.each([
    ['requests-unreadable', 'pending.json', 'Some requests cannot be read'],
    ['gloves-unreadable', 'meta/db/password.json', 'Some of gloves’ files cannot be read'],
  ])('%s is not ok anywhere, until the file is whole again', async (id, name, title) => {
    const whole = readFileSync(glovesFile(name));
    writeFile(glovesFile(name), '{"half');
    // gloves' store is read again when its audit log grows.
    if (name !== 'pending.json') appendFileSync(glovesFile('audit.jsonl'), '\n');
    const cause = expect.stringContaining(name);
    expect(await everywhere(id)).toMatchObject({
      ok: false,
      mood: 'attention',
      summary: title,
      cause,
      reason: cause,
    });
    const note = await notes.next(new RegExp(title));
    writeFile(glovesFile(name), whole);
    await allIsWell();
    await expect.poll(() => note.open).toBe(false);
  });

  test('a gloves store that cannot be listed is not an empty one', async () => {
    renameSync(glovesFile('meta'), glovesFile('aside'));
    writeFile(glovesFile('meta'), '');
    appendFileSync(glovesFile('audit.jsonl'), '\n');
    expect(await everywhere('gloves-unreadable')).toMatchObject({ ok: false, cause: glovesFile('meta') });
    rmSync(glovesFile('meta'));
    renameSync(glovesFile('aside'), glovesFile('meta'));
    await allIsWell();
  });

  test('a change to the config marks the icon and leaves it ok, and a broken config does not', async () => {
    const accepted = readFileSync(home.configPath);
    home.edit((config) => (config.logging.level = 'warn'));
    expect(await everywhere('config-changed')).toMatchObject({
      ok: true,
      mood: 'attention',
      severity: 'attention',
    });
    writeFile(home.configPath, '{ gateway: ');
    expect(await everywhere('config-unreadable')).toMatchObject({
      ok: false,
      fix: expect.stringContaining('drift revert'),
    });
    writeFile(home.configPath, accepted);
    await allIsWell();
  });

  test('a failed sidecar needs attention, and one that is stopped on purpose does not', async () => {
    await core.call('updateSettings', { sidecars: [{ id: 'relay', command: '/no/such' }] });
    await core.service('relay', 'failed');
    expect(await everywhere('service:relay')).toMatchObject({
      ok: false,
      mood: 'attention',
      title: 'relay is down',
      fix: 'Fix the error above, then run “clawtray start relay”.',
    });
    await cli(home, ['stop', 'relay']);
    await allIsWell();
  });
});

describe('history', () => {
  test('it lists each outcome with where it came from, newest first', async () => {
    expect(await cli(home, ['history'])).toMatchObject({ code: 0, stdout: 'The history is empty.\n' });
    const began = Date.now();
    await ask('echo one');
    notes.press(await notes.next(/echo one/), 'approve');
    await core.until(({ inbox }) => !inbox.items.length);
    await ask('echo \x1b[2Jtwo');
    expect((await status()).ok).toBe(true);
    await cli(home, ['deny', (await core.item(/two/)).id]);
    const { id } = await ask('echo three');
    await core.item(/three/);
    await agent.request('exec.approval.resolve', { id, decision: 'deny' });
    await core.until(({ inbox }) => !inbox.items.length);

    const history = (await cli(home, ['history', '--json'])).json();
    expect(history).toMatchObject([
      { kind: 'exec', outcome: 'withdrawn', resolution: 'denied', origin: null, detail: 'echo three' },
      { kind: 'exec', outcome: 'denied', origin: 'cli' },
      {
        kind: 'exec',
        outcome: 'approved',
        origin: 'notification',
        detail: expect.stringContaining('echo one'),
      },
    ]);
    expect(Date.parse(history[2].at)).toBeGreaterThanOrEqual(began);
    const { stdout } = await cli(home, ['history']);
    expect(stdout).toMatch(
      /^\d{4}-\d\d-\d\d \d\d:\d\d {2}Denied, from the command line: .*\n {4}echo .*two/m,
    );
    expect(stdout).not.toContain('\x1b');
  });
});

describe('pause', () => {
  test('it is announced, shows in status, and holds a request back until resume', async () => {
    const began = Date.now();
    expect((await cli(home, ['pause'])).stdout).toContain('paused until');
    await notes.next(/paused from the command line/);
    const { ok, pausedUntil } = await status();
    expect([
      ok,
      Date.parse(pausedUntil) >= began + 30 * 60_000,
      Date.parse(pausedUntil) <= Date.now() + 30 * 60_000,
    ]).toEqual([true, true, true]);
    await ask('echo held back');
    await core.item(/held back/);
    expect((await cli(home, ['status'])).stdout).toContain('clawtray resume');
    expect(notes.open(/held back/)).toEqual([]);
    expect((await cli(home, ['resume'])).code).toBe(0);
    notes.press(await notes.next(/held back/), 'deny');
    await allIsWell();
    expect((await status()).pausedUntil).toBeNull();
  });

  test.each(['0', '-5', 'soon', '10m', '1e3', '10081', ''])(
    '“%s” minutes is refused with the range',
    async (word) => {
      expect(await cli(home, ['pause', word])).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('up to 10080'),
      });
    },
  );

  test('it obeys cliDecisions, while reading does not', async () => {
    await core.call('updateSettings', { cliDecisions: false });
    const codes = [];
    for (const words of [['pause', '5'], ['resume'], ['history'], ['channels'], ['status']])
      codes.push((await cli(home, words)).code);
    expect([codes, (await status()).pausedUntil]).toEqual([[1, 1, 0, 0, 0], null]);
  });
});

test('channels says so when there are none', async () => {
  expect((await cli(home, ['channels'])).stdout).toBe('No chat accounts yet\n');
  expect((await cli(home, ['channels', '--json'])).json()).toEqual([]);
});
