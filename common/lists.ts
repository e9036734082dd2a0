// Small work on lists.
import { t } from './i18n.ts';

/** The items that are there, of a list of `condition && item`. They are checked against the type that is asked for. */
export const compact = <T>(items: (NoInfer<T> | false | '' | null | undefined)[]): T[] =>
  items.filter((item): item is T => Boolean(item));

/** The first of them, and then how many more there are. */
export const firstFew = (texts: string[], most: number): string[] =>
  texts.length > most ? [...texts.slice(0, most), t('{count} more…', { count: texts.length - most })] : texts;
