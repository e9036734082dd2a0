// Plays the scenes of the manual's pictures, and inspects the window in each: everyday data from a real gateway.
// The buttons that need such a household are pressed on the way.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addBrowser, startDisplay, startNotifications } from '../support/desktop.ts';
import { callCore, press } from '../support/electron.ts';
import { PEOPLE } from '../support/household.ts';
import { startInspection } from '../support/inspection/index.ts';
import { frame } from './frame.ts';
import { SCENES, runOf } from './scenes.ts';
import { startStage } from './stage.ts';

let stage, browsed, inspection;

beforeAll(async () => {
  stage = await startStage(async (home) => {
    browsed = addBrowser(home);
    await startNotifications(home);
    return startDisplay(home);
  });
  inspection = await startInspection(stage.tray, stage.page, 'household');
});
afterAll(() => stage?.close());

async function pressActivityButtons() {
  const { page, tray, house } = stage;
  const newest = page.locator('#activity .row').first();
  await press(newest, 'Conversation');
  await expect.poll(() => readFileSync(browsed, 'utf8')).toMatch(`/chat/work/telegram/direct/${PEOPLE.work}`);

  await newest.getByRole('button', { name: 'Stop' }).press('Enter');
  await expect.poll(async () => (await callCore(page, 'listRuns')).runs[0].outcome).toBe('stopped');
  await expect.poll(() => newest.getByRole('button').count()).toBe(1);
  expect(await newest.and(page.locator(':focus')).count()).toBe(1);

  stage.answer = () => ({ text: 'Sunny all day.' });
  await runOf(
    stage,
    () => press(page.locator('#activity'), 'Run now'),
    ({ delivered }) => delivered,
  );
  expect(house.telegram.sent.at(-1)).toEqual({ chatId: PEOPLE.personal, text: 'Sunny all day.' });

  stage.answer = undefined;
  const asked = () => [house.cloud, house.local].map(({ requests }) => requests.length);
  const before = asked();
  await page.locator('#agents > header').getByRole('button').click();
  await page.locator('#assistant:focus').waitFor();
  expect((await tray.snapshot()).check.last.steps.filter(({ ok }) => ok === false)).toEqual([]);
  expect(asked().map((count, index) => count > before[index])).toEqual([true, true]);
}

test.each(Object.keys(SCENES))('%s', async (name) => {
  await frame(stage, name, await SCENES[name](stage));
  // It has the inbox's window.
  if (name !== 'overview') await inspection.inspect(name);
  if (name === 'activity') await pressActivityButtons();
  expect(inspection.findings.splice(0)).toEqual([]);
});
