// Reading files within limits, and writing them whole or not at all.
import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { attempt, codeOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { copyAccessList } from '../../native/access-list.ts';

export const MB = 1024 * 1024;

export const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** The file that a write must replace so that a symlink to it survives. */
export const linkTarget = (file: string): string => attempt(() => fs.realpathSync(file)) ?? file;

const RENAME_TRIES = 20;

/** Windows refuses while another program, such as a virus scanner, has either file open. */
function renameOver(temporary: string, target: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return fs.renameSync(temporary, target);
    } catch (error) {
      const busy = process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(codeOf(error) ?? '');
      if (!busy || tries === RENAME_TRIES) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
  }
}

const TEMPORARY = /^\.(.+)\.[0-9a-f]{8}\.tmp$/;
/** The file that names the temporary file of the write under way. */
let marker: string | undefined;

const isOwn = (file: string): boolean =>
  marker !== undefined && file.startsWith(linkTarget(dirname(marker)) + sep);

/** Removes what a kill or a power cut left of writes to `file`, and to its copies beside it. */
export function removeTemporaryFiles(file: string): void {
  const target = linkTarget(file);
  for (const name of listFolder(dirname(target)))
    if (TEMPORARY.exec(name)?.[1]!.startsWith(basename(target))) fs.rm(join(dirname(target), name), () => {});
}

/** Clears up after the write that the last launch was killed in, wherever that was, and has later ones noted. */
export function trackWrites(home: string): void {
  marker = join(home, 'writing');
  const interrupted = readText(marker);
  if (interrupted) removeTemporaryFiles(interrupted);
}

/** Readers see the old file or the new one, never a part, even after a power cut. */
export function writeAtomic(file: string, data: string | Uint8Array, mode = 0o600): void {
  const target = linkTarget(file);
  fs.mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
  const temporary = join(dirname(target), `.${basename(target)}.${randomBytes(4).toString('hex')}.tmp`);
  // A full data folder must not keep the config from being put back.
  attempt(() => marker && fs.writeFileSync(marker, target, { mode: 0o600 }));
  try {
    fs.writeFileSync(temporary, '', { mode: mode | 0o200, flag: 'wx' });
    // Windows gives a new file its folder's access list. Only a write in place keeps one that cannot be copied.
    if (
      process.platform === 'win32' &&
      !isOwn(target) &&
      isFile(target) &&
      !copyAccessList(target, temporary)
    )
      return fs.writeFileSync(target, data, { flush: true });
    fs.writeFileSync(temporary, data, { flush: true });
    fs.chmodSync(temporary, mode);
    renameOver(temporary, target);
  } finally {
    for (const path of [temporary, marker]) if (path) fs.rmSync(path, { force: true });
  }
}

/** Refuses pipes, devices and files past `limit` before reading any of them. */
export function readBounded(file: string, limit: number): Buffer {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw new Error(t('{file} is not a regular file.', { file }));
  if (stats.size > limit) {
    throw new Error(t('{file} is larger than the limit of {size} MB.', { file, size: limit / MB }));
  }
  return fs.readFileSync(file);
}

/** A small text file, or nothing if it cannot be read. */
export const readText = (file: string): string | undefined => attempt(() => readBounded(file, MB).toString());

/** The whole lines within the last `bytes` of a file. */
export function readTail(file: string, bytes: number): string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    const { size } = fs.fstatSync(descriptor);
    const buffer = Buffer.alloc(Math.min(size, bytes));
    const length = fs.readSync(descriptor, buffer, 0, buffer.length, size - buffer.length);
    return buffer.toString('utf8', size > bytes ? buffer.indexOf('\n') + 1 : 0, length);
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export const listFolder = (folder: string): string[] => attempt(() => fs.readdirSync(folder)) ?? [];

export const statOf = (file: string): fs.Stats | undefined => attempt(() => fs.statSync(file));

export const isFile = (file: string): boolean => statOf(file)?.isFile() ?? false;

/** Where a file of the app lies for other programs, which cannot look inside a desktop package's archive. */
export const unpacked = (path: string): string => path.replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');
