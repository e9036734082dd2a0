// Tells at once of each write in a folder. `watch.ts` waits for saves to settle, which takes tens of milliseconds.
import { watch, type FSWatcher } from 'node:fs';
import { dirname, join } from 'node:path';
import { statOf } from './files.ts';

export interface FolderWatcher {
  /** False while the system refuses to watch, as when it has run out of watches. */
  works(): boolean;
  /** Watches afresh if the folder has been replaced, or could not be watched. */
  renew(): void;
  close(): void;
}

const nearest = (path: string): string =>
  statOf(path)?.isDirectory() || dirname(path) === path ? path : nearest(dirname(path));

/** A new file may get the inode of one that was just removed. */
const identityOf = (path: string): unknown[] => {
  const stats = statOf(path);
  return [path, stats?.ino, stats?.birthtimeMs];
};

/**
 * The folder need not exist yet. `heldOpen` names a file in it whose writer keeps it open: macOS tells
 * a folder's watcher of such writes only when the file is closed.
 */
export function watchFolder(folder: string, changed: () => void, heldOpen?: string): FolderWatcher {
  const watchers: FSWatcher[] = [];
  let watching: string | undefined;
  let closed = false;

  function release(): void {
    for (const watcher of watchers.splice(0)) watcher.close();
    watching = undefined;
  }

  /** Gives whether it now watches something else. */
  function arm(): boolean {
    const near = nearest(folder);
    const file = heldOpen && join(folder, heldOpen);
    const paths = [near, ...(file && statOf(file) ? [file] : [])];
    const key = JSON.stringify(paths.map(identityOf));
    if (closed || key === watching) return false;
    release();
    function heard(event: string): void {
      if ((event === 'rename' && arm()) || near === folder) changed();
    }
    try {
      for (const path of paths) watchers.push(watch(path, { persistent: false }, heard).on('error', release));
      watching = key;
    } catch {
      release();
    }
    // What was made before the watch began has raised no event.
    if (nearest(folder) !== near) arm();
    return true;
  }

  arm();
  return {
    works: () => watching !== undefined,
    renew: () => void arm(),
    close() {
      closed = true;
      release();
    },
  };
}
