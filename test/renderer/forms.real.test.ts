// Clicks and forms in the real window, with the real keyring. None of it needs a gateway.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SETTLE_MS } from '../../common/request.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../support/electron.ts';
import { makeHome } from '../support/home.ts';

let home, tray, page, dialog, keyring, notes, stopDisplay;

async function openWindow() {
  const opened = tray.app.waitForEvent('window');
  await tray.app.evaluate(({ app }) => app.emit('activate'));
  page = await opened;
  dialog = page.getByRole('dialog');
}

beforeAll(async () => {
  home = await makeHome({ openclaw: '/nowhere', audit: false });
  await startBus(home);
  keyring = await startKeyring(home);
  notes = await startNotifications(home);
  stopDisplay = await startDisplay(home);
  tray = await startTray(home);
  page = await tray.app.firstWindow();
  dialog = page.getByRole('dialog');
});

afterAll(() => {
  notes?.stop();
  stopDisplay?.();
  home?.remove();
});

const button = (name, scope = page) => scope.getByRole('button', { name, exact: true });
const changes = (count) => tray.until(({ drift }) => drift.count === count);
const settings = async () => (await tray.snapshot()).settings;

/** The page's clock stands still meanwhile, so that the test does not race the delay. */
async function withClockStopped(steps) {
  await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 10_000);
  await steps();
  await page.clock.resume();
}

async function clickInPlace() {
  await page.mouse.down();
  await page.mouse.up();
}

async function expectDropped() {
  await clickInPlace();
  await page.getByText('so nothing was done').waitFor();
}

test('a row that slides under the pointer, or changes there, takes no click until it could be seen', async () => {
  await page.clock.install();
  await goTo(page, 'Config');
  await page.getByText('Nothing has changed').waitFor();
  home.edit((config) => Object.assign(config, { aa: 1, bb: 1, cc: 1, dd: 1, ee: 1 }));
  await page.getByText('Changes: 5').waitFor();
  await withClockStopped(async () => {
    await button('Keep').first().click();
    await page.getByText('Changes: 4').waitFor();
    await expectDropped();
    await screenshot(page, 'click-dropped');
    await page.clock.runFor(SETTLE_MS);
    expect((await tray.snapshot()).drift.count).toBe(4);

    // The same row, with another value.
    home.edit((config) => Object.assign(config, { bb: 2222 }));
    await page.getByText('+ 2222').waitFor();
    await page.clock.runFor(SETTLE_MS / 2);
    await expectDropped();
    await page.clock.runFor(SETTLE_MS);
    await clickInPlace();
    await page.getByText('Changes: 3').waitFor();

    // The keyboard, and a pointer that is aimed anew, do not wait.
    await button('Keep').first().press('Enter');
    await page.getByText('Changes: 2').waitFor();
    await page.mouse.move(300, 20);
    await button('Keep').first().click();
    await changes(1);
  });
  await press(page, 'Revert all');
  await changes(0);
});

test('a double click does not turn a switch back, nor reach what a dialog covered', async () => {
  await goTo(page, 'Settings');
  const toggle = page.getByLabel('Continue stopped runs automatically');
  await withClockStopped(async () => {
    await toggle.click();
    await expect.poll(() => toggle.isDisabled()).toBe(true);
    await expectDropped();
    expect((await settings()).autoContinue).toBe(true);
    await page.clock.runFor(SETTLE_MS);

    await button('Remote…').press('Enter');
    await page.clock.runFor(200);
    await dialog.waitFor();
    await page.getByText('Pause notifications for 2 hours').hover({ force: true });
    await page.keyboard.press('Escape');
    await expectDropped();
  });
  expect((await settings()).pausedUntil).toBe(null);
});

/** The error that is tied to the field with the focus, if all of it can be seen. */
const refusal = () =>
  page.evaluate(() => {
    const { name } = document.activeElement;
    const error = document.getElementById(document.activeElement.getAttribute('aria-describedby'));
    const { left, bottom } = error?.getBoundingClientRect() ?? { left: 0, bottom: 0 };
    return document.elementFromPoint(left + 2, bottom - 2) === error && `${name}: ${error.textContent}`;
  });

test('an error is beside its field, in view and in plain words', async () => {
  await press(page, 'Add…');
  await press(dialog, 'Save');
  await expect.poll(refusal).toBe('id: This cannot be empty.');
  await dialog.getByLabel(/^Name/).fill('My Worker');
  await dialog.getByLabel(/^Command/).fill('sleep');
  await dialog.getByLabel('Health URL or port').fill('nowhere');
  await press(dialog, 'Save');
  await expect.poll(refusal).toMatch(/^id: .*lower-case letters/i);
  await screenshot(page, 'field-error');
  await dialog.getByLabel(/^Name/).fill(' worker ');
  await press(dialog, 'Save');
  await expect.poll(refusal).toMatch(/^health: .*a port/);
  await dialog.getByLabel('Health URL or port').fill('');
  await dialog.getByLabel(/^Command/).fill('x'.repeat(3000));
  await press(dialog, 'Save');
  await expect.poll(refusal).toMatch(/^command: x+… was not found/);
  await dialog.getByLabel(/^Command/).fill('sleep');
});

