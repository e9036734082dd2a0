import { isUtf8 } from 'node:buffer';
import { lstatSync, mkdirSync, readFileSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { makeHome, writeFile } from '../support/home.ts';

/** Too long for one keychain entry. */
export const LONG_SECRET = `planted-${'long'.repeat(700)}`;

/** Always the same folder: the keychain's names and the stored files go by the config's whole path. */
export function releaseFolder(commit) {
  const folder = `/tmp/clawtray-release-${commit}`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { mode: 0o700 });
  return folder;
}

export const releaseHome = (commit, openclaw) => makeHome({ folder: releaseFolder(commit), openclaw });

/** The files of a home whose names match, for a recording. */
export function filesIn({ folder }, wanted) {
  const files = {};
  for (const name of readdirSync(folder, { recursive: true }).toSorted()) {
    const stats = wanted.test(name) && lstatSync(join(folder, name));
    if (!stats || !stats.isFile()) continue;
    const bytes = readFileSync(join(folder, name));
    const content = name.endsWith('.sqlite')
      ? { gzip: gzipSync(bytes).toString('base64') }
      : isUtf8(bytes)
        ? { text: String(bytes) }
        : { base64: bytes.toString('base64') };
    files[name] = { ...content, modifiedAt: stats.mtimeMs };
  }
  return files;
}

export const saveRecording = (name, recording) =>
  writeFileSync(join(import.meta.dirname, `${name}.json`), `${JSON.stringify(recording, null, 2)}\n`);

/** Writes a recording's files into the home, and gives what the release showed. */
export function replay(home, name) {
  const { showed, files } = JSON.parse(readFileSync(join(import.meta.dirname, `${name}.json`), 'utf8'));
  for (const [path, { text, base64, gzip, modifiedAt }] of Object.entries(files)) {
    const content = text ?? (gzip ? gunzipSync(Buffer.from(gzip, 'base64')) : Buffer.from(base64, 'base64'));
    const file = writeFile(join(home.folder, path), content);
    if (modifiedAt) utimesSync(file, new Date(), modifiedAt / 1000);
  }
  // The recorded port may be taken.
  home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
  return showed;
}
