// Words for a name that was mistyped.
import leven from 'leven';
import { t } from '../../common/i18n.ts';

const bare = (name: string): string => name.toLowerCase().replace(/[-_.]/g, '');
const letters = (name: string): string => [...name].toSorted().join('');

/** In slips of the hand. Letters in the wrong order count as one, and so does a name that is cut short. */
function distance(typed: string, name: string): number {
  if (typed === name) return 0;
  if (letters(typed) === letters(name)) return 0.5;
  return name.startsWith(typed) || (typed.length > 3 && name.includes(typed)) ? 1 : leven(typed, name);
}

/** The nearest of `names`, or several that are as near. One with a space in it goes by its last word. */
export function nearest(typed: string, names: string[]): string[] {
  const word = bare(typed);
  const distances = names.map((name) => distance(word, bare(name.split(' ').at(-1)!)));
  const best = Math.min(...distances, Math.max(1, Math.floor(word.length / 3)));
  return word ? names.filter((_name, at) => distances[at] === best).slice(0, 3) : [];
}

/** Nothing if no name is near. */
export function didYouMean(typed: string, names: string[], prefix = ''): string | undefined {
  const found = nearest(typed, names).map((name) => `“${prefix}${name}”`);
  if (!found.length) return undefined;
  return t('Did you mean {names}?', { names: found.join(` ${t('or')} `) });
}

/** Whether an error may repeat it. A token or a password that was pasted in the wrong place is no plain word. */
export const isPlainWord = (typed: string): boolean => /^-{0,2}[A-Za-z][a-z-]{0,15}$/.test(typed);
