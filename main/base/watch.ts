// Tells when files have changed, however they are saved.
import { existsSync } from 'node:fs';
import { basename, dirname, normalize, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { createTimer } from '../../common/tasks.ts';
import { linkTarget, statOf } from './files.ts';

export interface FileWatcher {
  /** Replaces the set of files. They and their folders need not exist yet. */
  follow(files: string[]): void;
  close(): void;
}

/**
 * When a folder's own mode is set, as OpenClaw does before each write, chokidar on Linux takes it for
 * replaced and watches it anew. A save in between raises no event, so the files are looked at after these delays.
 */
const AFTER_SWAP_MS = [100, 2000];

const stampOf = (files: string[]): string =>
  JSON.stringify(files.map(statOf).map((stats) => [stats?.ino, stats?.size, stats?.ctimeMs]));

/**
 * Calls `changed` once saves have been quiet for `settleMs`. It watches the folders, so it holds
 * through atomic renames, deletes and retargeted symlinks. Callers compare content.
 */
export function watchFiles(changed: () => void, settleMs: number): FileWatcher {
  let wanted: string[] = [];
  let watching = '';
  let watchers: FSWatcher[] = [];
  let closed = false;
  let usePolling = false;
  let firstPoke: number | undefined;
  let stamp = '';

  const settle = createTimer(() => {
    firstPoke = undefined;
    arm();
    stamp = stampOf(wanted);
    changed();
  });
  const poke = (): void => {
    const now = performance.now();
    firstPoke ??= now;
    // A file that never stops changing is still looked at.
    if (now - firstPoke < settleMs * 4) settle.set(settleMs);
  };
  const lookAfterSwap = (): void => {
    for (const ms of AFTER_SWAP_MS) setTimeout(() => stampOf(wanted) !== stamp && poke(), ms).unref();
  };

  function arm(): void {
    const files = [...new Set(wanted.flatMap((file) => [file, linkTarget(file)]))];
    // The folder above is watched too, to see the folder itself removed or replaced.
    const near = files.map((file) => nearestFolder(file));
    const folders = [...new Set([...near, ...near.map((folder) => dirname(folder))])];
    const key = JSON.stringify([files, folders, usePolling]);
    if (closed || key === watching) return;
    watching = key;
    const leadsToFile = (path: string): boolean =>
      folders.includes(path) || files.some((file) => file === path || file.startsWith(path + sep));
    for (const watcher of watchers) void watcher.close();
    // One each: given a folder and its parent together, chokidar may leave the folder unwatched.
    watchers = folders.map((folder) =>
      watch(folder, {
        depth: 0,
        ignoreInitial: true,
        atomic: false,
        followSymlinks: false,
        usePolling,
        interval: 400,
        // chokidar gives it forward slashes on Windows too.
        ignored: (path) => !leadsToFile(normalize(path)),
      })
        .on('all', poke)
        // chokidar drops mode changes and a second save within 50 ms; its raw events have both.
        .on('raw', (_event, name) => name && files.some((file) => file.endsWith(sep + name)) && poke())
        .on('raw', (_event, name) => name === basename(folder) && lookAfterSwap())
        .on('ready', poke)
        .on('error', () => {
          // The system has run out of watches, most likely.
          usePolling = true;
          poke();
        }),
    );
  }

  return {
    follow(files) {
      wanted = files;
      arm();
    },
    close() {
      closed = true;
      settle.dispose();
      for (const watcher of watchers) void watcher.close();
    },
  };
}

function nearestFolder(file: string): string {
  const folder = dirname(file);
  return existsSync(folder) || folder === file ? folder : nearestFolder(folder);
}
