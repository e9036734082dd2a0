import { expect, test } from 'vitest';
import { openVault } from '../../../native/keychain/vault.ts';

/** Stands in for Windows Credential Manager, with its limit. */
function credentialManager() {
  const entries = new Map();
  return {
    entries,
    writesLeft: Infinity,
    getPassword: async (_service, account) => entries.get(account) ?? null,
    deletePassword: async (_service, account) => entries.delete(account),
    async setPassword(_service, account, value) {
      if (Buffer.byteLength(value) > 2560 || this.writesLeft-- <= 0)
        throw new Error('The stub received bad data.');
      entries.set(account, value);
    },
  };
}

test.each(['short', '密'.repeat(900), 'x'.repeat(60_000), 'clawtray-parts:1:ab:2', 'a\0b'])(
  'value %# comes back whole and leaves nothing behind',
  async (value) => {
    const keytar = credentialManager();
    const vault = openVault(keytar, 's');
    await vault.set('name', 'y'.repeat(9000));
    await vault.set('name', value);
    expect(await vault.get('name')).toBe(value);
    await vault.delete('name');
    expect(keytar.entries.size).toBe(0);
  },
);

test('an interrupted write leaves the old value', async () => {
  const keytar = credentialManager();
  const vault = openVault(keytar, 's');
  await vault.set('name', 'a'.repeat(9000));
  keytar.writesLeft = 2;
  await expect(vault.set('name', 'b'.repeat(9000))).rejects.toThrow('bad data');
  expect(await vault.get('name')).toBe('a'.repeat(9000));
});
