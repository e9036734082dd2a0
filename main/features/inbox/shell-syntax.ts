// Our own reading of a command line. The gateway's analysis passes `ls &` and `A=b ls`, and an older
// gateway sends little or none. A request does not name its shell, so it must be plain in each.
import { split } from 'shlex';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { programRisks } from './program-risks.ts';

/** A far shorter command goes to review anyway, and each is read again whenever the list changes. */
const LONGEST_READ = 2000;

const POSIX_QUOTING = /\\[^]|'[^']*'|"(?:[^"\\]|\\[^])*"/g;
/** In PowerShell a backslash escapes nothing, and curly quotes are quotes. */
const POWERSHELL_QUOTING = /['‘-‛][^'‘-‛]*['‘-‛]|["“-„][^"“-„]*["“-„]/g;
const POSIX_EXPANSION = /\\[^]|(`|\$[\p{L}\d_{([@*#?$!-])|[^]/gu;
const POWERSHELL_EXPANSION = /(`|\$[\p{L}\d_{(?$^:])|[^]/gu;

/** The line with whatever quoting makes literal blanked out, and every other character in its place. */
function syntaxOf(line: string, quoting: RegExp, expansion: RegExp): string {
  const blank = (literal: string): string => '_'.repeat(literal.length);
  return line.replace(quoting, (part) =>
    /^["“-„]/.test(part) ? part.replace(expansion, (literal, live) => live ?? blank(literal)) : blank(part),
  );
}

const SYNTAX: [RegExp, () => string][] = [
  [/[;|\n\r]|(?<![<>])&(?!>)/, () => t('It runs several commands, or one in the background.')],
  [/[`(]/, () => t('It has one command nested inside another.')],
  [/[<>](?!\()/, () => t('It redirects input or output, and may write to a file.')],
  [/\$(?!\()|[*?[{]/, () => t('It has variables or wildcards, so what runs can differ from what is shown.')],
  [/(^|\s)#/, () => t('It has a comment, which does not run.')],
];

/** The words of a line; nothing if its quotes are not closed. */
export const wordsOf = (line: string): string[] | undefined =>
  line.length > LONGEST_READ ? undefined : attempt(() => split(line));

/** Each simple command in the line, as it is written. */
const simpleCommands = (line: string, syntax: string): string[] =>
  Array.from(syntax.matchAll(/(?:[<>]&|&>|[^;|&\n\r()`])+/g), ({ 0: found, index }) =>
    line.slice(index, index + found.length),
  );

/** The words of each simple command in the line, as sh would take it. */
export const commandsIn = (line: string): string[][] =>
  line.length > LONGEST_READ
    ? []
    : simpleCommands(line, syntaxOf(line, POSIX_QUOTING, POSIX_EXPANSION)).map((text) => wordsOf(text) ?? []);

/** Why a command line is more than one plain, harmless command. */
export function shellRisks(line: string): string[] {
  const unreadable = t('Clawtray cannot tell how a shell would run this command.');
  if (line.length > LONGEST_READ) return [t('This request is too long to show in full on a notification.')];
  if (!wordsOf(line)?.length) return [unreadable];
  const posix = syntaxOf(line, POSIX_QUOTING, POSIX_EXPANSION);
  const powerShell = syntaxOf(line, POWERSHELL_QUOTING, POWERSHELL_EXPANSION);
  const risksIn = (syntax: string): string[] =>
    SYNTAX.flatMap(([pattern, reason]) => (pattern.test(syntax) ? reason() : []));
  const risks = risksIn(posix);
  const oddStart = !/^\s*[\w.~/\\]/.test(posix);
  const stray = /['"“-„‘-‛]/.test(powerShell) || /[)}]|\s==?~?\s*$/.test(posix);
  if (!risks.length && (oddStart || stray || risksIn(powerShell).length)) risks.push(unreadable);
  // On Windows a backslash parts folders; elsewhere it can disguise a name.
  const commands = simpleCommands(line, posix).flatMap((text) =>
    text.includes('\\') ? [text, text.replaceAll('\\', '/')] : text,
  );
  return [...new Set([...risks, ...commands.flatMap((text) => programRisks(wordsOf(text) ?? []))])];
}
