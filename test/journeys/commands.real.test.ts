// From a stranger's first message to commands that are asked about, and to stopping it all. Each journey has a
// relaunch of Clawtray in it, and ends at what the sender or the model received.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { openDatabase } from '../support/access.ts';
import { cli, isAlive, openclaw } from '../support/clawtray.ts';
import { press, screenshot } from '../support/electron.ts';
import { processesOf, writeFile } from '../support/home.ts';
import { startJourney } from '../support/journey.ts';
import { waitFor } from '../support/wait.ts';

const [ANN, BOB, EVE] = [1001, 1002, 666];
const NAMES = { [ANN]: 'Ann', [BOB]: 'Bob', [EVE]: 'Eve' };

let user, home, notes, received, open, row;
const write = (from, words) => user.telegram.message(from, NAMES[from], words);
const file = (name) => join(home.folder, name);
const card = (name) => user.page.getByRole('article', { name });
const shows = (text) => user.page.getByText(text).first().waitFor();
const confirm = (label) => press(user.page.locator('dialog:visible'), label);
const json = async (...words) => (await cli(home, [...words, '--json'])).json();
const isIdle = () => user.tray.until(({ runs }) => !runs.working.length);
const sleepers = () => processesOf(home.folder).filter(({ command }) => command.endsWith('sleep 600'));
const wasSaid = (words) => user.telegram.sent.some(({ text }) => text.includes(words));
const wasSentToModel = (words) => JSON.stringify(user.model.requests).includes(words);

