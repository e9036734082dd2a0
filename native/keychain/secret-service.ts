// Asks the Linux keyring over D-Bus whether it is there and unlocked.
import { codeOf } from '../../common/errors.ts';
import type { Env } from '../environment.ts';
import { openSessionBus } from '../session-bus.ts';

const DEFAULT_KEYRING = {
  destination: 'org.freedesktop.secrets',
  path: '/org/freedesktop/secrets/aliases/default',
  interface: 'org.freedesktop.DBus.Properties',
};

/**
 * Why the Linux keyring cannot be used now, if so. keytar reports an entry of a locked keyring as
 * absent, and taking that at its word would have us make a new key over the old one.
 */
export async function keyringFault(env: Env): Promise<'missing' | 'locked' | 'hanging' | undefined> {
  if (process.platform !== 'linux') return undefined;
  const bus = openSessionBus(env);
  if (!bus) return 'missing';
  try {
    const [locked] = await bus.call(
      DEFAULT_KEYRING,
      'Get',
      'ss',
      'org.freedesktop.Secret.Collection',
      'Locked',
    );
    return (locked as { value: boolean }).value ? 'locked' : undefined;
  } catch (error) {
    if (codeOf(error) === 'ETIMEDOUT') return 'hanging';
    // A service without a default keyring makes one at the same prompt that unlocks.
    return (await bus.ownerOf(DEFAULT_KEYRING.destination)) ? 'locked' : 'missing';
  } finally {
    bus.close();
  }
}
