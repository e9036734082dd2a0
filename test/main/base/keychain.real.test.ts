import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createRedactor } from '../../../common/redact.ts';
import { openKeychain } from '../../../main/base/keychain.ts';
import { withRefusals } from '../../../native/keychain/keyring-kinds.ts';
import { keyringFault } from '../../../native/keychain/secret-service.ts';
import { ROOT } from '../../support/clawtray.ts';
import { startBus, startKeyring } from '../../support/desktop.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';

function open(home, profile = 'a') {
  const keychain = openKeychain(home.env, join(ROOT, 'dist', 'keychain.cjs'), profile, createRedactor());
  onTestFinished(keychain.stop);
  return keychain;
}

test('missing, locked and hanging are each named, and each passes by itself', async () => {
  const home = await scratchHome();
  await startBus(home);
  const keychain = open(home);
  const recovered = () => expect.poll(() => keychain.state.get().status).toBe('ready');
  await expect(keychain.get('own', ['x'])).rejects.toThrow(/No keychain was found/);
  const keyring = await startKeyring(home);
  await recovered();
  await keychain.set('own', { x: '密码' });
  expect(await open(home, 'b').get('own', ['x'])).toEqual([null]);

  await keyring.lock();
  await expect(keychain.get('own', ['x'])).rejects.toThrow(/is locked/);
  await expect(keychain.retry()).rejects.toThrow(/is locked/);
  await keyring.unlock();
  await recovered();

  keyring.signal('SIGSTOP');
  await expect(keychain.get('own', ['x'])).rejects.toThrow(/is not responding/);
  keyring.signal('SIGCONT');
  await keychain.retry();
  expect(await keychain.get('own', ['x'])).toEqual(['密码']);
});

// Of connections that begin with one of these questions, about one in 600 gets an error or aborts the daemon.
test('the keyring answers every new connection, and outlives them', async () => {
  const home = await scratchHome();
  await startBus(home);
  await startKeyring(home);
  const empty = withRefusals({ getPassword: async () => null }, home.env);
  async function ask() {
    for (let round = 0; round < 800; round++) {
      expect(await keyringFault(home.env)).toBeUndefined();
      expect(await empty.getPassword('service', 'account')).toBeNull();
    }
  }
  await Promise.all([ask(), ask(), ask()]);
});

// gnome-keyring never denies, so keytar is made to fail as it does when macOS's prompt is refused.
test('a refusal is named', async () => {
  const home = await scratchHome();
  await startBus(home);
  await startKeyring(home);
  const script = `require(${JSON.stringify(join(ROOT, 'node_modules/keytar'))}).getPassword = async () => { throw new Error('User canceled the operation.'); };`;
  home.env.NODE_OPTIONS = `--require ${writeFile(join(home.folder, 'deny.cjs'), script)}`;
  await expect(open(home).get('own', ['x'])).rejects.toThrow(/refused access.*User canceled/);
});
