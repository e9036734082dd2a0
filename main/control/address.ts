// Where the control socket is, and who can reach it.
import { randomBytes } from 'node:crypto';
import { chmodSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { t } from '../../common/i18n.ts';
import { sha256 } from '../base/files.ts';

/** macOS allows 104 bytes in a socket's path. */
const LONGEST_PATH = 100;

function privateFolder(folder: string): string {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = lstatSync(folder);
  if (!stats.isDirectory() || stats.uid !== process.getuid!()) {
    throw new Error(t('{folder} is not a folder of yours. Remove it, or set CLAWTRAY_HOME.', { folder }));
  }
  if (stats.mode & 0o077) chmodSync(folder, 0o700);
  return folder;
}

export interface ControlAddress {
  path: string;
  /** On Windows, what the pipe's server proves itself with. */
  key?: Buffer;
}

/** The control socket or pipe. Only the user who owns `home` can send to it. */
export function controlAddress(home: string): ControlAddress {
  mkdirSync(home, { recursive: true, mode: 0o700 });
  if (process.platform === 'win32') {
    const file = join(home, 'pipe-name');
    try {
      writeFileSync(file, randomBytes(16).toString('hex'), { flag: 'wx' });
    } catch {
      // It has a name already.
    }
    const key = readFileSync(file);
    return { path: `\\\\.\\pipe\\clawtray-${sha256(key)}`, key };
  }
  const near = join(home, 'control');
  // Not TMPDIR, which may differ between the app and a terminal.
  const folder =
    Buffer.byteLength(near) + 10 < LONGEST_PATH
      ? near
      : `/tmp/clawtray-${process.getuid!()}-${sha256(home).slice(0, 16)}`;
  return { path: join(privateFolder(folder), 'socket') };
}