/** Resolves once the gateway runs on so many changes of owner. It puts each off while it is busy. */
const hasTakenUp = (count) =>
  waitFor(
    () =>
      readFileSync(home.config.logging.file, 'utf8').match(/^.*hot reload applied \(commands/gm)?.length >=
      count,
  );

async function beginLongCommand(from) {
  write(from, '[run sleep 600]');
  notes.press(await notes.next(/sleep 600/), 'approve');
  await waitFor(() => sleepers().length);
}

/** Resolves to its id, once the gateway has taken it in. */
async function queue(from, words) {
  write(from, words);
  const database = openDatabase(home);
  const query = 'SELECT event_id FROM channel_ingress_events WHERE instr(payload_json, ?)';
  return waitFor(() => database.prepare(query).get(words)?.event_id).finally(() => database.close());
}

beforeAll(async () => {
  user = await startJourney();
  ({ home, notes, received, open, row } = user);
  await user.isListening();
});
afterAll(() => user?.leave());
afterEach(({ task }) => task.result.state === 'fail' && screenshot(user.page, 'journey-failure'));

test('a denied sender raises no second notification, and an approved one is told', async () => {
  write(EVE, 'Hello');
  notes.press(await notes.next(/Eve wants/), 'deny');
  await user.tray.until(({ inbox }) => !inbox.items.length);
  await user.relaunch();
  write(EVE, 'Hello again');
  await user.tray.item(/Eve wants/);
  write(ANN, 'Hello');
  notes.press(await notes.next(/Ann wants/), 'approve');
  await received(ANN, /approved/i);
  expect(notes.all.filter(({ title }) => /Eve wants/.test(title))).toHaveLength(1);
  await open('Inbox');
  await card(/Eve/).getByText('Last denied').waitFor();
  await shows('The sender was notified.');
  await screenshot(user.page, 'journey-denied');
});

test('with no owner, Ask me first says why no request would wait, and Make owner mends that', async () => {
  await open('Access');
  await press(user.page, 'Ask me first');
  await shows('Nobody on Telegram is a command owner');
  await notes.next(/OpenClaw cannot ask you to approve commands/);
  await screenshot(user.page, 'journey-no-owner');
  expect((await json('status')).ok).toBe(false);

  write(ANN, `[run touch ${file('unawaited')}]`);
  await notes.next(/did not wait for your answer\nNobody on Telegram/);
  expect((await json('history'))[0]).toMatchObject({
    detail: `touch ${file('unawaited')}`,
    outcome: 'withdrawn',
    resolution: 'cancelled',
    reason: expect.stringContaining('Nobody on Telegram'),
  });

  await press(row('Ann (1001)'), 'Make owner');
  await confirm('Make owner');
  await shows('Ann (telegram:1001)');
  await screenshot(user.page, 'journey-owner');
  await hasTakenUp(1);
  await user.relaunch();
  await user.isListening();
  await user.tray.until(({ problems }) => !problems.length);

  write(ANN, '[run echo asked-and-run]');
  notes.press(await notes.next(/echo asked-and-run/), 'approve');
  await received(ANN, /The tool gave.*asked-and-run/s);
  expect(existsSync(file('unawaited'))).toBe(false);
});

test('an owner who was made on their request can be asked after a relaunch, and one Revoke takes it all back', async () => {
  await open('Access');
  await press(row('Ann (telegram:1001)'), 'Revoke');
  await confirm('Revoke');
  await user.tray.until(({ access }) => access.unanswered.length);
  await hasTakenUp(2);
  await open('Inbox');
  write(BOB, 'Hello');
  await card(/Bob/).getByText('Also make them a command owner').click();
  await press(card(/Bob/), 'Approve');
  await shows('Approved as owner');
  await hasTakenUp(3);
  await user.relaunch();
  await user.isListening();

  write(BOB, '[ask What would you like?]');
  notes.press(await notes.next(/What would you like/), 'option-2');
  await received(BOB, /The tool gave.*Coffee/s);

  await open('Inbox');
  const before = notes.all.length;
  await press(row('Bob wants to message'), 'Revoke');
  await confirm('Revoke');
  await row('Bob wants to message').getByRole('button').waitFor({ state: 'detached' });
  await screenshot(user.page, 'journey-history');
  expect(notes.all.slice(before).filter(({ title }) => /still have access/.test(title))).toEqual([]);
  const removed = (await json('access', 'removed')).filter(({ title }) => title.startsWith('Bob'));
  expect(removed.map(({ origin }) => origin)).toEqual(['window', 'window']);
  await hasTakenUp(4);
  write(BOB, '[say let in]');
  await user.tray.item(/Bob wants/);
  expect(wasSentToModel('let in]')).toBe(false);
});

test('what was queued at Stop everything is not carried out after Start, unless it is submitted again', async () => {
  await open('Access');
  await press(row('Ann (1001)').first(), 'Make owner');
  await confirm('Make owner');
  await user.tray.until(({ access }) => !access.unanswered.length);
  await user.page.locator('[aria-busy=true]').waitFor({ state: 'detached' });
  await hasTakenUp(5);
  await user.isListening();
  await open('Status');
  await press(user.page, 'Check now');
  await shows('Passed');

  await beginLongCommand(ANN);
  await queue(ANN, '[say first in the queue]');
  await queue(ANN, '[say second in the queue]');
  const wanted = await queue(ANN, '[say wanted after all]');
  const stopped = await cli(home, ['stop-everything']);
  expect([stopped.code, stopped.stdout + stopped.stderr]).toEqual([
    0,
    expect.stringContaining('set aside: 3'),
  ]);
  expect(sleepers()).toEqual([]);
  await shows('You stopped everything');
  await screenshot(user.page, 'journey-stopped');
  expect(await user.page.getByText('Passed').count()).toBe(0);
  expect((await user.tray.snapshot()).inbox.items).toEqual([]);

  const [, resubmitted] = await Promise.all([
    user.relaunch(),
    openclaw(home, ['channels', 'dead-letters', 'resubmit', wanted, '--channel', 'telegram']),
  ]);
  expect(resubmitted.code).toBe(0);
  await shows('You chose Stop everything');
  const asked = user.model.requests.length;
  await press(user.page.locator('.banner'), 'Start');
  await user.isListening();
  // The gateway answers it, or drops it as a duplicate if it had begun on it.
  const database = openDatabase(home);
  const status = database.prepare('SELECT status FROM channel_ingress_events WHERE event_id = ?');
  await expect.poll(() => status.get(wanted).status).toMatch(/completed|failed/);
  expect(status.get(wanted).status).toBe('completed');
  database.close();
  await isIdle();
  write(ANN, '[say back again]');
  await received(ANN, /back again/);
  await isIdle();
  expect(user.model.requests.length - asked).toBeLessThanOrEqual(2);
  expect(wasSaid('in the queue')).toBe(false);
  await user.tray.item(/Eve wants/);
});

test('Stop everything reaches the gateway that was left running in another profile', async () => {
  await beginLongCommand(ANN);
  await queue(ANN, '[say queued elsewhere]');
  const { pid } = await user.tray.service('gateway');
  await user.quit();
  writeFile(join(home.folder, '.openclaw-work', 'openclaw.json'), { gateway: { mode: 'local' } });
  home.settings({ profile: 'work', attachOnly: true });
  await user.launch();
  await open('Status');
  await shows('The gateway of the profile “default” is still running');
  await shows('Gateway (work)');
  await screenshot(user.page, 'journey-profiles');
  expect((await json('status')).profile).toBe('work');

  const stopped = await cli(home, ['stop-everything']);
  expect([stopped.code, stopped.stdout + stopped.stderr]).toEqual([
    0,
    expect.stringMatching(/“default” is stopped. Queued chat messages that were set aside: 1/),
  ]);
  expect([isAlive(pid), sleepers(), wasSaid('queued elsewhere')]).toEqual([false, [], false]);
  await user.quit();
  home.settings({});
  await user.launch();
  await shows('You stopped everything');
});
