// Keys that are refused, and each way to connect a provider, in the window and on one real gateway.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { cli } from '../../../support/clawtray.ts';
import { goTo, press, screenshot, startTray } from '../../../support/electron.ts';
import { NOW_THE_MODEL, REPLY, UNANSWERED, keyOf, startNewUser } from '../../../support/first-answer.ts';
import { waitFor } from '../../../support/wait.ts';

const [WRONG, FIRST, SECOND, OTHER] = ['wrong', 'first', 'second', 'other'].map(keyOf);

let user, home, tray, page, dialog, config, filesWith;

beforeAll(async () => {
  user = await startNewUser();
  ({ home, tray, page, dialog, config, filesWith } = user);
});
afterAll(() => user?.leave());
afterEach(async ({ task }) => {
  if (task.result.state !== 'fail') return;
  await screenshot(page, 'providers-failure');
  // A dialog that stayed open would hang every later test.
  await page.reload();
});

const changeModel = () => press(page.locator('#providers'), 'Change…');

async function giveKeyAndWait() {
  const { length } = user.model.requests;
  await user.paste(/^Key/, UNANSWERED);
  await press(dialog, 'Save and check');
  const keys = () => user.model.requests.slice(length).map(({ key }) => key);
  const failure = () => dialog.locator('.failure').allTextContents();
  await waitFor(async () => keys().includes(UNANSWERED) || (await failure()).length);
  expect(keys(), (await failure()).join()).toContain(UNANSWERED);
}

test('a first key that is refused leaves nothing behind, and with no chat the first answer comes in the window', async () => {
  await user.start();
  await user.chooseProvider();
  await user.giveKey(WRONG, 'The provider rejects this key');
  await screenshot(page, 'setup-2-refused');
  expect(config().auth?.profiles ?? {}).toEqual({});
  await tray.until(({ summary }) => summary === 'No usable model is configured');
  await press(dialog, 'Back');
  await user.giveKey(`ANTHROPIC_API_KEY="${FIRST}" `, NOW_THE_MODEL);
  await press(dialog, 'Done');
  for (const id of ['chat', 'owner']) await press(user.step(id), 'Skip');
  await press(user.step('reply'), 'Say hello');
  expect(await user.step('reply').locator('blockquote').textContent()).toBe(REPLY);
  await press(page, 'Finish');
  expect([(await tray.snapshot()).drift.changes, filesWith(WRONG, FIRST)]).toEqual([[], []]);
});

test('a key that is refused later is replaced from its notification, and a wrong or cancelled one changes nothing', async () => {
  const { notes, accepted } = user;
  accepted.delete(FIRST);
  accepted.add(SECOND);
  await goTo(page, 'Inbox');
  await page.evaluate(() => window.clawtray.call('sayHello', {}));
  const refusal = () => notes.open().find(({ title }) => title === 'The provider rejects the key or login');
  await expect.poll(refusal).toBeDefined();
  notes.press(refusal(), refusal().keys[refusal().labels.indexOf('Replace the key…')]);
  await user.giveKey('two words', 'does not look like a key');
  await screenshot(page, 'replace-key');
  await user.giveKey(SECOND, 'The key works, and is in the keychain.');
  await press(dialog, 'Done');
  await tray.until(({ ok }) => ok);

  await press(page, 'Replace the key…');
  await user.giveKey(WRONG, /rejects this key.*were undone/);
  await press(dialog, 'Back');
  await giveKeyAndWait();
  await press(dialog, 'Cancel');
  await tray.until(({ connecting }) => !connecting);
  await press(dialog, 'Cancel');
  expect((await cli(home, ['check'])).code).toBe(0);
  expect(user.model.requests.at(-1).key).toBe(SECOND);
  expect(filesWith(WRONG, FIRST, SECOND)).toEqual([]);
});

test('another provider’s key takes over only once it has answered, with the model that OpenClaw begins with', async () => {
  const before = config();
  await changeModel();
  await user.pick('Provider', 'Together AI');
  await user.giveKey(WRONG, /rejects this key.*were undone/);
  expect(config()).toEqual(before);
  expect((await cli(home, ['check'])).stdout).toMatch(/anthropic\/\S+ answered/);
  await press(dialog, 'Back');
  await user.giveKey(SECOND, NOW_THE_MODEL);
  await press(dialog, 'Done');
  expect(config().agents.defaults.model).toBe(`together/${user.model.requests.at(-1).model}`);
  expect([(await tray.snapshot()).drift.changes, filesWith(WRONG, SECOND)]).toEqual([[], []]);
});

