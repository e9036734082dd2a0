// Where KWallet and KeePassXC differ from GNOME Keyring behind the same interface.
import { waitUntil } from '../../common/tasks.ts';
import type { Env } from '../environment.ts';
import { DAEMON, openSessionBus, type Bus } from '../session-bus.ts';
import { NONE, SERVICE, defaultKeyring } from './secret-service.ts';
import type { Keytar } from './vault.ts';

const NAME = SERVICE.destination;
const KWALLET = ['org.kde.ksecretd', 'org.kde.kwalletd6', 'org.kde.kwalletd5'];
const KEEPASSXC = ['org.keepassxc.KeePassXC.MainWindow'];

async function onBus<T>(env: Env, ask: (bus: Bus) => Promise<T>): Promise<T | undefined> {
  const bus = process.platform === 'linux' ? openSessionBus(env) : undefined;
  return bus && ask(bus).finally(bus.close);
}

/** Whether the process that keeps the secrets also goes by one of these names. */
async function isServedBy(bus: Bus, names: string[]): Promise<boolean> {
  const pidOf = async (name: string): Promise<unknown> =>
    (await bus.call(DAEMON, 'GetConnectionUnixProcessID', 's', name).catch(() => []))[0];
  const [keeper, ...others] = await Promise.all([NAME, ...names].map(pidOf));
  return keeper !== undefined && others.includes(keeper);
}

/** Whether the keychain may ask the person at any entry, though it is unlocked. */
export const asksThePerson = async (env: Env): Promise<boolean> =>
  process.platform === 'darwin' ||
  Boolean(await onBus(env, (bus) => isServedBy(bus, [...KWALLET, ...KEEPASSXC])));

async function askToOpen(bus: Bus, env: Env): Promise<void> {
  // The bus starts KWallet only by its own name. On another desktop it would take the place of that one's keyring.
  for (const name of /\bKDE\b/.test(env.XDG_CURRENT_DESKTOP ?? '') ? KWALLET : []) {
    if (await bus.ownerOf(NAME)) break;
    const started = await bus.call(DAEMON, 'StartServiceByName', 'su', name, 0).catch(() => undefined);
    if (started) await waitUntil(() => bus.ownerOf(NAME), 2000, 100);
  }
  if (!(await isServedBy(bus, KWALLET))) return;
  const wallet = await defaultKeyring(bus);
  // Making a first wallet takes a wizard, which waits for Retry.
  if (wallet === NONE) return;
  const [, path] = (await bus.call(SERVICE, 'Unlock', 'ao', [wallet])) as [unknown, string];
  if (path === NONE) return;
  const prompt = { destination: NAME, path, interface: 'org.freedesktop.Secret.Prompt' };
  await new Promise((done, fail) => {
    // The prompt's end, or KWallet's.
    const rules = [`path='${path}',member='Completed'`, `member='NameOwnerChanged',arg0='${NAME}'`];
    bus
      .listen(rules, ({ member }) => ['Completed', 'NameOwnerChanged'].includes(member) && done(undefined))
      .then(() => bus.call(prompt, 'Prompt', 's', ''))
      .catch(fail);
  });
}

/**
 * KWallet stays closed until a program asks for it, and then often opens with no question. Where it has one,
 * that stays on screen after `waitMs`. Any other keyring is locked because somebody locked it, and is left so.
 */
export async function openWallet(env: Env, waitMs: number): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, waitMs)));
  await Promise.race([onBus(env, (bus) => askToOpen(bus, env)).catch(() => {}), late]);
  clearTimeout(timer);
}

/**
 * When the person turns down KeePassXC's question about an entry, keytar reports the entry as absent. Taking
 * that at its word would have us make a new key over the old one.
 */
export const withRefusals = (keytar: Keytar, env: Env): Keytar => ({
  setPassword: (...args) => keytar.setPassword(...args),
  deletePassword: (...args) => keytar.deletePassword(...args),
  async getPassword(service, account) {
    const value = await keytar.getPassword(service, account);
    if (value !== null) return value;
    const found = await onBus(env, async (bus) => {
      await defaultKeyring(bus);
      return bus.call(SERVICE, 'SearchItems', 'a{ss}', { service, account });
    });
    const withheld = (found?.[1] ?? []) as string[];
    if (withheld.length) throw new Error(`“${account}” is there, and was not handed over`);
    return null;
  },
});
