// How many lines a text takes in a notification, which wraps at spaces and cuts what is left over.

/** Widths in em, of DejaVu Sans, the widest of the usual fonts. The first that fits counts. */
const WIDTHS: [RegExp, number][] = [
  [/[ !'(),\-./:;I[\\\]fijlrt|]/, 0.37],
  [/[%@MWm]/, 1],
  [/[#&+<=>A-Z^w~]/, 0.78],
  [/[ -~]/, 0.63],
  [/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u3000-\u303f\uff00-\uffef]/u, 1],
  [/[\u00a0-\u06ff\u2010-\u2027]/, 0.85],
  // Ligatures of whole phrases, the long dashes, and ancient scripts.
  [/[\ufdf0-\ufdff\u2e3a\u2e3b\u{10000}-\u{1efff}]/u, 10],
];

const emOf = (character: string): number => WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 1.5;

/** A word with the spaces after it. A line may also break around each Chinese character. */
const WORD = /\p{sc=Han}|[^ \p{sc=Han}]+ *| +/gu;

/** `lineEm` is the width of a line. GNOME's is 29 em. */
export function lineCount(text: string, lineEm = 28): number {
  let lines = 0;
  for (const paragraph of text.split('\n')) {
    let used = 0;
    lines++;
    for (const word of paragraph.match(WORD) ?? []) {
      const width = [...word].reduce((sum, character) => sum + emOf(character), 0);
      if (used && used + width > lineEm) [lines, used] = [lines + 1, 0];
      for (used += width; used > lineEm; used -= lineEm) lines++;
    }
  }
  return lines;
}
