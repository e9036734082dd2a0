// The person's own keychain, which is the one thing that a throwaway home does not hold.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { keyringFault } from '../../native/keychain/secret-service.ts';
import { serviceName } from '../../native/keychain/vault.ts';
import { isMac } from './system.ts';

/** macOS looks for keychains under HOME. Finding none, it puts up a dialog that offers to reset them. */
export function lendKeychain({ folder }) {
  if (!isMac) return;
  const [keychains, choices] = ['Library/Keychains', 'Library/Preferences/com.apple.security.plist'];
  mkdirSync(dirname(join(folder, choices)), { recursive: true });
  symlinkSync(join(homedir(), keychains), join(folder, keychains));
  if (existsSync(join(homedir(), choices))) copyFileSync(join(homedir(), choices), join(folder, choices));
}

/** Removes what a Clawtray that ran with `env` stored. Its entries are named after its config's path. */
export async function forgetKeychainEntries(env) {
  if (await keyringFault(env)) return;
  for (const scope of ['own', 'gateway']) await forget(serviceName(scope, profileOf(env).key));
}

async function forget(service) {
  if (isMac) {
    // keytar lists entries by reading them, which asks for a password if another program made them.
    const removeOne = () =>
      spawnSync('/usr/bin/security', ['delete-generic-password', '-s', service], { timeout: 10_000 });
    while (removeOne().status === 0);
    return;
  }
  const { default: keytar } = await import('keytar');
  for (const { account } of await keytar.findCredentials(service))
    await keytar.deletePassword(service, account);
}
