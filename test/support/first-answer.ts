// A new user's way from an empty home to a reply in the chat, in the window. The gateway, its provider plugins,
// the keyring and Electron are real; the providers' servers and Telegram are stand-ins under their real names.
import { appendFileSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addBrowser, startBus, startDisplay, startKeyring, startNotifications } from './desktop.ts';
import { startDeviceLogin } from './device-login.ts';
import { press, startTray } from './electron.ts';
import { BOT_TOKEN, makeHome } from './home.ts';
import { startInternet } from './internet.ts';
import { startModel } from './model.ts';
import { startTelegram } from './telegram.ts';

export const keyOf = (word) => `sk-ant-api03-planted-${word}-0123456789abcdefghij`;
/** The provider never answers a request with this key. */
export const UNANSWERED = keyOf('unanswered');
export const REPLY = 'Hello! I am awake. What shall we do first?';
export const OWNER = 1001;
export const NOW_THE_MODEL = /answered, and is now the assistant’s model/;

function contentOf(file) {
  try {
    return readFileSync(file);
  } catch {
    return '';
  }
}

/** Outside the keyring. */
const filesWith = (folder, secrets) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.parentPath.includes('keyrings'))
    .map(({ parentPath, name }) => join(parentPath, name))
    .filter((file) => {
      const content = contentOf(file);
      return secrets.some((secret) => content.includes(secret));
    });

/** `prepare` may change the home before Clawtray starts in it. `certificates` is a file of others to trust. */
export async function startNewUser(prepare = () => {}, certificates = undefined) {
  const accepted = new Set([keyOf('first')]);
  const telegram = await startTelegram();
  const login = await startDeviceLogin();
  const model = await startModel((_request, key) =>
    key === UNANSWERED
      ? { hang: true }
      : accepted.has(key)
        ? { text: REPLY }
        : { refuse: [401, 'authentication_error', 'invalid x-api-key'] },
  );
  const home = await makeHome({ audit: false });
  rmSync(home.stateDir, { recursive: true });
  const internet = await startInternet(home.folder, {
    'api.anthropic.com': model.url,
    'api.minimax.io': model.url,
    'openrouter.ai': model.url,
    'api.together.xyz': model.url,
    'account.minimax.io': login.url,
    'api.telegram.org': telegram.url,
  });
  if (certificates) appendFileSync(internet.env.NODE_EXTRA_CA_CERTS, readFileSync(certificates));
  Object.assign(home.env, internet.env, { OPENCLAW_GATEWAY_PORT: String(home.port) });
  prepare(home, model);
  const browsed = addBrowser(home);
  await startBus(home);
  await startKeyring(home);
  const notes = await startNotifications(home);
  const stopDisplay = await startDisplay(home);
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await page.evaluate('window.clicks = 0; addEventListener("click", () => clicks++, true)');
  const dialog = page.locator('dialog:visible');
  const step = (id) => page.locator(`#step-${id}`);
  const user = {
    home,
    telegram,
    login,
    model,
    accepted,
    browsed,
    notes,
    tray,
    page,
    dialog,
    step,
    config: () => JSON.parse(readFileSync(home.configPath, 'utf8')),
    filesWith: (...secrets) => filesWith(home.folder, secrets),
    /** Two for each choice from a list, which Playwright makes without any. */
    picks: 0,
    clicks: async () => (await page.evaluate('clicks')) + 2 * user.picks,
    async pick(list, option) {
      await dialog.getByLabel(list).selectOption(option);
      user.picks++;
    },
    async paste(field, text) {
      await dialog.getByLabel(field).click();
      await dialog.getByLabel(field).fill(text);
    },
    start: () =>
      step('openclaw')
        .getByRole('button', { name: / and start$/ })
        .click(),
    async chooseProvider() {
      await press(step('model'), 'Choose a model…');
      await user.pick('Provider', 'Anthropic');
    },
    async giveKey(key, outcome) {
      await dialog.locator('input[name=key], .failure').first().waitFor();
      if (!(await dialog.getByLabel(/^Key/).count())) throw new Error(await dialog.textContent());
      await user.paste(/^Key/, key);
      await press(dialog, 'Save and check');
      await user.outcome(outcome);
    },
    /** Waits for the dialog's verdict, and fails at once on another. */
    async outcome(expected) {
      const verdict = dialog.locator('.banner, .failure');
      const words = await verdict.textContent();
      if (!words.match(expected)) throw new Error(`The dialog says: ${words}`);
    },
    async linkChat() {
      await press(step('chat'), 'Add an account…');
      await user.pick('Channel', 'telegram');
      await user.paste('Bot token', BOT_TOKEN);
      await press(dialog, 'Save');
      await step('owner').getByText('Waiting for your message…').waitFor();
    },
    async approveSelf() {
      telegram.message(OWNER, 'The owner');
      await press(page.getByRole('article', { name: /The owner/ }), 'This is me');
    },
    async getReply() {
      await step('reply').getByText('Waiting for your message…').waitFor();
      telegram.message(OWNER, 'The owner', 'Are you there?');
      await step('reply').getByText('The assistant answered on Telegram').waitFor();
    },
    async leave() {
      for (const server of [telegram, login, model, internet]) server.close();
      stopDisplay();
      await home.remove();
    },
  };
  return user;
}
