// Keeps another program's watch on a file alive while that file is replaced.
//
// On Linux, chokidar watches a single file by its inode, and moves on only when it finds another inode number
// there. It stops for good if two saves bring the first number back, as they do on ext4, or if the second
// comes within 5 ms of the first.
import { closeSync, fstatSync, openSync, utimesSync } from 'node:fs';
import { attempt } from '../common/errors.ts';
import { createTimer } from '../common/tasks.ts';

export interface InodeHolder {
  /** Holds the files that are at these paths now, and for a while longer those that they replaced. */
  follow(files: string[]): void;
  close(): void;
}

/** Holds an inode without opening its file, so it locks nothing on a shared folder. Node has no name for it. */
const O_PATH = 0o10000000;
const NUDGE_MS = 500;
/** Far longer than a busy watcher takes to look. */
const HOLD_MS = 30_000;
const MOST_REPLACED = 64;

/** Raises an event for a watcher that stayed on a file which is gone. */
function nudge(descriptor: number): void {
  const isGone = attempt(() => fstatSync(descriptor).nlink) === 0;
  // It may be another user's. Letting it go raises an event too.
  if (isGone) attempt(() => utimesSync(`/proc/self/fd/${descriptor}`, new Date(), new Date()));
}

export function holdInodes(): InodeHolder {
  /** Descriptors, by device and inode number. */
  const present = new Map<string, number>();
  const replaced: number[] = [];
  let isHolding = process.platform === 'linux';

  const release = (count: number): void => replaced.splice(0, count).forEach((held) => closeSync(held));
  const nudging = createTimer(() => replaced.forEach(nudge));
  const releasing = createTimer(() => release(Infinity));

  function hold(file: string): string | undefined {
    const descriptor = attempt(() => openSync(file, O_PATH));
    if (descriptor === undefined) return undefined;
    const stats = attempt(() => fstatSync(descriptor, { bigint: true }));
    const key = stats && `${stats.dev}:${stats.ino}`;
    if (key && !present.has(key)) present.set(key, descriptor);
    else closeSync(descriptor);
    return key;
  }

  return {
    follow(files) {
      if (!isHolding) return;
      const keys = new Set(files.map(hold));
      const gone = [...present].filter(([key]) => !keys.has(key));
      if (!gone.length) return;
      for (const [key, descriptor] of gone) {
        present.delete(key);
        replaced.push(descriptor);
      }
      release(replaced.length - MOST_REPLACED);
      nudging.set(NUDGE_MS);
      releasing.set(HOLD_MS);
    },
    close() {
      isHolding = false;
      nudging.dispose();
      releasing.dispose();
      replaced.push(...present.values());
      present.clear();
      release(Infinity);
    },
  };
}
