// The history's encrypted files. Their key is in the keychain, and while that is out of reach in a file that only
// the person can read, as only they can read the config.
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { MB, listFolder, readBounded, statOf, writeAtomic } from '../../base/files.ts';
import { ownSecret, type Keychain } from '../../base/keychain.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { decrypt, encrypt } from './cipher.ts';

export interface HistoryStore {
  write(file: string, content: Config['files']): Promise<void>;
  /** Nothing if it is damaged or its key is gone. Rejects if the key may be in a keychain that is out of reach. */
  read(file: string): Promise<Config['files'] | undefined>;
  /** Once there is a keychain, puts everything under its key. */
  retireKeyFile(): Promise<void>;
}

const decrypted = (file: string, key: Buffer | undefined): Config['files'] | undefined =>
  key && attempt(() => decrypt(readBounded(file, 64 * MB), key));

export function openHistoryStore(folder: string, keychain: Keychain): HistoryStore {
  const keyFile = join(folder, 'key');
  let asked: Promise<Buffer> | undefined;
  const keychainKey = (): Promise<Buffer> =>
    (asked ??= ownSecret(keychain, 'history-key', 'base64').then(
      (text) => Buffer.from(text, 'base64'),
      (error) => Promise.reject(((asked = undefined), error)),
    ));
  /** After a failure the keychain is left alone until it is ready, so a flood of saves starts no processes. */
  const keyAtHand = async (): Promise<Buffer | undefined> =>
    asked || !keychain.state.get().problem ? keychainKey().catch(() => undefined) : undefined;
  const fileKey = (): Buffer | undefined =>
    statOf(keyFile)?.size === 32 ? readFileSync(keyFile) : undefined;

  return {
    async write(file, content) {
      const key = await keyAtHand();
      if (!key && !fileKey()) writeAtomic(keyFile, randomBytes(32));
      writeAtomic(file, encrypt(content, key ?? fileKey()!));
    },
    read: async (file) => decrypted(file, fileKey()) ?? decrypted(file, await keychainKey()),
    async retireKeyFile() {
      const key = fileKey() && (await keyAtHand());
      if (!key) return;
      for (const file of listFolder(folder).map((name) => join(folder, name))) {
        const content = decrypted(file, fileKey());
        if (content) writeAtomic(file, encrypt(content, key));
      }
      rmSync(keyFile, { force: true });
    },
  };
}
