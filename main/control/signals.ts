// Turns interrupts into the `quit` command.
import { messageOf } from '../../common/errors.ts';
import type { Dispatch } from '../base/commands.ts';

/** Ctrl-C reaches both a launcher and its child, which must not count as asking twice. */
const ECHO_MS = 1000;

/** The first interrupt quits gracefully, and another forces it. A stray error must not take the tray down. */
export function guardProcess(dispatch: Dispatch): void {
  let firstAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      firstAt ??= performance.now();
      void dispatch('quit', { force: performance.now() - firstAt > ECHO_MS }, 'cli');
    });
  }
  // The terminal may be gone.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  process.on('uncaughtException', (error) =>
    process.stderr.write(`Unexpected error: ${error?.stack ?? messageOf(error)}\n`),
  );
}
