import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { ROOT, observeSocket } from './clawtray.ts';
import { HANG_MS } from './wait.ts';

export const electronArgs = (app = [ROOT]) => [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), ...app];

export async function startTray(home) {
  const app = await _electron.launch({
    executablePath: process.env.TEST_ELECTRON,
    args: [ROOT],
    env: home.env,
    colorScheme: null,
    timeout: HANG_MS,
  });
  app.context().setDefaultTimeout(HANG_MS);
  return { ...observeSocket(home), app };
}

/** Pictures of what the tests saw, for a person to look through. */
export function screenshot(page, name) {
  mkdirSync(join(ROOT, '.cache', 'screenshots'), { recursive: true });
  return page.screenshot({
    path: join(ROOT, '.cache', 'screenshots', `${name}.png`),
    animations: 'disabled',
  });
}

export const goTo = (page, name) =>
  page
    .getByRole('navigation')
    .getByRole('button', { name: new RegExp(`^${name}`) })
    .click();
export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

/** By its name in `PAGES`, whatever it is called on screen and whether or not it is listed. */
export async function openPage(page, name) {
  await callCore(page, 'open', { page: name });
  await page.locator(`nav .tab-${name}[aria-current]`).waitFor();
}

/** A command, as the window sends it. */
export async function callCore(page, name, args = {}) {
  const { result, error } = await page.evaluate((sent) => window.clawtray.call(...sent), [name, args]);
  if (error) throw new Error(`${name}: ${error}`);
  return result;
}

/** Resolves once the page has loaded its fonts and nothing in it has changed for a few frames. */
export const settle = (page) =>
  page.evaluate(async () => {
    await document.fonts.ready;
    for (let before, still = 0; still < 4;) {
      await new Promise(requestAnimationFrame);
      const now = document.body.innerHTML;
      still = now === before ? still + 1 : 0;
      before = now;
    }
  });

/** Gives the real window's page that size. */
export async function resize({ app }, page, size) {
  await app.evaluate(
    ({ BrowserWindow }, { width, height }) => BrowserWindow.getAllWindows()[0].setContentSize(width, height),
    size,
  );
  await page.waitForFunction(({ width, height }) => innerWidth === width && innerHeight === height, size);
}