test('a form outlasts Escape and another page, but for its secrets, until it is cancelled', async () => {
  await dialog.getByLabel(/^Secret variables/).fill('KEY=planted-draft');
  await page.keyboard.press('Escape');
  await goTo(page, 'Inbox');
  await goTo(page, 'Settings');
  await press(page, 'Add…');
  expect(await dialog.getByLabel(/^Command/).inputValue()).toBe('sleep');
  expect(await dialog.getByLabel(/^Secret variables/).inputValue()).toBe('');
  await press(dialog, 'Cancel');
  await press(page, 'Add…');
  expect(await dialog.getByLabel(/^Command/).inputValue()).toBe('');
  await press(dialog, 'Cancel');
});

test('the failure of a save reaches the person after its dialog, or the whole window, has closed', async () => {
  async function saveThatFails(leave) {
    await dialog.getByLabel(/^Secret variables/).fill('KEY=planted-late');
    keyring.signal('SIGSTOP');
    await press(dialog, 'Save');
    await leave();
    await keyring.stop();
  }
  await press(page, 'Add…');
  await dialog.getByLabel(/^Name/).fill('late');
  await dialog.getByLabel(/^Command/).fill('sleep');
  await saveThatFails(() => page.keyboard.press('Escape').then(() => goTo(page, 'Inbox')));
  const failure = page.getByRole('alert').filter({ hasText: 'That did not work: Sidecar' });
  expect(await failure.textContent()).toContain('keychain');
  await screenshot(page, 'stray-failure');
  await press(failure, 'Dismiss');

  await keyring.start();
  await goTo(page, 'Settings');
  await press(page, 'Add…');
  await saveThatFails(() => Promise.all([page.waitForEvent('close'), page.evaluate(() => window.close())]));
  await notes.next(/That did not work\n.*keychain/);
  await keyring.start();
  await openWindow();
  await goTo(page, 'Settings');
  await press(page, 'Add…');
  expect(await dialog.getByLabel(/^Name/).inputValue()).toBe('late');
  await press(dialog, 'Cancel');
});

test('a sidecar’s secrets are typed masked, and are kept, replaced or dropped by name', async () => {
  const secrets = dialog.getByLabel(/^Secret variables, as/);
  const variables = async () => (await settings()).sidecars[0].env;
  await press(page, 'Add…');
  await dialog.getByLabel(/^Name/).fill('worker');
  await dialog.getByLabel(/^Command/).fill('sleep');
  await dialog.getByLabel(/^Arguments/).fill('600');
  await secrets.fill('cGxhbnRlZA==');
  await press(dialog, 'Save');
  await expect.poll(refusal).toMatch(/^secrets: Each line needs/);
  await secrets.fill('A=planted-a\nexport B="planted-b" \nC=planted-c');
  expect(await secrets.evaluate((field) => getComputedStyle(field).webkitTextSecurity)).toBe('disc');
  await dialog.getByText('These go to the keychain: A, B, C').waitFor();
  await press(dialog, 'Save');
  await press(page, 'Edit…');
  const before = await variables();
  await secrets.fill('B=planted-new');
  await dialog.getByLabel('C', { exact: true }).uncheck();
  await screenshot(page, 'sidecar-secrets');
  await press(dialog, 'Save');
  await dialog.waitFor({ state: 'detached' });
  expect(await variables()).toEqual({ A: before.A, B: expect.not.objectContaining(before.B) });
});

test('a path and an amount are taken as people type them, and an override is named', async () => {
  const row = (title) => page.locator('.row').filter({ has: page.getByText(title, { exact: true }) });
  expect(await row('OpenClaw').textContent()).toContain('OPENCLAW_BIN is set');
  await press(row('Node'), 'Change…');
  await dialog.getByLabel(/^Path/).fill('~/nowhere');
  await press(dialog, 'Save');
  await expect.poll(refusal).toContain('nowhere does not exist');
  await screenshot(page, 'wrong-path');
  await press(dialog, 'Cancel');

  await goTo(page, 'Status');
  await press(page, 'Set a daily limit…');
  await dialog.getByLabel(/^US dollars/).fill('1,000');
  await press(dialog, 'Save');
  await expect.poll(refusal).toContain('could mean 1000 or 1');
  await dialog.getByLabel(/^US dollars/).fill(' $,001');
  await press(dialog, 'Save');
  await button('Daily limit: $0.001').waitFor();
});

test('an address that nothing could connect to is not switched to', async () => {
  await goTo(page, 'Settings');
  await press(page, 'Remote…');
  await dialog.getByLabel(/^Address/).fill('ws://127.0.0.1:187890');
  await press(dialog, 'Switch');
  await expect.poll(refusal).toMatch(/^url: Enter an address/);
  await dialog.getByLabel(/^Address/).fill('');
  await dialog.getByLabel(/^Or through SSH/).fill('me@127.0.0.1:99999');
  await press(dialog, 'Switch');
  await expect.poll(refusal).toMatch(/^sshTarget: Enter user@host/);
  await press(dialog, 'Cancel');
  expect((await settings()).remote).toBe(null);
});

test('“Finish later” keeps Setup in the list of pages', async () => {
  await goTo(page, 'Setup');
  await press(page, 'Finish later');
  await page.getByRole('heading', { name: 'Status', level: 1 }).waitFor();
  expect(await page.getByRole('navigation').textContent()).toContain('Setup');
});