test('a sign-in opens the provider’s page and shows its code, and can be cancelled and begun again', async () => {
  const { login, browsed } = user;
  await changeModel();
  await user.pick('Provider', 'MiniMax');
  await dialog.getByLabel('MiniMax OAuth (Global)').check();
  await press(dialog, 'Sign in');
  await dialog.locator('.device-code').getByText(login.code).waitFor();
  await screenshot(page, 'sign-in');
  await expect.poll(() => readFileSync(browsed, 'utf8')).toBe(`${login.page}\n`);
  await press(dialog, 'Cancel');
  await tray.until(({ problems }) => !problems.some(({ id }) => id === 'provider-connecting'));
  expect(JSON.stringify(config())).not.toContain('minimax');

  user.accepted.add(login.approve('planted-access-token'));
  await press(dialog, 'Sign in');
  await user.outcome(NOW_THE_MODEL);
  await press(dialog, 'Done');
  await tray.until(({ components }) => components.model?.startsWith('minimax-portal/'));
  expect((await tray.snapshot()).drift.changes).toEqual([]);
});

test('OpenClaw’s own questions are put to the person, and a key among the answers ends in the keychain', async () => {
  user.accepted.add(OTHER);
  await changeModel();
  await user.pick('Provider', 'Custom OpenAI/Anthropic-compatible endpoint');
  await press(dialog, 'Continue');
  async function answer(question, text) {
    await dialog.getByText(question).first().waitFor();
    if (text) await dialog.getByLabel(question).fill(text);
    await press(dialog, 'Continue');
  }
  await answer('API Base URL', 'nonsense');
  await dialog.getByRole('alert').waitFor();
  await screenshot(page, 'wizard-refusal');
  await answer('API Base URL', user.model.url);
  await answer('How do you want to provide this API key?');
  await answer(/^API Key/, OTHER);
  await dialog.getByLabel(/^Anthropic-compatible/).check();
  await screenshot(page, 'wizard-choice');
  await press(dialog, 'Continue');
  await answer('Model ID', 'house-model');
  await answer('Endpoint ID', 'house');
  await answer('Model alias');
  await dialog.getByText('support image input').waitFor();
  await screenshot(page, 'wizard-confirm');
  await press(dialog, 'Continue');
  await user.outcome(NOW_THE_MODEL);
  const { attempt } = await tray.snapshot();
  await press(dialog, 'Done');
  expect((await cli(home, ['check'])).stdout).toContain('house/house-model answered');
  expect(user.model.requests.at(-1).key).toBe(OTHER);
  expect((await tray.snapshot()).drift.changes).toEqual([]);
  expect((await cli(home, ['secrets', 'list'])).stdout).toMatch(/house:\S+\.key +Keychain/);
  // Free space in OpenClaw's database may still hold it, and then the person has been told.
  for (const file of filesWith(OTHER)) expect(attempt.message).toContain(file.replace(/-wal$/, ''));
});

test('killed while another provider’s first key is tried, it takes back the profile and the model', async () => {
  const before = config();
  await changeModel();
  await user.pick('Provider', 'OpenRouter');
  await dialog
    .getByLabel(/API key/)
    .first()
    .check();
  await giveKeyAndWait();
  expect([config().auth, config().agents]).not.toEqual([before.auth, before.agents]);
  tray.app.process().kill('SIGKILL');
  await once(tray.app.process(), 'exit');
  tray = await startTray(home);
  const { alerts } = await tray.until((now) => !now.unfinished.length && now);
  expect(alerts.map(({ title }) => title)).toContain('The key for openrouter was not saved');
  expect([config().auth, config().agents]).toEqual([before.auth, before.agents]);
  expect((await cli(home, ['secrets', 'list'])).stdout).not.toContain('openrouter');
  expect((await cli(home, ['check'])).stdout).toContain('house/house-model answered');
});
