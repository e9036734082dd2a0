// Follows a SQLite database's write-ahead log, to learn which pages were committed. It takes no lock and writes
// nothing. The formats are in https://sqlite.org/fileformat2.html and https://sqlite.org/walformat.html.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { endianness } from 'node:os';
import { statOf } from '../../base/files.ts';

export interface Log {
  /** The pages committed since the last call. `any` if the log began afresh, or the database's own file changed. */
  advance(): Set<number> | 'any';
  /** Whether a transaction had written frames and not yet committed. A commit itself raises no file event. */
  isWriting(): boolean;
  /** Changes whenever what those pages hold does. */
  digest(pages: Iterable<number>): string;
  /** Changes with the database's layout or version, and when it stops being a database. */
  layout(): string;
}

const LOG_HEADER = 32;
const FRAME_HEADER = 24;
const INDEX_HEADER = 48;

type Read = (position: number, length: number) => Buffer;

/** What is missing or cannot be read is all zeros. */
function reading<T>(file: string, use: (read: Read) => T): T {
  let descriptor: number | undefined;
  try {
    return use((position, length) => {
      const bytes = Buffer.alloc(length);
      try {
        // Opening a pipe would block.
        descriptor ??= statOf(file)?.isFile() ? openSync(file, 'r') : undefined;
        if (descriptor !== undefined) readSync(descriptor, bytes, 0, length, position);
      } catch {
        // Whoever opens it as a database is told why.
      }
      return bytes;
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function followLog(file: string): Log {
  const [logFile, indexFile] = [`${file}-wal`, `${file}-shm`];
  /** For each page in the log, where its latest committed content begins. */
  const latest = new Map<number, number>();
  let seen = { salt: '', frames: 0, stamp: '' };
  let pageSize = 0;
  let writing = false;

  function pagesOf<T>(use: (page: (number: number) => Buffer) => T): T {
    return reading(logFile, (fromLog) =>
      reading(file, (fromFile) =>
        use((number) =>
          latest.has(number)
            ? fromLog(latest.get(number)!, pageSize)
            : fromFile((number - 1) * pageSize, pageSize),
        ),
      ),
    );
  }

  return {
    advance() {
      const stats = statOf(file);
      const stamp = [stats?.ino, stats?.size, stats?.mtimeMs, stats?.mode].join();
      if (stamp !== seen.stamp) {
        const size = reading(file, (read) => read(16, 2).readUInt16BE());
        pageSize = size === 1 ? 65_536 : Math.max(size, 512);
      }
      const index = reading(indexFile, (read) => read(0, INDEX_HEADER));
      const salt = index.toString('hex', 32, 40);
      const frameSize = FRAME_HEADER + pageSize;
      const present = Math.floor(((statOf(logFile)?.size ?? 0) - LOG_HEADER) / frameSize);
      const committed = endianness() === 'LE' ? index.readUInt32LE(16) : index.readUInt32BE(16);
      const frames = Math.max(0, Math.min(committed, present));
      const isAfresh = salt !== seen.salt || frames < seen.frames;
      if (isAfresh) latest.clear();
      const pages = new Set<number>();
      reading(logFile, (read) => {
        for (let frame = isAfresh ? 0 : seen.frames; frame < frames; frame++) {
          const at = LOG_HEADER + frame * frameSize;
          const page = read(at, 4).readUInt32BE();
          latest.set(page, at + FRAME_HEADER);
          pages.add(page);
        }
        // Frames from before the log began afresh have another salt.
        writing = present > frames && read(LOG_HEADER + frames * frameSize + 8, 8).toString('hex') === salt;
      });
      const isKnown = !isAfresh && stamp === seen.stamp;
      seen = { salt, frames, stamp };
      return isKnown ? pages : 'any';
    },
    isWriting: () => writing,
    digest: (pages) =>
      pagesOf((page) => {
        const hash = createHash('sha256');
        for (const number of pages) hash.update(page(number));
        return hash.digest('hex');
      }),
    layout() {
      const header = pagesOf((page) => page(1));
      const [schemaCookie, userVersion] = [header.readUInt32BE(40), header.readUInt32BE(60)];
      const magic = reading(file, (read) => read(0, 16).toString('hex'));
      return [statOf(file)?.ino, magic, schemaCookie, userVersion].join();
    },
  };
}
