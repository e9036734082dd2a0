import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { cli } from '../../../support/clawtray.ts';
import { press, screenshot } from '../../../support/electron.ts';
import { NOW_THE_MODEL, OWNER, REPLY, keyOf, startNewUser } from '../../../support/first-answer.ts';
import { BOT_TOKEN } from '../../../support/home.ts';
import { waitFor } from '../../../support/wait.ts';

const KEY = keyOf('first');

let user, home, tray, page, dialog, config;

beforeAll(async () => {
  user = await startNewUser();
  ({ home, tray, page, dialog, config } = user);
});
afterAll(() => user?.leave());
afterEach(({ task }) => task.result.state === 'fail' && screenshot(page, 'first-answer-failure'));

test('Setup leads from an empty home to a reply in the chat, by clicks alone', async () => {
  await user.step('openclaw').getByText('The new config').waitFor();
  await screenshot(page, 'setup-1');
  await user.start();
  await user.step('model').getByText('Paste a provider’s key').waitFor();

  // A step that is skipped is remembered, and can be taken up again.
  await press(user.step('model'), 'Skip');
  await tray.until(({ guide }) => guide.skipped.includes('model'));
  await page.reload();
  await press(user.step('model'), 'Resume');

  await user.chooseProvider();
  await screenshot(page, 'setup-2');
  await user.giveKey(KEY, NOW_THE_MODEL);
  await press(dialog, 'Done');

  await user.linkChat();
  user.telegram.message(666, 'A stranger');
  await page.getByRole('article').waitFor();
  await screenshot(page, 'setup-4');
  await user.approveSelf();
  await user.getReply();
  expect(user.telegram.sent).toContainEqual({ chatId: OWNER, text: REPLY });
  expect(await user.step('reply').locator('blockquote').textContent()).toBe(REPLY);
  await screenshot(page, 'setup-5');

  await press(page, 'Finish');
  await page.getByRole('heading', { name: 'Status' }).waitFor();
  expect(await page.getByRole('navigation').textContent()).not.toContain('Setup');
  // The approval ends once the gateway has applied the owner, which it puts off while it replies.
  const { drift, access, inbox } = await tray.until((now) => now.inbox.items.length === 1 && now);
  expect([drift.changes, access.newCount]).toEqual([[], 0]);
  expect(inbox.items.map(({ title }) => title)).toEqual(['A stranger wants to message your assistant']);
  expect(config().commands.ownerAllowFrom).toEqual([`telegram:${OWNER}`]);
  expect(user.filesWith(KEY, BOT_TOKEN)).toEqual([]);
  expect(new Set(user.model.requests.map(({ key }) => key))).toEqual(new Set([KEY]));
});

test('somebody who approved themselves from the notification is made owner afterwards', async () => {
  const [owner] = JSON.parse((await cli(home, ['access', '--json'])).stdout).filter(
    ({ kind }) => kind === 'owner',
  );
  expect((await cli(home, ['access', 'revoke', owner.id])).code).toBe(0);
  await page.keyboard.press('Control+8');
  await press(user.step('owner'), 'Make owner');
  // The revocation restarts the channel at a time of the gateway's choosing. The dialog outlasts any restart.
  const channel = (verb) =>
    page.evaluate((args) => window.clawtray.call('channel', args), {
      verb,
      channel: 'telegram',
      accountId: 'default',
    });
  await waitFor(async () => !(await channel('stop')).error);
  await tray.until(({ channels }) => channels.channels[0].accounts[0].state === 'stopped');
  expect(await dialog.count()).toBe(1);
  await channel('start');
  await press(dialog, 'Make owner');
  await user.step('owner').getByText(`telegram:${OWNER}`).waitFor();
  const { drift, access } = await tray.snapshot();
  expect([config().commands.ownerAllowFrom, drift.changes, access.newCount]).toEqual([
    [`telegram:${OWNER}`],
    [],
    0,
  ]);
});
