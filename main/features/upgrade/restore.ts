// Puts a backup's files back. It can be cut off anywhere and begun again, and needs no room beyond what they took.
import { createReadStream, type Stats } from 'node:fs';
import { chmod, mkdir, open, readlink, rename, rmdir, symlink, utimes } from 'node:fs/promises';
import { dirname, isAbsolute } from 'node:path';
import { codeOf } from '../../../common/errors.ts';
import { isFile } from '../../base/files.ts';
import { stampOf, type Backup, type Entry, type FileEntry } from './backup.ts';
import { look, remove } from './files.ts';
import { filesOf } from './footprint.ts';

/** The files in workspaces that are to be put back, each only while it still has that stamp. */
export type Touched = Record<string, string>;

const kindOf = (stats: Stats): Entry['kind'] =>
  stats.isDirectory() ? 'folder' : stats.isSymbolicLink() ? 'link' : 'file';

const isIntact = async (backup: Backup, file: FileEntry, stats: Stats | undefined): Promise<boolean> =>
  Boolean(stats?.isFile()) && stats!.size === file.size && backup.matches(file, createReadStream(file.path));

/** Those in workspaces that are no longer as they were copied. */
export async function touchedSince(backup: Backup): Promise<Touched> {
  const touched: Touched = {};
  for (const entry of backup.entries) {
    if (entry.kind !== 'file' || !entry.inWorkspace) continue;
    const stats = await look(entry.path);
    if (!(await isIntact(backup, entry, stats))) touched[entry.path] = stampOf(stats);
  }
  return touched;
}

async function restoreFile(backup: Backup, file: FileEntry): Promise<void> {
  const { path, mode, modifiedAt } = file;
  const stats = await look(path);
  if (await isIntact(backup, file, stats))
    return (stats!.mode & 0o777) === mode ? undefined : chmod(path, mode);
  const draft = `${path}.clawtray-restoring`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  // A note may have been edited by hand meanwhile. Anything else goes first, so that a full disk has room.
  if (stats && file.inWorkspace) await rename(path, `${path}.replaced-${Date.now()}`);
  else await remove(path);
  const handle = await open(draft, 'w', 0o600);
  try {
    for await (const chunk of backup.read(file)) await handle.appendFile(chunk);
    await handle.sync();
  } finally {
    await handle.close();
  }
  await chmod(draft, mode);
  await utimes(draft, new Date(), modifiedAt / 1000);
  await rename(draft, path);
}

async function restoreLink(path: string, target: string): Promise<void> {
  if ((await readlink(path).catch(() => undefined)) === target) return;
  await remove(path);
  // Windows lets anyone make a junction, and that is what OpenClaw makes there.
  await symlink(target, path, isAbsolute(target) && !isFile(target) ? 'junction' : undefined);
}

/** `spared` are places that have become somebody else's since, such as workspaces. */
export async function restore(backup: Backup, touched: Touched, spared: string[]): Promise<void> {
  await backup.verify();
  const { footprint, entries } = backup;
  const kinds = new Map(entries.map(({ path, kind }) => [path, kind]));
  const present = await filesOf({
    roots: footprint.roots,
    spared: [...footprint.spared, ...spared],
    workspaces: [],
  });
  for (const { path, stats } of present.toReversed()) {
    if (kinds.get(path) === kindOf(stats)) continue;
    if (!stats.isDirectory()) await remove(path);
    // It stays if it holds something that is spared.
    else
      await rmdir(path).catch((error) => (codeOf(error) === 'ENOTEMPTY' ? undefined : Promise.reject(error)));
  }
  for (const entry of entries) {
    if (entry.kind === 'folder') await mkdir(entry.path, { recursive: true, mode: 0o700 });
    else if (entry.kind === 'link') await restoreLink(entry.path, entry.target);
    else if (!entry.inWorkspace) await restoreFile(backup, entry);
    else if (entry.path in touched) {
      const stamp = stampOf(await look(entry.path));
      // An earlier try may have been cut off just after moving it aside.
      if (stamp === touched[entry.path] || stamp === 'gone') await restoreFile(backup, entry);
    }
  }
  for (const { kind, path, mode } of entries)
    if (kind === 'folder' && ((await look(path))!.mode & 0o777) !== mode) await chmod(path, mode);
}
