// Runs short commands, with limits on their time and output.
import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { stripVTControlCharacters } from 'node:util';
import { attempt, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { clip } from '../../common/text.ts';
import { withoutDescriptors } from '../../native/processes/descriptors.ts';
import type { Launch } from '../../native/processes/types.ts';
import { taskkill } from '../../native/processes/windows.ts';
import { MB } from './files.ts';

export interface RunOptions {
  input?: string;
  /** Leaves stdin open, for a dialogue through `onSpawn`. */
  interactive?: boolean;
  /** Nobody waits for it, so it leaves the CPU to others. */
  inBackground?: boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
  onSpawn?(child: ChildProcessWithoutNullStreams): void;
  onOutput?(text: string): void;
}

export interface Finished {
  code: number | null;
  stdout: string;
  stderr: string;
}

const OUTPUT_LIMIT = 16 * MB;

function endOnWindows(child: ChildProcessWithoutNullStreams): void {
  // Once it has exited, its pid may be another's.
  if (child.exitCode !== null || !child.pid) return;
  const { command, args } = taskkill(child.pid);
  execFile(command, args, { windowsHide: true, timeout: 5000 }, () => child.kill());
}

/** Runs a short command to its end. On a timeout or an abort it goes, with whatever it started. */
export function run(launch: Launch, options: RunOptions = {}): Promise<Finished> {
  const { command, env, cwd } = launch;
  const { timeoutMs = 120_000, signal } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const posix = process.platform !== 'win32';
    const actual = withoutDescriptors(launch);
    const child = spawn(actual.command, actual.args, { env, cwd, detached: posix, windowsHide: true });
    const output = { stdout: '', stderr: '' };
    let failure: Error | undefined;
    const end = (error: Error): void => {
      if (failure) return;
      failure = error;
      // It may have ended by itself.
      attempt(() => (posix ? process.kill(-child.pid!, 'SIGKILL') : endOnWindows(child)));
      // A descendant that left the group could hold the pipes open for ever.
      child.stdout.destroy();
      child.stderr.destroy();
    };
    const abort = (): void => end(new Error(t('Cancelled.')));
    const timer = setTimeout(() => {
      const text = t('{command} did not finish within {seconds} seconds.', {
        command,
        seconds: timeoutMs / 1000,
      });
      end(Object.assign(new Error(text), { code: 'ETIMEDOUT' }));
    }, timeoutMs);
    signal?.addEventListener('abort', abort);
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        output[name] += text;
        if (output[name].length > OUTPUT_LIMIT)
          end(new Error(t('{command} printed more output than Clawtray can read.', { command })));
        else options.onOutput?.(text);
      });
    }
    child.on('error', (error) => {
      failure ??= new Error(t('{command} could not be run: {cause}', { command, cause: messageOf(error) }));
    });
    child.on('close', (code) => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      if (failure) reject(failure);
      else resolve({ code, ...output });
    });
    child.stdin.on('error', () => {});
    if (!options.interactive) child.stdin.end(options.input);
    if (!child.pid) return;
    // It may have ended, or be lower already.
    if (options.inBackground)
      attempt(() => setPriority(child.pid!, constants.priority.PRIORITY_BELOW_NORMAL));
    options.onSpawn?.(child);
  });
}

/** The output of a command that succeeded; otherwise an error in the command's own last words. */
export function succeeded({ code, stdout, stderr }: Finished): string {
  if (code === 0) return stdout;
  const words = clip(lastLines(stderr.trim() || stdout, 6).join(' '), 600);
  throw new Error(words || t('The program exited with code {code}.', { code: code ?? '?' }));
}

export const lastLines = (text: string, count: number): string[] =>
  stripVTControlCharacters(text)
    .split(/\r?\n/)
    .filter((line) => line.trim())
    .slice(-count);
