// How entries are named and stored in the keychain.
import { randomBytes } from 'node:crypto';

/** The part of keytar that is used. */
export interface Keytar {
  getPassword(service: string, account: string): Promise<string | null>;
  setPassword(service: string, account: string, password: string): Promise<void>;
  deletePassword(service: string, account: string): Promise<boolean>;
}

export interface Vault {
  get(name: string): Promise<string | null>;
  set(name: string, value: string): Promise<void>;
  delete(name: string): Promise<void>;
}

/** Clawtray's own keys and the gateway's secrets are separate services, so the resolver has no way to the former. */
export type KeychainScope = 'own' | 'gateway';

export const serviceName = (scope: KeychainScope, profileKey: string): string =>
  scope === 'own' ? `Clawtray (${profileKey})` : `Clawtray for OpenClaw (${profileKey})`;

/** Windows Credential Manager holds 2,560 bytes an entry. Every system splits alike. */
const PART_BYTES = 2400;
const PARTS = /^clawtray-parts:1:([0-9a-f]+):(\d+)$/;

/** Entries of any length. A long one is a header that names its base64 parts. */
export function openVault(keytar: Keytar, service: string): Vault {
  function partsOf(name: string, header: string | null): string[] {
    const [, generation, count = 0] = PARTS.exec(header ?? '') ?? [];
    return Array.from({ length: Number(count) }, (_, index) => `${name} ${generation} ${index}`);
  }
  async function replacing(name: string, write: () => Promise<unknown>): Promise<void> {
    const oldParts = partsOf(name, await keytar.getPassword(service, name));
    await write();
    for (const part of oldParts) await keytar.deletePassword(service, part);
  }
  return {
    async get(name) {
      const header = await keytar.getPassword(service, name);
      if (!header || !PARTS.test(header)) return header;
      const parts: (string | null)[] = [];
      for (const part of partsOf(name, header)) parts.push(await keytar.getPassword(service, part));
      if (parts.includes(null)) throw new Error(`a part of “${name}” is missing`);
      return Buffer.from(parts.join(''), 'base64').toString();
    },
    set: (name, value) =>
      replacing(name, async () => {
        // libsecret ends a value at its first NUL.
        if (Buffer.byteLength(value) <= PART_BYTES && !PARTS.test(value) && !value.includes('\0')) {
          return keytar.setPassword(service, name, value);
        }
        const text = Buffer.from(value).toString('base64');
        const header = `clawtray-parts:1:${randomBytes(4).toString('hex')}:${Math.ceil(text.length / PART_BYTES)}`;
        for (const [index, part] of partsOf(name, header).entries()) {
          await keytar.setPassword(service, part, text.slice(index * PART_BYTES, (index + 1) * PART_BYTES));
        }
        // The header goes last, so an interrupted write leaves the old value whole.
        await keytar.setPassword(service, name, header);
      }),
    delete: (name) => replacing(name, () => keytar.deletePassword(service, name)),
  };
}
