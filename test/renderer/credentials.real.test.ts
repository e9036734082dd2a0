// A second bot, and replacing tokens and keys, in the window. Each test goes on from the one before, and ends at
// what Telegram's or the provider's stand-in received.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import JSON5 from 'json5';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { cli } from '../support/clawtray.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../support/electron.ts';
import { BOT_TOKEN, makeHome, writeFile } from '../support/home.ts';
import { startModel } from '../support/model.ts';
import { startTelegram } from '../support/telegram.ts';
import { waitFor } from '../support/wait.ts';

const [FIRST, WORK, OWNER] = [4242, 5151, 1001];
const tokenOf = (word) => `${WORK}:AAplanted-${word}-0123456789abcdefghij`;
const keyOf = (word) => `planted-${word}-key-0123456789`;
const KEY_PATH = 'models.providers.standin.apiKey';
const refusals = new Map([[keyOf('wrong'), [401, 'authentication_error', 'invalid x-api-key']]]);

let home, telegram, model, notes, tray, page, stopDisplay;
let questions = 0;
const dialog = () => page.locator('dialog:visible');
const row = (id) => page.locator(`[id="telegram/${id}"]`);
const text = () => readFileSync(home.configPath, 'utf8');

/** What the model does next. It puts a tool's result into its answer. */
let plan = {};
function answer({ messages }, key) {
  if (refusals.has(key)) return { refuse: refusals.get(key) };
  const { tool, text: words } = plan;
  plan = { text: words };
  const failure = /authority closed/.exec(JSON.stringify(messages.slice(-2)));
  return tool ?? { text: [words, failure].filter(Boolean).join(' ') };
}

/** Resolves to the key with which the model was called. */
async function answers(bot, asksFirst = false) {
  const words = `Answer ${++questions}.`;
  const options = [{ label: 'Yes' }, { label: 'No' }];
  const input = { questions: [{ id: 'sure', header: 'Sure', question: `Question ${questions}?`, options }] };
  const question = () => notes.open(new RegExp(`Question ${questions}`))[0];
  const reply = () => telegram.sentBy[bot]?.find((sent) => sent.text.startsWith(words));
  plan = {
    text: words,
    tool: asksFirst ? { tool: 'tool_call', input: { id: 'ask_user', args: input } } : undefined,
  };
  telegram.message(OWNER, 'The owner', 'Are you there?', bot);
  await waitFor(() => question() ?? reply());
  if (question()) notes.press(question(), 'option-1');
  expect(await waitFor(reply)).toEqual({ chatId: OWNER, text: words });
  expect(notes.all.some(({ body }) => body.includes(`Question ${questions}`))).toBe(asksFirst);
  return model.requests.at(-1).key;
}

async function launch() {
  tray = await startTray(home);
  page = await tray.app.firstWindow();
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await tray.service('gateway', 'running');
}

/** Resolves to the dialog's refusal, or to nothing once it has closed. */
async function save(fields) {
  for (const [label, value] of Object.entries(fields)) await dialog().getByLabel(label).fill(value);
  await press(dialog(), 'Save');
  const refusal = async () => (await dialog().locator('.field-box').getByRole('alert').allTextContents())[0];
  await waitFor(async () => (await dialog().getByRole('alert').count()) || !(await dialog().count()));
  return (await dialog().count()) ? ((await refusal()) ?? dialog().textContent()) : undefined;
}

async function replace(path, value) {
  await goTo(page, 'Secrets');
  await press(page.locator('.row', { has: page.getByText(path, { exact: true }) }), 'Replace…');
  return save({ 'New value': value });
}

beforeAll(async () => {
  telegram = await startTelegram();
  model = await startModel(answer);
  home = await makeHome({ telegram, audit: false });
  home.edit((config) => {
    model.configure(config, keyOf('first'));
    Object.assign(config.channels.telegram, {
      dmPolicy: 'allowlist',
      allowFrom: [String(OWNER)],
      streaming: { mode: 'off' },
    });
    config.commands = { ownerAllowFrom: [`telegram:${OWNER}`] };
  });
  writeFile(home.configPath, text().replace(/"botToken".*/, '$& // my first bot'));
  await startBus(home);
  await startKeyring(home);
  stopDisplay = await startDisplay(home);
  notes = await startNotifications(home);
  await launch();
});

afterEach(({ task }) => task.result.state === 'fail' && screenshot(page, 'credentials-failure'));

afterAll(() => {
  for (const server of [telegram, model]) server.close();
  notes.stop();
  home.remove();
  stopDisplay();
});

