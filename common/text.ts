// Makes a stranger's text safe to show, and other small work on text.

/** Control, format (direction, zero-width), separator and blank-looking characters. */
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]|(?! )\p{Zs}/gu;
/** Joiners and selectors that belong to an emoji hide nothing. */
const EMOJI_GLUE = /^\p{Extended_Pictographic}[\ufe0f\p{Emoji_Modifier}]?$/u;

/** A stranger's text on one line, with everything that could disguise it spelled out. */
export function visible(text: string): string {
  return text.replace(HIDDEN, (char, at: number) => {
    if (char === '\n') return '⏎';
    if (char === '\u200d' || char === '\ufe0f') {
      const before = Array.from(text.slice(Math.max(0, at - 4), at));
      if ([1, 2].some((count) => EMOJI_GLUE.test(before.slice(-count).join('')))) return char;
    }
    return `⟨U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}⟩`;
  });
}

/** Like `visible`, keeping line breaks. */
export const visibleLines = (text: string): string => text.split('\n').map(visible).join('\n');

export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Another program's words on one line. Secrets are masked first, since a cut one would not be recognised. */
export const safeLine = (text: string, redact: (text: string) => string, length: number): string =>
  clip(visible(redact(text)), length);

/** A name that a stranger chose, safe and short enough for a title. */
export const nameOf = (text: string): string => clip(visible(clip(text, 200)), 60);

/** Those of the names that are given, as a list. */
export const namesOf = (...names: (string | null | undefined)[]): string =>
  names.flatMap((name) => (name ? nameOf(name) : [])).join(', ');

/** One word of a POSIX shell script, whatever it holds. */
export const shellWord = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;
