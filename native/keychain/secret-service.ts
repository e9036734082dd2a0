// Asks the Linux keyring over D-Bus whether it is there and unlocked.
import { codeOf } from '../../common/errors.ts';
import type { Env } from '../environment.ts';
import { openSessionBus, type Bus } from '../session-bus.ts';

export const SERVICE = {
  destination: 'org.freedesktop.secrets',
  path: '/org/freedesktop/secrets',
  interface: 'org.freedesktop.Secret.Service',
};
/** The path that stands for no object. */
export const NONE = '/';

const TRIES = 3;

/**
 * The default keyring's path, or `NONE`. Ask this first on a connection. GNOME Keyring may take a first call
 * before it has noted the caller: this one then gets `NONE`, a search fails, and reading a property aborts the
 * daemon. Nor does `aliases/default` do as a path, since with several callers it sometimes leads nowhere.
 */
export async function defaultKeyring(bus: Bus): Promise<string> {
  for (let tries = 0; tries < TRIES; tries++) {
    const [path] = await bus.call(SERVICE, 'ReadAlias', 's', 'default');
    if (path !== NONE) return path as string;
  }
  return NONE;
}

/**
 * Why the Linux keyring cannot be used now, if so. keytar reports an entry of a locked keyring as
 * absent, and taking that at its word would have us make a new key over the old one.
 */
export async function keyringFault(env: Env): Promise<'missing' | 'locked' | 'hanging' | undefined> {
  if (process.platform !== 'linux') return undefined;
  const bus = openSessionBus(env);
  if (!bus) return 'missing';
  try {
    const path = await defaultKeyring(bus);
    // A service without a default keyring makes one at the same prompt that unlocks.
    if (path === NONE) return 'locked';
    const properties = { ...SERVICE, path, interface: 'org.freedesktop.DBus.Properties' };
    const [locked] = await bus.call(properties, 'Get', 'ss', 'org.freedesktop.Secret.Collection', 'Locked');
    return (locked as { value: boolean }).value ? 'locked' : undefined;
  } catch (error) {
    if (codeOf(error) === 'ETIMEDOUT') return 'hanging';
    return (await bus.ownerOf(SERVICE.destination)) ? 'locked' : 'missing';
  } finally {
    bus.close();
  }
}
