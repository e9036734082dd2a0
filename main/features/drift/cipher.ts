// A stored version: one format byte, a 12-byte nonce, the 16-byte tag, then AES-256-GCM of gzipped JSON.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Config } from '../../openclaw/config/read.ts';

const FORMAT = Buffer.of(1);

export function encrypt(files: Config['files'], key: Buffer): Buffer {
  const rows = [...files].flatMap(([path, file]) =>
    file ? [[path, file.bytes.toString('base64'), file.mode]] : [],
  );
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(FORMAT);
  const body = Buffer.concat([cipher.update(gzipSync(JSON.stringify(rows), { level: 1 })), cipher.final()]);
  return Buffer.concat([FORMAT, nonce, cipher.getAuthTag(), body]);
}

export function decrypt(data: Buffer, key: Buffer): Config['files'] {
  const decipher = createDecipheriv('aes-256-gcm', key, data.subarray(1, 13), { authTagLength: 16 });
  decipher.setAAD(data.subarray(0, 1)).setAuthTag(data.subarray(13, 29));
  const plain = gunzipSync(Buffer.concat([decipher.update(data.subarray(29)), decipher.final()]));
  const rows: [string, string, number][] = JSON.parse(plain.toString());
  return new Map(rows.map(([path, bytes, mode]) => [path, { bytes: Buffer.from(bytes, 'base64'), mode }]));
}
