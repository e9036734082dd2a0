import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SETTLE_MS } from '../../../common/request.ts';
import { hasTrayHost } from '../../../native/tray-host.ts';
import { cli, isAlive } from '../../support/clawtray.ts';
import { connectOperator, newDevice } from '../../support/clients.ts';
import { startBus, startDisplay, startNotifications } from '../../support/desktop.ts';
import { electronArgs, goTo, press, screenshot, startTray } from '../../support/electron.ts';
import { makeHome } from '../../support/home.ts';
import { startTelegram } from '../../support/telegram.ts';
import { waitFor } from '../../support/wait.ts';

let home, agent, telegram, notes, tray, page, stopDisplay, configAtLaunch;
const inbox = async () => (await cli(home, ['inbox', '--json'])).json();
const repliesTo = (id) => telegram.sent.filter(({ chatId }) => chatId === id).map(({ text }) => text);
const ask = async (command) => (await agent.request('exec.approval.request', { command, twoPhase: true })).id;
const outcome = async (id) => (await agent.request('approval.get', { id })).approval.decision;
const owners = () => JSON.parse(readFileSync(home.configPath, 'utf8')).commands?.ownerAllowFrom;

beforeAll(async () => {
  telegram = await startTelegram();
  home = await makeHome({ telegram });
  configAtLaunch = readFileSync(home.configPath);
  await startBus(home);
  stopDisplay = await startDisplay(home);
  notes = await startNotifications(home);
  expect(await hasTrayHost(home.env)).toBe(false);
  spawn('trayer', ['--edge', 'top'], { env: home.env, stdio: 'ignore' });
  await waitFor(() => hasTrayHost(home.env));
  tray = await startTray(home);
  await tray.service('gateway', 'running');
  agent = await connectOperator(home);
});

afterAll(() => {
  agent.stop();
  telegram.close();
  notes.stop();
  home.remove();
  stopDisplay();
});

test('it starts the gateway, opens no window and leaves the config alone', async () => {
  const status = await cli(home, ['status', '--json']);
  expect(status.code).toBe(0);
  expect(status.json()).toMatchObject({
    ok: true,
    services: [
      { id: 'gateway', state: 'running', owner: 'tray' },
      { id: 'gloves', state: 'absent' },
    ],
  });
  expect(tray.app.windows()).toHaveLength(0);
  expect(readFileSync(home.configPath)).toEqual(configAtLaunch);
});

test('a stranger’s message raises a notification, and Approve lets them in', async () => {
  telegram.message(101, '<b>Eve</b> &');
  const note = await notes.next(/Eve/);
  expect(note.title).toBe('<b>Eve</b> & wants to message your assistant');
  expect(note.body).toBe(
    '&lt;b&gt;Eve&lt;/b&gt; &amp;, sender 101, on Telegram, account default. They would share your conversation and its tools.',
  );
  expect(note.keys).toEqual(['approve', 'deny', 'default']);
  await expect.poll(() => repliesTo(101)).toEqual([expect.stringMatching(/pairing/i)]);

  notes.press(note, 'approve');
  await expect.poll(inbox).toEqual([]);
  // Only a known sender's command is answered.
  telegram.message(101, '<b>Eve</b> &', '/whoami');
  await expect.poll(() => repliesTo(101).length).toBeGreaterThan(2);
  expect(repliesTo(101)[1]).toMatch(/approved/i);
  expect(repliesTo(101).at(-1)).not.toMatch(/pairing/i);
  expect(await inbox()).toEqual([]);
  expect(owners()).toBeUndefined();
});

test('dismissing decides nothing, and Deny leaves the sender a stranger', async () => {
  telegram.message(102, 'Second sender');
  notes.dismiss(await notes.next(/Second sender/));
  telegram.message(103, 'Third sender');
  notes.press(await notes.next(/Third sender/), 'deny');
  await expect
    .poll(async () => (await inbox()).map(({ title }) => title))
    .toEqual(['Second sender wants to message your assistant']);
  expect(notes.all.filter(({ title }) => title.includes('Second sender'))).toHaveLength(1);

  telegram.message(103, 'Third sender');
  await cli(home, ['deny', (await tray.item(/Third sender/)).id]);
  await expect.poll(inbox).toHaveLength(1);
  expect(notes.all.filter(({ title }) => title.includes('Third sender'))).toHaveLength(1);
});