test('a second bot is added beside one whose token is in the keychain, and both answer', async () => {
  expect(await replace('channels.telegram.botToken', BOT_TOKEN)).toBeUndefined();
  await page.getByText('Telegram has connected with the new token.').waitFor();
  await goTo(page, 'Channels');
  await press(page, 'Add an account…');
  await dialog().getByLabel('Channel').selectOption('telegram');
  expect(await save({ 'Account name': 'WORK', 'Bot token': '@my_bot' })).toContain('name, not its token');
  await screenshot(page, 'add-bot-refused');
  expect(await save({ 'Bot token': ` ${tokenOf('first')} ` })).toBeUndefined();
  await row('work').getByText('Connected', { exact: true }).waitFor();
  await answers(FIRST);
  await answers(WORK);
  await screenshot(page, 'two-bots');
  expect(Object.keys(JSON5.parse(text()).channels.telegram.accounts)).toEqual(['default', 'work']);
  expect([text(), (await tray.snapshot()).drift.changes]).toEqual([
    expect.stringContaining('// my first bot'),
    [],
  ]);
});

test('a token and a key that are refused leave the old ones in use', async () => {
  const before = text();
  telegram.revoke(tokenOf('wrong'));
  expect(await replace('channels.telegram.accounts.work.botToken', tokenOf('wrong'))).toMatch(
    /Telegram rejects the token.*were undone.*connected as before/,
  );
  await screenshot(page, 'replace-refused');
  await press(dialog(), 'Cancel');
  expect(await cli(home, ['secrets', 'set', KEY_PATH], { input: ` ${keyOf('wrong')}\n` })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/rejects this key.*were undone/),
  });
  const unusable = ['secrets', 'set', 'channels.telegram.accounts.工作.botToken'];
  expect((await cli(home, unusable, { input: tokenOf('other') })).stderr).toContain('letters from a to z');
  expect([await answers(WORK), text()]).toEqual([keyOf('first'), before]);
  expect(notes.all.map(({ title }) => title).filter((title) => /Telegram/.test(title))).toEqual([]);
});

test('a revoked token is named, and replaced from its notification', async () => {
  telegram.revoke(tokenOf('first'));
  await goTo(page, 'Channels');
  // Sooner than Clawtray would look by itself.
  await waitFor(async () => (await cli(home, ['channels'])).stdout.includes('unauthorized'));
  const note = await notes.next(/Telegram \(work\) rejects the bot’s token/);
  await screenshot(page, 'token-revoked');
  notes.press(note, note.keys[note.labels.indexOf('Replace the token…')]);
  expect(await save({ 'New token': tokenOf('second') })).toBeUndefined();
  await expect.poll(() => notes.open(/rejects/)).toEqual([]);
});

test('accounts that were started by Start or by a new token can use tools after Clawtray is launched again', async () => {
  const before = text();
  await press(row('default'), 'Stop');
  await row('default').getByText('Stopped', { exact: true }).waitFor();
  await screenshot(page, 'account-stopped');
  await press(row('default'), 'Start');
  await row('default').getByText('Connected', { exact: true }).waitFor();
  expect(text()).toBe(before);
  await Promise.all([once(tray.app.process(), 'exit'), cli(home, ['quit', '--leave-running'])]);
  await launch();
  await answers(FIRST, true);
  await answers(WORK, true);
});

test('after an out-of-credit error, the model is called with a new key at once', async () => {
  refusals.set(keyOf('first'), [
    400,
    'invalid_request_error',
    'Your credit balance is too low to access the API.',
  ]);
  telegram.message(OWNER, 'The owner', 'Hello?', FIRST);
  await tray.until(({ runs }) => runs.failures.some(({ cause }) => cause === 'billing'));
  expect(await replace(KEY_PATH, keyOf('second'))).toBeUndefined();
  await page.getByText('The key works').waitFor();
  await screenshot(page, 'key-replaced');
  expect(await answers(FIRST)).toBe(keyOf('second'));
  await tray.until(({ runs }) => !runs.failures.length);
});

test('Log out forgets the token, and is no drop', async () => {
  await goTo(page, 'Channels');
  await press(row('work'), 'Log out');
  await press(dialog(), 'Log out');
  await expect.poll(() => JSON5.parse(text()).channels.telegram.accounts.work).toBeUndefined();
  await waitFor(async () => !(await row('work').getByRole('button', { name: 'Log out' }).count()));
  await screenshot(page, 'logged-out');
  const { channels, problems } = await tray.snapshot();
  expect(channels.channels[0].accounts.filter(({ state }) => state === 'down')).toEqual([]);
  expect(problems.filter(({ id }) => id.startsWith('channel:'))).toEqual([]);
});
