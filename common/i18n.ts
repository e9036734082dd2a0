// Translation. The English sentence is the key.

export type Language = 'en' | 'zh-CN';

let words: Record<string, string> = {};

/** A catalogue maps each English sentence to its translation; `{}` is English. */
export function useCatalogue(catalogue: Record<string, string>): void {
  words = catalogue;
}

/** Text for a person. `english` must be a literal, so that the catalogue test can find it. */
export function t(english: string, values: Record<string, string | number> = {}): string {
  const sentence = Object.hasOwn(words, english) ? words[english]! : english;
  return sentence.replace(/\{(\w+)\}/g, (slot, name: string) => String(values[name] ?? slot));
}
