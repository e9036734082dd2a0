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
  return sentence.split(/(\{\w+\})/).reduce((text, part, at) => {
    // Only the sentence's own spaces are dropped, never a value's.
    if (at % 2 === 0) return text + (isChinese(text.at(-1), part[1]) ? part.replace(/^ /, '') : part);
    const value = String(values[part.slice(1, -1)] ?? part);
    const isOwnSpace = sentence.includes(` ${part}`) && isChinese(text.at(-2), value[0]);
    return (isOwnSpace ? text.replace(/ $/, '') : text) + value;
  }, '');
}

/** Chinese has a space beside a Latin word, and none between its own characters. */
const isChinese = (...chars: (string | undefined)[]): boolean =>
  chars.every((char) => /[\u3001-\u9fff\uff01-\uff5e]/.test(char ?? ''));

/** Those of the sentences that apply, as one text. */
export const paragraph = (...sentences: (string | false | 0 | null | undefined)[]): string =>
  sentences.reduce<string>(
    (text, next) => (next ? text + (/(^|[。！？])$/.test(text) ? '' : ' ') + next : text),
    '',
  );

/** Such as “Gateway: Running”. */
export const labelled = (label: string, text: string): string => t('{label}: {text}', { label, text });

/** A heading and its explanation, where there is only one line for both. */
export const titled = (title: string, text: string): string => t('{title}. {text}', { title, text });
