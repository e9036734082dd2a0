// The person's terminal. A Windows package's command is a GUI program that has joined the console: it gets no
// standard input from it, and an output that Node does not know for a terminal. So it opens the console's own.
import { fstatSync, openSync } from 'node:fs';
import { ReadStream, WriteStream, isatty } from 'node:tty';
import { attempt } from '../../common/errors.ts';

const isRedirected = (descriptor: number): boolean =>
  attempt(() => !fstatSync(descriptor).isCharacterDevice()) ?? false;

function inPlaceOf<T>(descriptor: number, device: string, Stream: new (opened: number) => T): T | undefined {
  if (process.platform !== 'win32' || !process.versions.electron) return undefined;
  if (isatty(descriptor) || isRedirected(descriptor)) return undefined;
  // It fails when there is no console.
  return attempt(() => new Stream(openSync(`\\\\.\\${device}`, 'r+')));
}

let found: ReadStream | undefined;

/** Nothing when the input is piped, or there is no terminal. */
export const keyboard = (): ReadStream | undefined =>
  (found ??= process.stdin.isTTY ? process.stdin : inPlaceOf(0, 'CONIN$', ReadStream));

/** Otherwise UTF-8 would be shown in the console's code page, which garbles Chinese and QR codes. */
export function joinConsole(): void {
  for (const [index, name] of ['stdout', 'stderr'].entries()) {
    const value = inPlaceOf(index + 1, 'CONOUT$', WriteStream);
    if (value) Object.defineProperty(process, name, { value, configurable: true });
  }
}
