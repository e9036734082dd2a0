// What going back to a backup may touch. That is OpenClaw's own state, known by its name or by what the update did to
// it. Any other file stays as it is, and at most comes back if the update removed it.
import type { Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { linkTarget, listFolder } from '../../base/files.ts';
import { stampOf, type Backup, type Entry, type FileEntry } from './backup.ts';
import { isWithin, look } from './files.ts';
import { filesOf, isRepository, notStateIn, type Found } from './footprint.ts';
import { isMigratedNote, ownStateIn, rootOf, wayFrom } from './own-state.ts';

/** The files that the update changed, of those that are not known by name, each with the stamp that it left. */
export type Touched = Record<string, string>;

export interface Reach {
  /** What is there now and was not in the backup, each folder after what it holds. */
  added: Found[];
  /** What is to be as the backup has it, in the order in which to write it. */
  wanted: Entry[];
}

const COMPANION = /-(wal|shm|journal)$/;

export const kindOf = (stats: Stats): Entry['kind'] =>
  stats.isDirectory() ? 'folder' : stats.isSymbolicLink() ? 'link' : 'file';

/** The folders above `path`, the nearest first, as far as `root` and without it. */
export function foldersAbove(path: string, root: string): string[] {
  const folders: string[] = [];
  for (let at = dirname(path); at.length > root.length; at = dirname(at)) folders.push(at);
  return folders;
}

/** The schema cookie and `user_version` in the header of an SQLite database. Writing rows changes neither. */
const schemaIn = (header: Buffer): string | undefined =>
  header.toString('latin1', 0, 15) === 'SQLite format 3'
    ? header.toString('hex', 40, 44) + header.toString('hex', 60, 64)
    : undefined;

async function hasOtherSchema(backup: Backup, file: FileEntry): Promise<boolean> {
  const stats = await look(file.path);
  if (stats && !stats.isFile()) return false;
  let then: string | undefined;
  for await (const chunk of backup.read({ ...file, size: Math.min(file.size, 64) })) then = schemaIn(chunk);
  if (!then || !stats) return Boolean(then);
  const handle = await open(file.path);
  const { buffer } = await handle.read(Buffer.alloc(64), 0, 64, 0).finally(() => handle.close());
  return schemaIn(buffer) !== then;
}

/** `spared` are places that have become somebody else's since, such as workspaces. */
export async function reachOf(backup: Backup, touched: Touched, spared: string[]): Promise<Reach> {
  const { roots, workspaces } = backup.footprint;
  const stateDir = roots[0]!;
  const entries = new Map(backup.entries.map((entry) => [entry.path, entry]));
  const isNamed = ownStateIn(roots);
  const above = (path: string): string[] => foldersAbove(path, rootOf(roots, path) ?? path);

  // A backup may hold what is left out by now, such as clones.
  const others = new Set([...backup.footprint.spared, ...spared, ...notStateIn(stateDir, roots)]);
  for (const { path, kind } of backup.entries) {
    if (basename(path) === '.git') others.add(path).add(roots.includes(dirname(path)) ? path : dirname(path));
    else if (kind === 'folder' && !roots.includes(path) && isRepository(path)) others.add(path);
  }
  const within = backup.entries.filter(
    (entry) =>
      !(entry.kind === 'file' && entry.inWorkspace) &&
      ![entry.path, ...above(entry.path)].some((path) => others.has(path)),
  );

  /** A retry finds a file gone that it had just set aside. */
  const isAsLeft = async (path: string): Promise<boolean> =>
    path in touched && [touched[path], 'gone'].includes(stampOf(await look(path)));

  // The files that show what the update did: a database that it migrated, and the manifest of a plugin that it replaced.
  const witnesses = new Set<string>();
  const plugins = new Set<string>();
  for (const entry of within) {
    const { path } = entry;
    if (entry.kind !== 'file' || !(path in touched)) continue;
    if (/^extensions\/[^/]+\/package\.json$/.test(wayFrom(stateDir, path))) {
      const folder = await look(dirname(path));
      if ((await isAsLeft(path)) && !folder?.isSymbolicLink()) plugins.add(dirname(path));
      witnesses.add(path);
    } else if (await hasOtherSchema(backup, entry)) witnesses.add(path);
  }
  const databases = new Set([...witnesses].filter((path) => basename(path) !== 'package.json'));

  function isOwn(path: string, kind: Entry['kind']): boolean {
    const then = entries.get(path);
    const leadsToRoot =
      then?.kind === 'link' && roots.includes(linkTarget(resolve(dirname(path), then.target)));
    // The config and the like are roots themselves. A link that has taken a folder's place is the person's.
    const isRootFile = roots.includes(path) && (then ? then.kind !== 'folder' : kind === 'file');
    return (
      isRootFile ||
      leadsToRoot ||
      isNamed(path) ||
      databases.has(path.replace(COMPANION, '')) ||
      above(path).some((folder) => plugins.has(folder))
    );
  }

  const own = within.filter(({ path, kind }) => isOwn(path, kind));
  // A folder of OpenClaw's that has been moved, and linked to, is followed.
  const holders = new Set(own.flatMap(({ path }) => above(path)));
  const followed: string[] = [];
  for (const folder of new Set([...roots, ...holders]))
    if ((entries.get(folder)?.kind ?? 'folder') === 'folder' && !isOwn(folder, 'link'))
      if ((await look(folder))?.isSymbolicLink()) followed.push(folder);
  const linked = followed.flatMap((folder) => listFolder(folder).map((name) => join(folder, name)));
  const present = await filesOf({ roots: [...roots, ...linked], spared: [...others], workspaces: [] });

  // Doctor renames what it has imported.
  const imported = new Set(present.flatMap(({ path }) => /^(.+)\.migrated\b[^\\/]*$/.exec(path)?.[1] ?? []));
  const removed: Entry[] = [];
  for (const entry of within) {
    const { path, kind } = entry;
    const wasRemoved = touched[path] === 'gone' || imported.has(path);
    if (wasRemoved && !COMPANION.test(path) && !isOwn(path, kind) && (await isFree(path, above(path))))
      removed.push(entry);
  }

  const notes: Entry[] = [];
  for (const entry of backup.entries) {
    const { path } = entry;
    if (entry.kind !== 'file' || !entry.inWorkspace || !(await isAsLeft(path))) continue;
    const isDoctors = workspaces.some((one) => isWithin(one, path) && isMigratedNote(wayFrom(one, path)));
    if (isDoctors || touched[path] === 'gone') notes.push(entry);
  }

  const wanted = [...own, ...removed, ...notes];
  return {
    added: present
      .filter(({ path, stats }) => entries.get(path)?.kind !== kindOf(stats) && isOwn(path, kindOf(stats)))
      .toSorted((a, b) => b.path.length - a.path.length),
    // A witness comes last, so that a retry still finds it.
    wanted: [
      ...wanted.filter(({ path }) => !witnesses.has(path)),
      ...wanted.filter(({ path }) => witnesses.has(path)),
    ],
  };
}

/** Whether a file can be put there without replacing anything, and without passing through a link. */
async function isFree(path: string, folders: string[]): Promise<boolean> {
  const [there, ...above] = await Promise.all([path, ...folders].map(look));
  return !there && above.every((stats) => !stats || stats.isDirectory());
}
