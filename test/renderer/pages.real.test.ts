// Every page and dialog under the inspection, crowded and empty, in both languages.
// The gateway is a stand-in, so that all of those states can be had at once. scenes.real.test.ts has a real one.
import { rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startCrowded } from '../support/crowded.ts';
import { startBus, startDisplay, startKeyring } from '../support/desktop.ts';
import { openPage, startTray } from '../support/electron.ts';
import { QUIET, startFakeGateway } from '../support/fake-gateway.ts';
import { startInspection } from '../support/inspection/index.ts';
import { scratchHome } from '../support/scratch.ts';

/** `prepare` may return a gateway. With no tray on the desktop, the window opens by itself. */
async function openWindow(title, language, prepare) {
  const home = await scratchHome({ audit: false });
  home.env.LANG = { en: 'en_US.UTF-8', 'zh-CN': 'zh_CN.UTF-8' }[language];
  const gateway = await prepare(home);
  onTestFinished(() => gateway?.close());
  await startBus(home);
  await startKeyring(home);
  onTestFinished(await startDisplay(home));
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  return { tray, page, gateway, ...(await startInspection(tray, page, `${language} ${title}`, language)) };
}

describe.each(['en', 'zh-CN'])('in %s', (language) => {
  test('crowded pages and their dialogs', async () => {
    const { tray, page, gateway, findings, tour, inspectDialog } = await openWindow(
      'crowded',
      language,
      startCrowded,
    );
    await gateway.fill(tray);
    await openPage(page, 'status');
    await page.locator('#assistant').getByRole('button').press('Enter');
    await tray.until(({ check }) => check.last);
    // Somebody whose OpenClaw answers is not offered Setup.
    expect(await page.locator('nav .tab-setup').count()).toBe(0);
    expect(await tour()).toBeGreaterThan(20);

    expect(findings).toEqual([]);

    // By keyboard alone: a page, and a change kept, whose neighbour then has the focus. Then a revert by mouse.
    await page.keyboard.press('Control+4');
    await page.locator('.change').last().getByRole('button').first().press('Enter');
    await expect.poll(() => page.locator('.change').count()).toBe(3);
    expect(await page.locator('.change').last().locator('.row:focus').count()).toBe(1);
    await page.locator('section > header .primary').click();
    await tray.until(({ drift }) => drift.state === 'clean');
    // The change that was kept is no colour, so OpenClaw rejects the config.
    await page.locator('.banner.critical').waitFor();
    expect(await page.content()).not.toContain('planted');

    // Two dialogs are a step further in.
    const dialog = page.locator('dialog:visible');
    await openPage(page, 'channels');
    await page.locator('main > .actions > button').last().press('Enter');
    await dialog.locator('.primary').press('Enter');
    await dialog.locator('.qr').waitFor();
    await inspectDialog('code for a phone');
    await openPage(page, 'status');
    await page.locator('#providers .row button').nth(1).press('Enter');
    await dialog.getByRole('radio').last().check();
    await dialog.locator('.primary').press('Enter');
    await dialog.locator('.device-code').waitFor();
    await inspectDialog('sign-in');
    expect(findings).toEqual([]);
  });

  test('empty pages, and each step of Setup', async () => {
    const { tray, page, findings, tour, inspect } = await openWindow('empty', language, (home) =>
      startFakeGateway(home, {
        ...QUIET,
        'models.list': () => ({
          models: [{ id: 'm', provider: 'p', tags: ['default'], unavailableReason: 'missing-auth' }],
        }),
      }),
    );
    await tray.until(({ components }) => components.lacksModel);
    await tour({ withDialogs: false });
    await openPage(page, 'setup');
    const step = page.locator('[aria-current=step]');
    for (let id = await step.getAttribute('id'); id;) {
      await step.locator('.quiet').press('Enter');
      await page.locator(`#${id}:not([aria-current])`).waitFor();
      expect(await page.locator(':focus').count()).toBe(1);
      await inspect(`after ${id}`);
      id = (await step.count()) && (await step.getAttribute('id'));
    }
    expect(findings).toEqual([]);
  });
});

const withoutConfig = (home) => rmSync(home.stateDir, { recursive: true });

test('pages before OpenClaw is set up, where the inspection also finds each fault that is planted', async () => {
  const { page, findings, tour, inspect } = await openWindow('bare', 'zh-CN', withoutConfig);
  await page.locator('#step-openclaw .primary').waitFor();
  await tour({ withDialogs: false });
  expect(findings).toEqual([]);

  await page.evaluate(() => {
    const planted = [
      ['p', 'Wide', 'width: 500px'],
      ['p', 'Cut', 'height: 8px; overflow: hidden'],
      ['p', 'Under', ''],
      ['p', 'Over', 'margin-top: -30px'],
      ['p', 'Faint', 'color: #444'],
      ['p', '5 minutes ago', ''],
      ['button', 'Ringless', 'outline: none'],
      ['button', 'Far', 'position: fixed; top: -99px'],
      ['button', 'Passed', ''],
    ].map(([tag, textContent, style]) => Object.assign(document.createElement(tag), { textContent, style }));
    planted.at(-1).tabIndex = -1;
    document.querySelector('main').prepend(...planted);
  });
  await inspect('planted');
  for (const fault of [
    /smallest: too wide: <main>/,
    /cut off: <p> “Cut”/,
    /“Under” lies over <p> “Over”/,
    /dark, usual: color-contrast: .*Faint/,
    /in English: 5 minutes ago/,
    /no focus ring: .*Ringless/,
    /out of sight: .*Far/,
    /never reached: .*Passed/,
  ])
    expect(findings).toContainEqual(expect.stringMatching(fault));
});
