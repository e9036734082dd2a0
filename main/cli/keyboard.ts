// Where a person's typing comes from.
import { fstatSync, openSync } from 'node:fs';
import { ReadStream } from 'node:tty';

function isRedirected(): boolean {
  try {
    return !fstatSync(0).isCharacterDevice();
  } catch {
    return false;
  }
}

/**
 * A Windows package's command is a GUI program. It joins the console for its output and gets no standard input
 * from it, so it opens the console's own.
 */
function windowsConsole(): ReadStream | undefined {
  if (process.platform !== 'win32' || !process.versions.electron || isRedirected()) return undefined;
  try {
    return new ReadStream(openSync('\\\\.\\CONIN$', 'r+'));
  } catch {
    return undefined;
  }
}

let found: ReadStream | undefined;

/** Nothing when the input is piped, or there is no terminal. */
export const keyboard = (): ReadStream | undefined =>
  (found ??= process.stdin.isTTY ? process.stdin : windowsConsole());
