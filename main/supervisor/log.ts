// A service's log file: rotated by size, and redacted when read.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { attempt } from '../../common/errors.ts';
import { MASK, type Redactor } from '../../common/redact.ts';
import { clip, visible } from '../../common/text.ts';
import { MB, readTail, statOf } from '../base/files.ts';
import { lastLines } from '../base/run.ts';

export const ROTATE_BYTES = 5 * MB;
const LONGEST_LINE = 2000;
const CHECK_MS = 200;
/** A secret is wiped from the file with as many of these, which is safe while the child writes. */
const WIPED = '\x7f';
const SHORTEST_HIDDEN = 4;

export interface Log {
  /** A descriptor for a child's output. The child writes to the file itself, so it outlives Clawtray. */
  open(): number;
  /** Keeps the size in check from now on. */
  tend(): void;
  /** Changes whenever something is logged. */
  activity(): number;
  read(count: number, search?: string): string[];
  /** Notes where the output of a new process begins, so that an earlier one's error is not taken for its own. */
  mark(): void;
  readSinceMark(count: number): string[];
  /** Masks these from now on, and wipes them and those from before from the files. It ends a `holdBack`. */
  hide(secrets: string[]): void;
  /** Shows `reason` in place of any lines. A reader that can wait does so for `attempt` first. */
  holdBack(reason: string, attempt: Promise<void>): void;
  /** Resolves once that attempt is over. */
  settled(): Promise<void>;
  clear(): void;
  close(): void;
}

/** The last lines that contain `search`, redacted and safe to show. */
export function safeLines(lines: string[], redactor: Redactor, count: number, search = ''): string[] {
  const needle = search.toLowerCase();
  const found = (line: string): boolean => line.toLowerCase().includes(needle);
  return (
    lines
      .filter(found)
      .slice(-count)
      .map((line) =>
        visible(clip(redactor.redact(line.slice(0, 64 * 1024)), LONGEST_LINE).replaceAll('\t', '  ')),
      )
      // Again after redaction, or a search could spell out a secret letter by letter.
      .filter(found)
  );
}

/** As programs print it: plainly, in JSON, and in an address. */
const spellingsOf = (secret: string): string[] => [
  secret,
  JSON.stringify(secret).slice(1, -1),
  attempt(() => encodeURIComponent(secret)) ?? secret,
];

function wipe(file: string, secrets: string[]): void {
  const content = fs.readFileSync(file);
  const descriptor = fs.openSync(file, 'r+');
  try {
    for (const secret of secrets) {
      const blank = WIPED.repeat(Buffer.byteLength(secret));
      for (let at = content.indexOf(secret); at >= 0; at = content.indexOf(secret, at + blank.length))
        fs.writeSync(descriptor, blank, at);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

export function openLog(file: string, redactor: Redactor): Log {
  const older = `${file}.1`;
  let watcher: fs.FSWatcher | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  let marked = 0;
  const sizeNow = (): number => statOf(file)?.size ?? 0;

  /** The longest first, since one may be a part of another. */
  let hidden: string[] = [];
  let heldBack: { reason: string; attempt: Promise<void> } | undefined;
  function shown(text: string, count: number, search?: string): string[] {
    if (heldBack) return text ? [heldBack.reason] : [];
    const masked = hidden.reduce((sofar, secret) => sofar.replaceAll(secret, MASK), text);
    const lines = lastLines(masked.replace(new RegExp(`${WIPED}{${SHORTEST_HIDDEN},}`, 'g'), MASK), Infinity);
    return safeLines(lines, redactor, count, search);
  }

  // Copy and truncate, since the child holds the file open. It appends, so it goes on at the start.
  function rotate(): void {
    try {
      if (fs.statSync(file).size <= ROTATE_BYTES) return;
      const kept = readTail(file, ROTATE_BYTES);
      fs.truncateSync(file);
      marked = 0;
      fs.writeFileSync(older, kept, { mode: 0o600 });
    } catch {
      // With the disk full, the truncation alone is what helps.
    }
  }

  function close(): void {
    watcher?.close();
    clearTimeout(timer);
  }

  /** One event, then a pause: a flood of writes must not become a flood of wake-ups. */
  function onWrite(): void {
    close();
    timer = setTimeout(tend, CHECK_MS).unref();
  }

  function tend(): void {
    watcher?.close();
    rotate();
    // There may be no log yet.
    watcher = attempt(() => fs.watch(file, { persistent: false }, onWrite).on('error', () => {}));
  }

  return {
    open() {
      fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      return fs.openSync(file, 'a', 0o600);
    },
    tend,
    activity: () => statOf(file)?.mtimeMs ?? 0,
    read(count, search = '') {
      const bytes = search ? ROTATE_BYTES : Math.min(count * LONGEST_LINE, ROTATE_BYTES);
      return shown(readTail(older, bytes) + readTail(file, bytes), count, search);
    },
    mark: () => void (marked = sizeNow()),
    readSinceMark(count) {
      // With the line break before the mark, since `readTail` drops what comes before its first.
      const bytes = sizeNow() >= marked ? sizeNow() - marked + 1 : Infinity;
      return shown(readTail(file, Math.min(bytes, count * LONGEST_LINE)), count);
    },
    hide(secrets) {
      const added = secrets.filter(({ length }) => length >= SHORTEST_HIDDEN).flatMap(spellingsOf);
      hidden = [...new Set([...hidden, ...added])].toSorted((a, b) => b.length - a.length);
      heldBack = undefined;
      if (hidden.length) for (const each of [older, file]) attempt(() => wipe(each, hidden));
    },
    holdBack: (reason, reading) => void (heldBack = { reason, attempt: reading }),
    settled: async () => heldBack?.attempt,
    clear() {
      for (const each of [older, file]) attempt(() => fs.truncateSync(each));
      marked = 0;
    },
    close,
  };
}
