// Access as a sender and a running agent feel it, on a gateway that Clawtray supervises.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { trayModel } from '../../../../main/present/tray.ts';
import { addJob, openDatabase, rowOf, rowsOf } from '../../../support/access.ts';
import { cli, isAlive, openclaw } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { makeHome, processesOf } from '../../../support/home.ts';
import { startModel } from '../../../support/model.ts';
import { startTelegram } from '../../../support/telegram.ts';
import { waitFor } from '../../../support/wait.ts';

let home, core, notes, telegram, model, other, closeControl;
/** The tool calls that the model makes next, one in each run. */
const calls = [];
const repliesTo = (id) => telegram.sent.filter(({ chatId }) => chatId === id).map(({ text }) => text);
const sleepers = () => processesOf(home.folder).filter(({ command }) => /^\S*sleep 9/.test(command));
let runs = 0;

function haveItRun(input, sessionKey = `agent:main:run${runs}`) {
  calls.push({ tool: 'exec', input });
  return other.request('chat.send', { sessionKey, message: 'Go on', idempotencyKey: `run${runs++}` });
}

async function launch() {
  core = startCore(home);
  closeControl = await core.serve();
}

async function choose(label) {
  const { command } = trayModel(await core.snapshot()).menu.find((entry) => entry.label === label);
  await core.call(command.name, command.args, 'menu');
}

beforeAll(async () => {
  telegram = await startTelegram();
  model = await startModel(({ messages, tools }) =>
    tools?.length && !JSON.stringify(messages).includes('tool_result') ? calls.shift() : undefined,
  );
  home = await makeHome({ telegram, audit: false });
  home.edit(model.configure);
  await startBus(home);
  notes = await startNotifications(home);
  await launch();
  await core.until(({ ok }) => ok);
  other = await connectOperator(home);
});

afterAll(async () => {
  other.stop();
  closeControl();
  await core.quit();
  for (const server of [telegram, model]) server.close();
  notes.stop();
  home.remove();
});

test('a sender approved by a click keeps their name, and has to ask again once revoked', async () => {
  telegram.message(101, 'Ann');
  notes.press(await notes.next(/Ann wants/), 'approve');
  expect(await rowOf(core, /Ann/)).toMatchObject({
    title: 'Ann (101)',
    isNew: false,
    from: 'Granted in Clawtray, from a notification.',
  });
  await core.until(({ inbox }) => !inbox.items.length);
  telegram.message(101, 'Ann', '/whoami');
  await expect.poll(() => repliesTo(101)).toHaveLength(3);

  const [{ request }] = await core.call('decisions');
  const [grant] = (await core.call('revocableApprovals')).filter((found) => found.request === request);
  await core.call('revokeAccess', { id: grant.id });
  telegram.message(101, 'Ann', '/whoami');
  await core.call('decide', { id: (await core.item(/Ann wants/)).id, verdict: 'deny' });
  expect(notes.all.filter(({ title }) => /can now/.test(title))).toEqual([]);
});

test('one approved with the openclaw command is announced by name, and said to be owner too when revoked', async () => {
  telegram.message(102, 'Bob');
  const code = await waitFor(() => /approve telegram (\w+)/.exec(repliesTo(102).join())?.[1]);
  await openclaw(home, ['pairing', 'approve', 'telegram', code]);
  await rowOf(core, /Bob/, 'owner');
  notes.press(await notes.next(/Bob \(102\) can now message/), 'revoke');
  await notes.next(/Bob \(102\) may still have access\n.*ownerAllowFrom/);
  await core.call('revokeAccess', { id: (await rowOf(core, /Bob/, 'owner')).id });
  expect([await rowsOf(core, 'sender'), await rowsOf(core, 'owner')]).toEqual([[], []]);
});

test('a command runs unasked, waits for an answer after Ask me first, and runs unasked after Undo', async () => {
  const made = (name) => existsSync(join(home.folder, name));
  const touch = (name) => haveItRun({ command: `touch ${join(home.folder, name)}` });
  await touch('unasked');
  await waitFor(() => made('unasked'));

  await core.call('askFirst');
  await touch('asked');
  const { id } = await core.item(/touch .*asked/);
  expect(made('asked')).toBe(false);
  await core.call('decide', { id, verdict: 'approve' });
  await waitFor(() => made('asked'));

  const key = 'agent:main:full';
  await other.request('sessions.patch', { key, permissionMode: 'full' });
  notes.press(await notes.next(/In the conversation agent:main:full, commands run without asking/), 'revoke');
  await expect
    .poll(() => rowsOf(core, 'policy'))
    .toMatchObject([{ title: 'You are asked before commands run' }]);
  await haveItRun({ command: 'touch again' }, key);
  await core.call('decide', { id: (await core.item(/touch again/)).id, verdict: 'deny' });

  await core.call('askFirst', { undo: true });
  await touch('undone');
  await waitFor(() => made('undone'));
  expect(notes.all.filter(({ title }) => /wants to run|loosened/.test(title))).toHaveLength(3);
});

test('Stop everything ends its commands and the gateway, and nothing but Start brings it back', async () => {
  await addJob(other, 'Nightly');
  await core.call('keepAccess', { grants: [{ id: (await rowOf(core, /Nightly/)).id }] });
  await haveItRun({ command: 'sleep 901', background: true });
  await waitFor(() => sleepers().length === 1);
  await haveItRun({ command: 'sleep 902', yieldMs: 120_000 });
  await waitFor(() => sleepers().length === 2);
  const { pid } = await core.service('gateway');
  other.stop();
  await choose('Stop everything');
  expect([isAlive(pid), sleepers()]).toEqual([false, []]);
  await notes.next(/Everything is stopped/);

  closeControl();
  await core.quit();
  await launch();
  expect((await core.service('gateway', 'stopped')).reason).toContain('Stop everything');
  expect(await cli(home, ['ensure'])).toMatchObject({ code: 1, stderr: expect.stringContaining('stopped') });

  expect(await core.call('stopEverything')).toContain('could not check for commands');

  const asked = model.requests.length;
  await choose('Start');
  await core.until(({ ok, access }) => ok && !access.gaps.length);
  expect(await core.snapshot()).toMatchObject({ access: { newCount: 0 }, runs: { working: [] } });
  expect(model.requests).toHaveLength(asked);
});

// It comes last, since the gateway does not recover from this without a restart.
test('in a later release’s database, with other tables and columns, senders are listed and revoked', async () => {
  const database = openDatabase(home);
  database.exec('BEGIN IMMEDIATE');
  database.allow(103);
  database.allow(104);
  database.exec(`
    ALTER TABLE channel_pairing_allow_entries ADD COLUMN tenant TEXT NOT NULL DEFAULT 'home';
    CREATE TABLE holograms (id TEXT PRIMARY KEY) STRICT;
    PRAGMA user_version = 41;
    COMMIT`);
  await core.call('revokeAccess', { id: (await rowOf(core, /103/)).id });
  const left = database.senders();
  database.close();
  expect([left.includes('103'), left.includes('104')]).toEqual([false, true]);
  expect((await rowsOf(core, 'sender')).map(({ title }) => title)).toContain('104');
});
