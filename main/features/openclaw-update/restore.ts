// Puts a backup's files back, and sets aside whatever they replace. It can be cut off anywhere and begun again.
import { createReadStream, type Stats } from 'node:fs';
import { chmod, mkdir, readlink, rename, rmdir, symlink, utimes, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute } from 'node:path';
import { codeOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { isFile } from '../../base/files.ts';
import { stampOf, type Backup, type Entry, type FileEntry } from './backup.ts';
import { isWithin, look, remove } from './files.ts';
import { ownStateIn } from './own-state.ts';
import { foldersAbove, reachOf, type Touched } from './reach.ts';
import { setAside } from './set-aside.ts';

async function isIntact(backup: Backup, entry: Entry, stats: Stats | undefined): Promise<boolean> {
  if (!stats) return false;
  if (entry.kind === 'folder') return stats.isDirectory();
  if (entry.kind === 'link') return stats.isSymbolicLink() && (await readlink(entry.path)) === entry.target;
  return stats.isFile() && stats.size === entry.size && backup.matches(entry, createReadStream(entry.path));
}

/** Those that are not known by name, and are no longer as they were copied. */
export async function touchedSince(backup: Backup): Promise<Touched> {
  const { roots } = backup.footprint;
  const isNamed = ownStateIn(roots);
  const touched: Touched = {};
  for (const entry of backup.entries) {
    if (entry.kind === 'folder' || roots.includes(entry.path) || isNamed(entry.path)) continue;
    const stats = await look(entry.path);
    if (!(await isIntact(backup, entry, stats))) touched[entry.path] = stampOf(stats);
  }
  return touched;
}

async function writeBack(backup: Backup, file: FileEntry): Promise<void> {
  const draft = `${file.path}.clawtray-restoring`;
  await remove(draft);
  await writeFile(draft, backup.read(file), { flag: 'wx', mode: 0o600, flush: true });
  await chmod(draft, file.mode);
  await utimes(draft, new Date(), file.modifiedAt / 1000);
  await rename(draft, file.path);
}

/** Whether it is gone. One that holds anything stays. */
const removeIfEmpty = (folder: string): Promise<boolean> =>
  rmdir(folder).then(
    () => true,
    (error) =>
      ['ENOTEMPTY', 'EEXIST', 'ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')
        ? false
        : Promise.reject(error),
  );

/** What it takes away goes to the folder `kept`. `spared` are places that have become somebody else's since. */
export async function restore(
  backup: Backup,
  touched: Touched,
  spared: string[],
  kept: string,
): Promise<void> {
  await backup.verify();
  const stateDir = backup.footprint.roots[0]!;
  const { added, wanted } = await reachOf(backup, touched, spared);
  const modes = new Map(
    backup.entries.flatMap((one) => (one.kind === 'folder' ? [[one.path, one.mode]] : [])),
  );

  for (const { path, stats } of added) {
    if (stats.isDirectory()) await removeIfEmpty(path);
    // A link may have shown the same file twice.
    else if (await look(path)) await setAside(path, stateDir, kept);
    for (const folder of foldersAbove(path, stateDir))
      if (!isWithin(stateDir, folder) || modes.has(folder) || (await look(folder))?.isSymbolicLink()) break;
      else if (!(await removeIfEmpty(folder))) break;
  }

  const made: string[] = [];
  async function makeFolder(path: string): Promise<void> {
    if (await look(path)) return;
    await makeFolder(dirname(path));
    await mkdir(path, { mode: 0o700 });
    made.push(path);
  }

  for (const entry of wanted) {
    const { path, mode } = entry;
    const stats = await look(path);
    if (await isIntact(backup, entry, stats)) {
      if (entry.kind !== 'link' && (stats!.mode & 0o777) !== mode) await chmod(path, mode);
      continue;
    }
    if (stats?.isDirectory() && !(await removeIfEmpty(path)))
      throw new Error(
        t(
          'The backup cannot be restored, because {folder} contains files that are not OpenClaw’s. Move that folder, and try again.',
          {
            folder: path,
          },
        ),
      );
    if (stats && !stats.isDirectory()) await setAside(path, stateDir, kept);
    await makeFolder(entry.kind === 'folder' ? path : dirname(path));
    if (entry.kind === 'file') await writeBack(backup, entry);
    else if (entry.kind === 'link') {
      // Windows lets anyone make a junction, and that is what OpenClaw makes there.
      const isJunction = isAbsolute(entry.target) && !isFile(entry.target);
      await symlink(entry.target, path, isJunction ? 'junction' : undefined);
    }
  }
  for (const folder of made) if (modes.has(folder)) await chmod(folder, modes.get(folder)!);
}
