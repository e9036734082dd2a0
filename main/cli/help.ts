// The help of one command, and the list of them all.
import { t } from '../../common/i18n.ts';
import { help, type CliCommand, type Commands, type Completion } from './command.ts';
import { columns, print } from './output.ts';
import { locate } from './parse.ts';
import { flagSyntax, subcommandsOf, usagesOf, type Located } from './usage.ts';

export interface CommandGroup {
  title(): string;
  commands: Commands;
}

type Row = [name: string, text: string];

const section = (title: string, lines: string[]): string[] =>
  lines.length ? ['', title, ...lines.map((line) => `  ${line}`)] : [];

const rowsOf = (commands: Commands = {}): Row[] =>
  Object.entries(commands).map(([name, { about }]) => [name, about()]);

const exampleLines = (examples: string[]): string[] =>
  // One that pipes something in names the program itself.
  examples.map((example) => (example.includes('clawtray ') ? example : `clawtray ${example}`));

export function helpOf(at: Located): string[] {
  const { about, details, args = [], flags = {}, subcommands, examples } = at.command;
  const flagRows = Object.entries(flags).map((flag): Row => [flagSyntax(flag), flag[1].about()]);
  return [
    about(),
    ...(details ? ['', ...details()] : []),
    '',
    ...usagesOf(at),
    ...section(t('Subcommands:'), columns(rowsOf(subcommands))),
    ...section(t('Arguments:'), columns(args.map((arg) => [arg.name, arg.about()]))),
    ...section(t('Flags:'), columns([...flagRows, ['-h, --help', help.about()]])),
    ...section(t('Examples:'), exampleLines(examples)),
  ];
}

export function overview(root: CliCommand, groups: CommandGroup[]): string[] {
  const lines = columns(groups.flatMap(({ commands }) => rowsOf(commands)));
  return [
    root.about(),
    ...section(t('Usage:'), ['clawtray COMMAND [FLAGS]', 'clawtray --version']),
    ...groups.flatMap(({ title, commands }) =>
      section(title(), lines.splice(0, Object.keys(commands).length)),
    ),
    '',
    t('New here? Start with “clawtray run”, and then try “clawtray status” in another terminal.'),
    t('Exit codes: 0 success, 1 failed or refused, 2 wrong usage, 3 Clawtray is not running.'),
  ];
}

const topicsUnder = (at: Located): Completion[] =>
  subcommandsOf(at).map((child) => ({
    word: child.path.at(-1)!,
    about: child.command.about(),
    next: child.command.subcommands && topicsUnder(child),
  }));

export const helpCommand = (groups: () => CommandGroup[]): CliCommand => ({
  about: () => t('Show a command’s flags and examples, as --help does'),
  examples: ['help logs', 'help secrets migrate'],
  args: [
    {
      name: 'COMMAND',
      about: () => t('A command, and its subcommand if it has one'),
      optional: true,
      many: true,
      offers: (root) => topicsUnder({ path: [], command: root }),
    },
  ],
  async run({ root, words }) {
    print(
      ...(words.length ? helpOf(locate({ path: [], command: root }, words)[0]) : overview(root, groups())),
    );
  },
});
