// A command's place in the table, and the line that shows how to call it.
import { t } from '../../common/i18n.ts';
import type { Argument, CliCommand, Flag } from './command.ts';

export interface Located {
  /** The words after `clawtray` that name it. */
  path: string[];
  command: CliCommand;
}

export const nameOfCommand = ({ path }: Located): string => ['clawtray', ...path].join(' ');

export const subcommandsOf = ({ path, command: { subcommands = {} } }: Located): Located[] =>
  Object.entries(subcommands).map(([name, command]) => ({ path: [...path, name], command }));

export const flagSyntax = ([name, { value }]: [string, Flag]): string =>
  value ? `--${name} ${value}` : `--${name}`;

function argumentSyntax({ name, optional, many }: Argument): string {
  const text = many ? `${name}…` : name;
  return optional ? `[${text}]` : text;
}

function syntaxOf(at: Located): string {
  const { args = [], flags = {}, syntax } = at.command;
  if (syntax) return `${nameOfCommand(at)} ${syntax}`;
  const flagWords = Object.entries(flags).map((flag) => `[${flagSyntax(flag)}]`);
  return [nameOfCommand(at), ...args.map(argumentSyntax), ...flagWords].join(' ');
}

/** A heading, and a line for the command and for each of its subcommands. */
export const usagesOf = (at: Located): string[] => [
  t('Usage:'),
  ...[at, ...subcommandsOf(at)].flatMap((one) => (one.command.run ? `  ${syntaxOf(one)}` : [])),
];
