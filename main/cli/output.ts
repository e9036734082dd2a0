// Results go to standard output, and everything else to standard error. Either ends the line of progress.
import type { Invocation } from './command.ts';
import { hideProgress } from './progress.ts';

function write(stream: NodeJS.WriteStream, lines: string[]): void {
  hideProgress();
  stream.write(lines.map((line) => `${line}\n`).join(''));
}

export const print = (...lines: string[]): void => write(process.stdout, lines);
export const say = (line: string): void => write(process.stderr, [line]);
export const indented = (lines: string[]): string[] => lines.map((line) => `    ${line}`);

/** What JSON leaves as it is, and a terminal or a reader of lines would act on. */
const UNSAFE_IN_JSON = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

export const jsonText = (value: unknown, indent?: number, toEscape = UNSAFE_IN_JSON): string =>
  JSON.stringify(value, null, indent).replace(
    toEscape,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const printJson = (value: unknown): void => print(jsonText(value, 2));

/** Rows of a name and its text, with the texts in line. */
export function columns(rows: [name: string, text: string][]): string[] {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `${name.padEnd(width)}  ${text}`.trimEnd());
}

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