test('a device is approved and then connects', async () => {
  const phone = newDevice(home, 'Test phone');
  await expect(phone.connect()).rejects.toMatchObject({ details: { code: 'PAIRING_REQUIRED' } });
  const note = await notes.next(/Test phone wants to pair/);
  expect(note.body).toContain('Role: node. Scopes: none.');
  notes.press(note, 'approve');
  await tray.until(({ access }) => access.devices.length);
  const client = await phone.connect();
  expect(client.hello.auth.role).toBe('node');
  client.stop();
});

test('admin scope opens for review in a locked-down window', async () => {
  await newDevice(home, '<i>Laptop</i>')
    .connect({ scopes: ['operator.admin'], role: 'node' })
    .catch(() => {});
  const note = await notes.next(/Laptop/);
  expect(note.keys).toEqual(['review', 'deny', 'default']);
  // A button that it does not have counts as a click on it.
  notes.press(note, 'approve');
  page = await tray.app.firstWindow();
  const card = page.getByRole('article', { name: '<i>Laptop</i> wants to pair' });
  await card.getByText(/admin scope/).waitFor();
  await expect.poll(() => card.evaluate((node) => node === document.activeElement)).toBe(true);
  await screenshot(page, 'inbox');

  expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined']);
  expect(
    await page.evaluate(
      (url) =>
        fetch(url).then(
          () => 'loaded',
          () => 'blocked',
        ),
      telegram.url,
    ),
  ).toBe('blocked');
  expect(await page.evaluate((url) => window.open(url), telegram.url)).toBe(null);
  expect(await page.evaluate(() => window.clawtray.call('decide', { id: 1 }))).toEqual({
    error: 'id: The value must be text.',
    field: 'id',
  });
  expect(JSON.stringify(await page.evaluate(() => window.clawtray.call('snapshot', {})))).not.toContain(
    home.token,
  );
  await press(card, 'Deny');
  await card.waitFor({ state: 'detached' });
});

test('a sender becomes command owner only by the tick in the window', async () => {
  const card = page.getByRole('article', { name: /Second sender/ });
  await card.getByLabel(/command owner/).check();
  // The first sender is in OpenClaw's database only, not in the config.
  await card.getByLabel(/separate conversation/).check();
  await screenshot(page, 'second-sender');
  await press(card, 'Approve');
  await expect.poll(owners).toEqual(['telegram:102']);
  await page.getByText('Approved as owner').waitFor();
  expect(JSON.parse(readFileSync(home.configPath, 'utf8')).session.dmScope).toBe('per-account-channel-peer');
});

test('History and the Access page take an approval back, and Ask me first can be undone', async () => {
  const access = async () => (await cli(home, ['access', '--json'])).json().map(({ title }) => title);
  await press(page.locator('.row').filter({ hasText: 'Approved as owner' }), 'Revoke');
  await press(page.getByRole('dialog').filter({ hasText: 'If no owner is left' }), 'Revoke');
  await expect.poll(async () => (await access()).join()).not.toContain('Second sender');
  expect(owners()).toEqual([]);

  await goTo(page, 'Access');
  const eve = page.locator('.row').filter({ hasText: 'Approved sender 101' });
  await eve.getByText('<b>Eve</b> & (101)').waitFor();
  await screenshot(page, 'access');
  await press(eve, 'Revoke');
  await eve.waitFor({ state: 'detached' });
  await press(page, 'Ask me first');
  await page.getByText('You are asked before commands run').waitFor();
  await screenshot(page, 'access-asking');
  await press(page, 'Undo');
  await press(page.getByRole('dialog'), 'Undo');
  await expect.poll(access).toContain('Commands run without asking');
  await goTo(page, 'Inbox');
});

