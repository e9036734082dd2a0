// Inspects what the window shows: in both themes at its usual size and its smallest, by axe-core and by the checks
// of in-page.ts, and by keyboard. One picture of each lands in .cache/screenshots, or with ALL_SCREENSHOTS=1 all four.
import axe from 'axe-core';
import { PAGES } from '../../../common/pages.ts';
import catalogue from '../../../resources/locales/zh-CN.json' with { type: 'json' };
import { openPage, resize, screenshot, settle } from '../electron.ts';
import { beginWalk, drawsChinese, layoutFaults, wordsShown } from './in-page.ts';

/** The rules whose verdict can change with the theme or the size. The others are run once. */
const OF_LOOKS = ['color-contrast', 'link-in-text-block', 'scrollable-region-focusable', 'target-size'];
const ENGLISH_TIME = /\b(ago|in \d+ (second|minute|hour|day)|[AP]M|[A-Z][a-z]{2} \d+, \d{4})\b/;
/** Programs whose name is also a word of the catalogue. */
const NAMES = ['Node'];
const LOOKS_AGAIN = 3;
const OPENERS = 'main [aria-haspopup=dialog]:enabled';

const isEnglish = (text) =>
  ENGLISH_TIME.test(text) ||
  (Object.hasOwn(catalogue, text) && catalogue[text] !== text && !NAMES.includes(text));

/** What it finds is in `findings`. `title` begins the names of its pictures. */
export async function startInspection(tray, page, title, language = 'en') {
  const [usual, smallest] = await tray.app.evaluate(({ BrowserWindow }) => {
    const [window] = BrowserWindow.getAllWindows();
    return [window.getContentSize(), window.getMinimumSize()].map(([width, height]) => ({ width, height }));
  });
  const looks = [
    ['light', 'usual', usual],
    ['dark', 'usual', usual],
    ['dark', 'smallest', smallest],
    ['light', 'smallest', smallest],
  ];
  const findings = [];
  const report = (where, faults) => findings.push(...faults.map((fault) => `${where}: ${fault}`));
  const dialog = page.locator('dialog[open]:visible');
  await page.locator('main').waitFor();
  await page.evaluate(axe.source);
  if (language !== 'en' && !(await page.evaluate(drawsChinese))) report(title, ['no font draws Chinese']);

  async function violations(only) {
    const options = {
      resultTypes: ['violations'],
      rules: { 'target-size': { enabled: true } },
      ...(only && { runOnly: only }),
    };
    return page.evaluate(async (asked) => {
      const found = await window.axe.run(
        [...document.querySelectorAll('dialog[open]')].at(-1) ?? document,
        asked,
      );
      return found.violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${id}: ${html.slice(0, 100)}`),
      );
    }, options);
  }

  async function languageFaults() {
    const lang = await page.locator('html').getAttribute('lang');
    const english = language === 'en' ? [] : (await page.evaluate(wordsShown)).filter(isEnglish);
    return [
      ...(lang === language ? [] : [`lang is ${lang}`]),
      ...english.map((text) => `in English: ${text}`),
    ];
  }

  /** A fault counts if it stays, since the page may still have been filling. */
  async function check(where, faultsNow) {
    let faults = await faultsNow();
    for (let again = 0; faults.length && again < LOOKS_AGAIN; again++)
      faults = await settle(page).then(faultsNow);
    report(where, faults);
  }

  async function walk() {
    // A request's buttons are locked for a moment after they move.
    await page.waitForFunction(
      () => document.querySelector('dialog') || !document.querySelector('[data-settling]'),
    );
    const walker = await page.evaluateHandle(beginWalk);
    do await page.keyboard.press('Tab');
    while (!(await walker.evaluate((it) => it.step())));
    return walker.evaluate((it) => it.faults());
  }

  /** The window is made as tall as a page that scrolls. */
  async function pictureOfAll(file, size) {
    const height = await page.evaluate(() =>
      document.querySelector('dialog') ? innerHeight : document.querySelector('main').scrollHeight,
    );
    await resize(tray, page, { ...size, height });
    await screenshot(page, file);
    await resize(tray, page, size);
  }

  async function inspect(name) {
    for (const [index, [colorScheme, sizeName, size]] of looks.entries()) {
      const where = `${name}, ${colorScheme}, ${sizeName}`;
      const file = `${title} ${where}`.replace(/[^\p{L}\d]+/gu, '-');
      await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
      if (size !== looks[index - 1]?.[2]) await resize(tray, page, size).then(() => settle(page));
      await check(where, async () => [
        ...(await violations(index && OF_LOOKS)),
        ...(await page.evaluate(layoutFaults)),
      ]);
      if (process.env.ALL_SCREENSHOTS) await pictureOfAll(file, size);
      else if (!index) await screenshot(page, file);
    }
    await check(name, async () => [...(await languageFaults()), ...(await walk())]);
  }

  /** Of a dialog that is open: Escape closes it, and gives the focus back to `opener` or at least to the page. */
  async function inspectDialog(name, opener) {
    await dialog.waitFor();
    await settle(page);
    if (!(await dialog.evaluate((open) => open.contains(document.activeElement))))
      report(name, ['it does not take the focus']);
    await inspect(name);
    const open = await dialog.elementHandle();
    await page.keyboard.press('Escape');
    await open.waitForElementState('hidden');
    await settle(page);
    const isBack = await page.evaluate(
      (button) =>
        button?.isConnected ? document.activeElement === button : document.activeElement !== document.body,
      opener,
    );
    if (!isBack) report(name, ['the focus is not given back']);
  }

  /** Every page, and the dialog of each differently labelled button that says it has one. Gives their number. */
  async function tour({ withDialogs = true } = {}) {
    const seen = new Set();
    for (const name of PAGES) {
      await openPage(page, name);
      await settle(page);
      // A step of Setup may wait for the person.
      await page.locator('main progress:not(.step *)').first().waitFor({ state: 'detached' });
      await inspect(name);
      for (let index = 0; withDialogs && index < (await page.locator(OPENERS).count()); index++) {
        const opener = await page.locator(OPENERS).nth(index).elementHandle();
        const label = `${name} ${await opener.textContent()}`;
        if (seen.has(label)) continue;
        seen.add(label);
        await opener.press('Enter');
        await inspectDialog(label, opener);
      }
    }
    return seen.size;
  }

  return { findings, inspect, inspectDialog, tour };
}
