// Hears of each commit to a database, by file events where they come and by looking often where they do not.
import { basename, dirname } from 'node:path';
import { observable, type Watched } from '../../../common/observable.ts';
import { createTimer } from '../../../common/tasks.ts';
import { isFile } from '../../base/files.ts';
import { watchFolder } from '../../base/watch-folder.ts';
import type { Log } from './log.ts';

export interface Commits {
  /** Whether something writes to the database and we hear it. A gateway renews a lease there every 30 s. */
  isLive: Watched<boolean>;
  /** Catches up at once. */
  look(): void;
  stop(): void;
}

/** The events of one transaction are one look. */
const SETTLE_MS = 5;
/** Looks after that while a transaction is still open. One that is rolled back leaves its frames for good. */
const WHILE_WRITING_MS = [10, 20, 40, 80, 160, 320, 640, 1280];
const SAFETY_MS = 45_000;
const WITHOUT_EVENTS_MS = 500;
const SILENCE_MS = 80_000;

export function followCommits(
  file: string,
  log: Log,
  committed: (pages: ReturnType<Log['advance']>) => void,
): Commits {
  const logFile = `${file}-wal`;
  const isLive = observable(isFile(logFile));
  let committedAt = performance.now();
  // Windows may hold back the event for a file that stays open until its cache is flushed.
  let eventsCome = process.platform !== 'win32';
  let isDue = false;
  let waits = 0;

  /** Gives whether anything was committed. */
  function look(): boolean {
    isDue = false;
    const pages = log.advance();
    const isNews = pages === 'any' || pages.size > 0;
    if (isNews) committedAt = performance.now();
    isLive.set(isFile(logFile) && performance.now() - committedAt < SILENCE_MS);
    const wait = log.isWriting() ? WHILE_WRITING_MS[waits++] : undefined;
    if (wait !== undefined) soon.set(wait);
    safety.set(eventsCome && watcher.works() ? SAFETY_MS : WITHOUT_EVENTS_MS);
    if (isNews) committed(pages);
    return isNews;
  }

  function heard(): void {
    if (isDue) return;
    [isDue, waits] = [true, 0];
    soon.set(SETTLE_MS);
  }

  const soon = createTimer(() => {
    if (look() && process.platform !== 'win32') eventsCome = true;
  });
  const safety = createTimer(() => {
    watcher.renew();
    if (isDue || !look()) return;
    eventsCome = false;
    safety.set(WITHOUT_EVENTS_MS);
  });
  const watcher = watchFolder(dirname(file), heard, basename(logFile));
  log.advance();
  safety.set(WITHOUT_EVENTS_MS);

  return {
    isLive,
    look: () => void look(),
    stop() {
      watcher.close();
      soon.dispose();
      safety.dispose();
    },
  };
}
