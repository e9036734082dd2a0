// Walking folders, and room on the disk.
import type { Stats } from 'node:fs';
import { lstat, readdir, rm } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { codeOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sizeInWords } from '../../../common/wording/upgrade.ts';
import { diskOf, freeBytes } from '../../base/disk.ts';

/** A folder is within itself. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function unlessAbsent(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
}

/** Of a link itself. Nothing if there is no such file. */
export const look = (path: string): Promise<Stats | undefined> => lstat(path).catch(unlessAbsent);

/** `root` and all below it, each folder before what it holds. It follows no link. */
export async function* walk(
  root: string,
  isLeftOut = (_path: string, _stats: Stats) => false,
  isRoot = true,
): AsyncIterable<[string, Stats]> {
  const stats = await look(root);
  if (!stats || (!isRoot && isLeftOut(root, stats))) return;
  yield [root, stats];
  for (const name of (stats.isDirectory() && (await readdir(root).catch(unlessAbsent))) || [])
    yield* walk(join(root, name), isLeftOut, false);
}

export async function sizeOf(folder: string): Promise<number> {
  let bytes = 0;
  for await (const [, { size, blocks }] of walk(folder)) bytes += blocks * 512 || size;
  return bytes;
}

/** Windows holds a file for a moment after the last program has closed it. */
export const remove = (path: string): Promise<void> =>
  rm(path, { recursive: true, force: true, maxRetries: 10 });

/** Needs that fall on one disk are added up. */
export function refuseIfNoRoom(...needs: [folder: string, bytes: number][]): void {
  const onDisks = needs.map(([folder, bytes]) => ({ folder, bytes, disk: diskOf(folder) }));
  for (const { folder, disk } of onDisks) {
    const needed = onDisks.reduce((sum, other) => sum + (other.disk === disk ? other.bytes : 0), 0);
    const free = freeBytes(folder);
    if (free < needed)
      throw new Error(
        t(
          'The disk that holds {folder} has {free} free, but {needed} is needed. Free some space, and try again.',
          {
            folder,
            free: sizeInWords(free),
            needed: sizeInWords(needed),
          },
        ),
      );
  }
}
