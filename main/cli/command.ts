// What a subcommand is, and its ways to print and to wait.
import { t } from '../../common/i18n.ts';
import { sleep } from '../../common/tasks.ts';
import type { Call, Snapshot } from '../app.ts';

export class UsageError extends Error {}

export const misuse = (usage: string): UsageError => new UsageError(t('Usage: clawtray {usage}', { usage }));

export interface Invocation {
  call: Call;
  words: string[];
  flags: Record<string, string | boolean | undefined>;
}

export interface CliCommand {
  usage: string;
  about(): string;
  flags?: Record<string, 'boolean' | 'string'>;
  /** The least and the most words it takes. */
  words?: [number, number];
  /** Said in place of Node’s own error, which repeats a word that may be a secret. */
  unknownFlag?(): string;
  /** Resolves to the exit code; nothing means 0. */
  run(invocation: Invocation): Promise<number | void>;
}

export const print = (...lines: string[]): void =>
  void process.stdout.write(lines.map((line) => `${line}\n`).join(''));
export const say = (line: string): void => void process.stderr.write(`${line}\n`);
export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));
export const indented = (lines: string[]): string[] => lines.map((line) => `    ${line}`);

interface ListFormat<Row> {
  asJson(row: Row): object;
  asLines(row: Row): string[];
  whenEmpty: string;
}

/** Gives the exit code. `problems` say why rows may be missing: such a list is never called empty. */
export function printList<Row>(
  rows: Row[],
  problems: string[],
  { asJson, asLines, whenEmpty }: ListFormat<Row>,
  flags: Invocation['flags'],
): number {
  if (flags.json) printJson(rows.map(asJson));
  else if (rows.length || problems.length) print(...rows.flatMap(asLines));
  else print(whenEmpty);
  problems.forEach((problem) => say(problem));
  return problems.length ? 1 : 0;
}

/** Reads the snapshot until `outcome` gives something. */
export async function follow<T>(
  call: Call,
  outcome: (snapshot: Snapshot) => Promise<T | undefined> | T | undefined,
): Promise<T> {
  for (;;) {
    const result = await outcome(await call('snapshot', {}));
    if (result !== undefined) return result;
    await sleep(150);
  }
}

/** A way to report progress that says nothing twice in a row. */
export function progress(): (line: string | null | undefined) => void {
  let last: string | undefined;
  return (line) => {
    if (!line || line === last) return;
    last = line;
    say(line);
  };
}

/** Waits for `work`, reporting what `stage` reads from the snapshot meanwhile. */
export async function withProgress<T>(
  call: Call,
  work: Promise<T>,
  stage: (snapshot: Snapshot) => string | null | undefined,
): Promise<T> {
  const report = progress();
  let done: true | undefined;
  const watching = follow(call, (snapshot) => {
    report(stage(snapshot));
    return done;
  }).catch(() => {});
  return work.finally(() => {
    done = true;
    return watching;
  });
}
