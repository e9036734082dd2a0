// A person at the window, with the real gateway behind it. Telegram and the model are stand-ins, and what they
// received is where a journey ends.
import { once } from 'node:events';
import { cli } from './clawtray.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from './desktop.ts';
import { goTo, startTray } from './electron.ts';
import { makeHome } from './home.ts';
import { startModel } from './model.ts';
import { startTelegram } from './telegram.ts';
import { waitFor } from './wait.ts';

const CONTEXT = /<<<BEGIN_OPENCLAW_INTERNAL_CONTEXT>>>.*?<<<END_OPENCLAW_INTERNAL_CONTEXT>>>/gs;
const ORDER = /\[(run|ask|say) (.+?)\]/g;

/** Carries out the last order in brackets, such as `[run ls]`, and then says what the tool gave. */
function obey({ messages = [], tools }) {
  // One without tools is the gateway's own, and no turn of a run.
  if (!tools) return undefined;
  const since = messages.slice(messages.findLastIndex(({ role }) => role === 'assistant') + 1);
  const parts = since.flatMap(({ content }) => (typeof content === 'string' ? { text: content } : content));
  // OpenClaw adds earlier messages as context.
  const orderIn = ({ text = '' }) => [...text.replace(CONTEXT, '').matchAll(ORDER)].at(-1);
  const last = parts.findLast((part) => part.type === 'tool_result' || orderIn(part)) ?? {};
  if (last.type === 'tool_result')
    return { text: `The tool gave: ${JSON.stringify(last.content).slice(0, 600)}` };
  const [, verb, words = 'Nothing to do.'] = orderIn(last) ?? [];
  if (verb === 'run') return { tool: 'exec', input: { command: words, yieldMs: 120_000 } };
  if (verb === 'ask') {
    const options = [{ label: 'Tea' }, { label: 'Coffee' }];
    const questions = [{ id: 'q', header: 'Drink', question: words, options }];
    return { tool: 'tool_call', input: { id: 'ask_user', args: { questions } } };
  }
  return { text: words };
}

/** `prepare` may change the home before Clawtray starts in it. */
export async function startJourney(prepare = () => {}) {
  const telegram = await startTelegram();
  const model = await startModel(obey);
  const home = await makeHome({ telegram, audit: false });
  home.edit(model.configure);
  await prepare(home);
  await startBus(home);
  await startKeyring(home);
  const notes = await startNotifications(home);
  const stopDisplay = await startDisplay(home);

  const journey = {
    home,
    telegram,
    model,
    notes,
    async launch() {
      journey.tray = await startTray(home);
      await journey.tray.until(() => true);
      journey.page = await journey.tray.app.firstWindow();
      await journey.page.emulateMedia({ reducedMotion: 'reduce' });
    },
    /** Quit and leave running. */
    async quit() {
      const ended = once(journey.tray.app.process(), 'exit');
      await cli(home, ['quit', '--leave-running']);
      await ended;
    },
    relaunch: () => journey.quit().then(journey.launch),
    open: (name) => goTo(journey.page, name),
    row: (text) => journey.page.locator('.row', { hasText: text }),
    isListening: () =>
      journey.tray.until(({ channels }) => channels.channels[0]?.accounts[0]?.state === 'connected'),
    /** What the bot wrote to that sender. */
    received: (chatId, pattern) =>
      waitFor(() => telegram.sent.findLast((one) => one.chatId === chatId && pattern.test(one.text))),
    async leave() {
      for (const server of [telegram, model]) server.close();
      stopDisplay();
      await home.remove();
    },
  };
  await journey.launch();
  return journey;
}
