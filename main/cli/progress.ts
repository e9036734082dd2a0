// One line that says what a slow command is doing. It is drawn only on a terminal, and leaves nothing behind.
import { visible } from '../../common/text.ts';
import type { Call, Snapshot } from '../app.ts';
import { follow } from './command.ts';

/** A command that ends sooner shows nothing. */
const QUIET_MS = 400;
const FRAME_MS = 120;
const FRAMES = '|/-\\';
const ERASE_LINE = '\r\x1b[K';

/** A line that wrapped could not be erased. */
const unwrapped = (line: string): string => `\x1b[?7l${line}\x1b[?7h`;

/** With its output in a pipe, the screen may belong to a pager. */
const isTerminal = (): boolean => process.stdout.isTTY && process.stderr.isTTY && process.env.TERM !== 'dumb';

let shown: { text: string; since: number; timer: NodeJS.Timeout; frames: number } | undefined;

function draw(): void {
  if (!shown || !isTerminal()) return;
  const seconds = Math.floor((Date.now() - shown.since) / 1000);
  const line = `${FRAMES[shown.frames++ % FRAMES.length]} ${visible(shown.text)}`;
  process.stderr.write(ERASE_LINE + unwrapped(seconds ? `${line} ${seconds}s` : line));
  shown.timer = setTimeout(draw, FRAME_MS).unref();
}

/** It stays until it is replaced or hidden, or something is printed. */
export function showProgress(text: string): void {
  if (shown) shown.text = text;
  else shown = { text, since: Date.now(), timer: setTimeout(draw, QUIET_MS).unref(), frames: 0 };
}

export function hideProgress(): void {
  clearTimeout(shown?.timer);
  if (shown?.frames) process.stderr.write(ERASE_LINE);
  shown = undefined;
}

/** Waits for `work`, showing the stage that `stageOf` reads from the snapshot, and `text` until there is one. */
export async function withStages<T>(
  call: Call,
  text: string,
  work: Promise<T>,
  stageOf: (snapshot: Snapshot) => string | null | undefined,
): Promise<T> {
  if (!isTerminal()) return work;
  showProgress(text);
  let done: true | undefined;
  const watching = follow(call, (snapshot) => {
    const stage = stageOf(snapshot);
    if (stage && !done) showProgress(stage);
    return done;
  }).catch(() => {});
  return work.finally(() => {
    done = true;
    return watching;
  });
}
