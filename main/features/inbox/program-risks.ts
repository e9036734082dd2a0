// What a program and its arguments do that deserves a second look.
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { gitRisk } from './git-risks.ts';
import {
  DESTRUCTIVE,
  DESTRUCTIVE_WORD,
  DROPS,
  ELEVATORS,
  GUARDED_PLACES,
  INLINE_CODE,
  ONLY_LOOKS,
  PRIVATE_KEY,
  READERS,
  RUNNING_WORD,
  RUNS_ANOTHER,
  TEXT_OPTION,
  type Rule,
} from './program-rules.ts';

/** How far into a command another program's name is looked for. */
const DEEPEST_CARRIED = 12;
const SHELL_SYNTAX = /\$\(|`|;\s*\S+ |; \S|&&|\|\||\s\|\s/;

const programOf = (word = ''): string =>
  word
    .replace(/^.*\//s, '')
    .toLowerCase()
    .replace(/\.(exe|com|cmd|bat)$/, '');

/** A space within one word must not make a message look like options. */
const unbroken = (word: string): string => word.replace(/\s/g, '_');

function fits(rules: Rule[], [first, ...args]: string[]): boolean {
  const program = programOf(first);
  const line = ` ${args.map((word) => `${unbroken(word)} `).join('')}`;
  return rules.some(([programs, pattern]) => programs.test(program) && (pattern?.test(line) ?? true));
}

/** The arguments that may mean something to a program without rules of its own. */
function tellingArguments([first, ...args]: string[]): string[] {
  if (READERS.test(programOf(first)) || programOf(first) === 'git') return [];
  // To some programs `-m` is a switch, so one word after it still counts.
  const isText = (word: string, before = ''): boolean =>
    TEXT_OPTION.test(before) && (before !== '-m' || word.includes(' '));
  return args.filter((word, index) => !isText(word, args[index - 1]));
}

const gitRiskOf = ([first, ...args]: string[]): ReturnType<typeof gitRisk> =>
  programOf(first) === 'git' ? gitRisk(args.map(unbroken)) : undefined;

export function destroys(words: string[]): boolean {
  if (fits(DESTRUCTIVE, words) || gitRiskOf(words) === 'destroys') return true;
  const args = tellingArguments(words);
  return (
    args.some((word) => word !== '--rm' && DESTRUCTIVE_WORD.test(word)) ||
    DROPS.test(args.map(unbroken).join(' '))
  );
}

function changesAssistant([first, ...args]: string[]): boolean {
  if (!/^(openclaw|clawtray)(\.mjs|@.*)?$/.test(programOf(first))) return false;
  const subcommands = args.filter((word) => !word.startsWith('-')).slice(0, 2);
  const looks = !subcommands.length || subcommands.some((word) => ONLY_LOOKS.test(word));
  return !looks || args.some((word) => /^--(fix|repair|force|yes|update|generate)/.test(word));
}

/** Whether a command hands on another: as its later words, as `uv run` does, or within one, as `adb shell` does. */
function carries(words: string[]): boolean {
  const args = tellingArguments(words);
  const inLaterWords = args.slice(0, Math.min(DEEPEST_CARRIED, args.length - 1)).some((word, index) => {
    const rest = args.slice(index);
    const dangerous =
      RUNNING_WORD.test(word) || /^(sudo|doas|rm|rimraf|shred|dd|mkfs\S*)$/.test(programOf(word));
    return dangerous || fits(INLINE_CODE, rest) || changesAssistant(rest) || Boolean(gitRiskOf(rest));
  });
  // A sentence starts with a capital, and a command does not.
  const isCommand = (text: string): boolean =>
    /^[a-z/]\S* /.test(text) && /^[ -~]+$/.test(text) && programRisks(text.split(/ +/)).length > 0;
  return inLaterWords || args.some((word) => SHELL_SYNTAX.test(word) || isCommand(word));
}

export function programRisks(words: string[]): string[] {
  const [first, ...args] = words;
  if (first === undefined) return [];
  const name = programOf(first);
  const program = nameOf(name);
  if (/^\w+\+?=/.test(first) || /^(export|declare|typeset|readonly|local|unset|set|setx)$/.test(first))
    return [t('It sets environment variables, which can change what a command does.')];
  // The ellipsis is the gateway's mask, which has a reason of its own.
  if (/[^ -~…]/.test(name)) return [t('The program’s name has letters that look like other letters.')];
  if (ELEVATORS.test(name))
    return [t('“{program}” runs a command as another user, such as root.', { program })];
  if (fits(INLINE_CODE, words)) return [t('“{program}” is passed code to run.', { program })];
  if (fits(RUNS_ANOTHER, words) || gitRiskOf(words) === 'runs')
    return [t('“{program}” runs another command.', { program })];
  if (destroys(words)) return [t('“{program}” deletes, overwrites or stops something.', { program })];
  if (changesAssistant(words)) return [t('It can change the assistant itself, or who may use it.')];
  if (carries(words)) return [t('“{program}” runs another command.', { program })];
  const places = READERS.test(name) ? [PRIVATE_KEY] : GUARDED_PLACES;
  const guarded = args.some((word) => places.some((place) => place.test(word)));
  return guarded ? [t('It touches keys, start-up files or system settings.')] : [];
}
