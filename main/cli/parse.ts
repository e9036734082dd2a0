// Reads a command line against the command table. Node splits it into tokens, and every refusal is worded here.
import { parseArgs } from 'node:util';
import { paragraph, t } from '../../common/i18n.ts';
import { compact } from '../../common/lists.ts';
import { UsageError, type CliCommand, type Invocation } from './command.ts';
import { didYouMean, isPlainWord } from './suggest.ts';
import { nameOfCommand, subcommandsOf, usagesOf, type Located } from './usage.ts';

export interface Parsed extends Located, Pick<Invocation, 'words' | 'flags'> {
  wantsHelp: boolean;
}

interface TypedFlag {
  /** With its dashes, and without its value. */
  typed: string;
  value: string | undefined;
  /** The value came after `=`. */
  isInline: boolean;
}

const isHelp = (word: string | undefined): boolean => word === '--help' || word === '-h';
const isNegativeNumber = (word: string): boolean => /^-[\d.]+$/.test(word);

const mayRepeat = ({ secretAdvice }: CliCommand, typed: string): boolean =>
  !secretAdvice && isPlainWord(typed);

function refusal(at: Located, ...sentences: (string | undefined)[]): UsageError {
  const lines = compact<string>([
    paragraph(...sentences),
    at.command.secretAdvice?.(),
    ...(at.path.length ? usagesOf(at) : []),
    t('For more, run “{command} --help”.', { command: nameOfCommand(at) }),
  ]);
  return new UsageError(lines.join('\n'));
}

function unknownCommand(at: Located, typed: string): UsageError {
  // “revoke” finds “access revoke”.
  const names = subcommandsOf(at)
    .flatMap((child) => [child, ...subcommandsOf(child)])
    .map(({ path }) => path.join(' '));
  const own = subcommandsOf(at).map(({ path }) => path.join(' '));
  const suggestion =
    didYouMean(typed, at.path.length ? own : [...own, '--version'], 'clawtray ') ??
    didYouMean(typed, names, 'clawtray ');
  if (!at.path.length && typed.startsWith('-') && !suggestion)
    return refusal(at, t('Put the command first and its flags after it, as in “clawtray status --json”.'));
  const what = mayRepeat(at.command, typed)
    ? t('Unknown command “{name}”.', { name: [...at.path, typed].join(' ') })
    : t('Unknown command.');
  return refusal(at, what, suggestion);
}

/** Follows `words` down the table for as long as there are subcommands, and returns the rest. */
export function locate(at: Located, words: string[]): [Located, string[]] {
  const [word, ...rest] = words;
  if (word === undefined || !at.command.subcommands) return [at, words];
  const child = subcommandsOf(at).find(({ path }) => path.at(-1) === word);
  if (!child) throw unknownCommand(at, word);
  return locate(child, rest);
}

/** A flag may stand before its subcommand, so those of the whole family say which take a value. */
function split(family: Located[], args: string[]): { words: string[]; typedFlags: TypedFlag[] } {
  const options = Object.fromEntries(
    family
      .flatMap(({ command }) => Object.entries(command.flags ?? {}))
      .map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const found = { words: [] as string[], typedFlags: [] as TypedFlag[] };
  for (const [at, token] of tokens.entries()) {
    const arg = args[token.index]!;
    // Node takes “-json” for four short flags.
    if (token.kind === 'option-terminator' || tokens[at - 1]?.index === token.index) continue;
    if (token.kind === 'positional' || isNegativeNumber(arg)) found.words.push(arg);
    else
      found.typedFlags.push({ typed: arg.split('=')[0]!, value: token.value, isInline: arg.includes('=') });
  }
  return found;
}

const flagNamesOf = ({ command }: Located): string[] =>
  Object.keys(command.flags ?? {}).map((name) => `--${name}`);

function unknownFlag(at: Located, family: Located[], flag: string): UsageError {
  const command = nameOfCommand(at);
  const owners = family.filter((other) => flagNamesOf(other).includes(flag)).map(nameOfCommand);
  if (owners.length)
    return refusal(
      at,
      t('“{command}” does not take {flag}.', { command, flag }),
      t('That flag is for: {commands}.', { commands: owners.join(', ') }),
    );
  const what = mayRepeat(at.command, flag)
    ? t('“{command}” does not take {flag}.', { command, flag })
    : t('“{command}” was given a flag that it does not know.', { command });
  return refusal(at, what, didYouMean(flag, [...flagNamesOf(at), '--help']));
}

function valueOf(at: Located, { typed: flag, value, isInline }: TypedFlag): string | true {
  const { value: name, mayBeEmpty } = at.command.flags![flag.slice(2)]!;
  if (!name) {
    if (isInline) throw refusal(at, t('{flag} is a switch, and takes no value.', { flag }));
    return true;
  }
  const missing = t('{flag} needs a value: {flag} {name}.', { flag, name });
  if (value === undefined || (value === '' && !mayBeEmpty)) throw refusal(at, missing);
  if (!isInline && /^-./.test(value) && !isNegativeNumber(value))
    throw refusal(at, missing, t('If the value starts with a dash, write {flag}={name}.', { flag, name }));
  return value;
}

function checkWords(at: Located, words: string[]): void {
  const { args = [], run } = at.command;
  const command = nameOfCommand(at);
  if (!run) throw refusal(at, t('“{command}” needs a subcommand.', { command }));
  if (words.length > args.length && !args.at(-1)?.many)
    throw refusal(at, t('“{command}” was given too many arguments.', { command }));
  for (const [index, { name, about, optional, choices }] of args.entries()) {
    const word = words[index];
    if (word === undefined && !optional)
      throw refusal(at, `${t('“{command}” needs another argument:', { command })}\n  ${name}  ${about()}`);
    if (word !== undefined && choices && !choices.includes(word))
      throw refusal(
        at,
        t('{name} must be one of: {choices}.', { name, choices: choices.join(', ') }),
        didYouMean(word, choices),
      );
  }
}

/** `name` is the first word after `clawtray`. Throws a `UsageError`. */
export function parse(root: CliCommand, name: string, args: string[]): Parsed {
  const [top] = locate({ path: [], command: root }, [isHelp(name) ? 'help' : name]);
  const family = [top, ...subcommandsOf(top)];
  const { words: typedWords, typedFlags } = split(family, args);
  const [at, words] = locate(top, typedWords);
  const parsed: Parsed = { ...at, words, flags: {}, wantsHelp: false };
  if (typedFlags.some(({ typed, value, isInline }) => isHelp(typed) || (!isInline && isHelp(value))))
    return { ...parsed, wantsHelp: true };
  for (const flag of typedFlags) {
    if (!flagNamesOf(at).includes(flag.typed)) throw unknownFlag(at, family, flag.typed);
    parsed.flags[flag.typed.slice(2)] = valueOf(at, flag);
  }
  checkWords(at, words);
  return parsed;
}