test('several questions are answered in the window, by option, by ticks and in words', async () => {
  const question = (questionId, text, labels, fields) => ({
    questionId,
    header: questionId,
    question: text,
    options: labels.map((label) => ({ label, description: `About <b>${label}</b>` })),
    isOther: true,
    ...fields,
  });
  const { id } = await agent.request('question.request', {
    questions: [
      question('where', 'Deploy where?', ['Staging', 'Live']),
      question('what', 'With what?', ['Docs', 'Tests', 'Code'], { multiSelect: true }),
      question('why', 'And why?', []),
    ],
  });
  notes.press(await notes.next(/Deploy where/), 'review');
  const card = page.getByRole('article', { name: 'An agent has a question' });
  const group = (name) => card.getByRole('group', { name });
  await group('Deploy where?').getByLabel('Other').fill('Changed my mind');
  await group('Deploy where?').getByLabel('Live').check();
  for (const label of ['Code', 'Docs']) await group('With what?').getByLabel(label).check();
  await group('With what?').getByLabel('Other').fill('A logo');
  expect(await card.getByRole('button', { name: 'Answer' }).isDisabled()).toBe(true);
  await group('And why?').getByLabel('Your answer').fill('It is due');
  // What is half typed outlasts a look at another page.
  await goTo(page, 'Status');
  await goTo(page, 'Inbox');
  await screenshot(page, 'questions');
  await press(card, 'Answer');
  expect((await agent.request('question.waitAnswer', { id })).answers.answers).toEqual({
    where: ['Live'],
    what: ['Docs', 'Code', 'A logo'],
    why: ['It is due'],
  });
  await page.getByText('Answered', { exact: true }).waitFor();
});

test('a click in a menu that has only just been drawn approves nothing', async () => {
  await tray.app.evaluate(({ Tray }) => {
    const { setContextMenu } = Tray.prototype;
    Tray.prototype.setContextMenu = function (menu) {
      setContextMenu.call(this, menu);
      const approve = menu.items
        .find(({ submenu }) => submenu?.items[0].label.startsWith('echo from the menu'))
        ?.submenu.items.find(({ label }) => label === 'Approve');
      if (approve && !globalThis.approve) approve.click();
      globalThis.approve = approve ?? globalThis.approve;
    };
  });
  const id = await ask('echo from the menu');
  await notes.next(/Nothing was approved/);
  expect(await outcome(id)).toBeUndefined();
  const clickAgain = () => tray.app.evaluate(() => globalThis.approve.click()).then(() => outcome(id));
  await expect.poll(clickAgain, { interval: SETTLE_MS }).toBe('allow-once');
});

test('a card that has just appeared, or was moved by anything, takes no click', async () => {
  // The page's clock stands still, so that the test does not race the delay.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  const approveOf = (text) =>
    page.getByRole('article').filter({ hasText: text }).getByRole('button', { name: 'Approve' });
  async function clickWhileUnsettled(text) {
    await expect.poll(() => approveOf(text).isDisabled()).toBe(true);
    await approveOf(text).click({ force: true });
    await expect.poll(() => page.getByText('so nothing was done').count()).toBe(1);
    // Nor does a press count that is held until then.
    await page.mouse.down();
    // It may move more than once, as when History loads below it and brings a scroll bar.
    await expect.poll(() => page.clock.runFor(SETTLE_MS).then(() => approveOf(text).isEnabled())).toBe(true);
    await page.mouse.up();
  }
  const [first, second] = [await ask('echo first'), await ask('echo second')];
  await clickWhileUnsettled('echo second');
  await agent.request('exec.approval.resolve', { id: first, decision: 'deny' });
  await clickWhileUnsettled('echo second');
  // A banner moves it without changing its place in the list.
  await page.evaluate(() => window.clawtray.call('pause', { minutes: 30 }));
  await clickWhileUnsettled('echo second');
  // One that arrives below it moves nothing, but closes a tray menu that is open over the window.
  const third = await ask('echo third');
  await clickWhileUnsettled('echo second');
  expect(await outcome(second)).toBeUndefined();
  await page.clock.resume();
  await approveOf('echo second').click();
  await expect.poll(() => outcome(second)).toBe('allow-once');
  await agent.request('exec.approval.resolve', { id: third, decision: 'deny' });
});

test('the window cannot navigate, is destroyed on close, and a second launch brings it back', async () => {
  await page.evaluate((url) => void (location.href = url), telegram.url);
  const urls = () =>
    tray.app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows().map((window) => window.webContents.getURL()),
    );
  expect(await urls()).toEqual([expect.stringMatching(/^clawtray:/)]);
  await tray.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await expect.poll(urls).toEqual([]);
  const [code] = await once(
    spawn(process.env.TEST_ELECTRON, electronArgs(), { env: home.env, stdio: 'ignore' }),
    'exit',
  );
  expect(code).toBe(0);
  await expect.poll(urls).toHaveLength(1);
});

test('quit stops the gateway that it started', async () => {
  const { pid } = await tray.service('gateway');
  expect((await cli(home, ['quit'])).code).toBe(0);
  expect(isAlive(pid)).toBe(false);
  expect((await cli(home, ['status'])).code).toBe(3);
});
