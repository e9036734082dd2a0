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
