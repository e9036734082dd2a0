// Which differences a person means by a path or an id.
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import { idOf } from './changes.ts';
import type { Difference } from './diff.ts';
import type { Masker } from './mask.ts';

/**
 * A name is a change's id, its path as shown, or the path of a section above some. Two places read the
 * same if a key is masked or holds a dot, and then the name is refused.
 */
export function choose(differences: Difference[], names: string[], masker: Masker): Difference[] {
  const shown = differences.map((difference) => ({
    difference,
    id: idOf(difference),
    keys: masker.path(difference.path),
  }));
  const chosen = names.flatMap((name) => {
    const depthIn = (keys: string[]): number =>
      keys.findIndex((_key, at) => keys.slice(0, at + 1).join('.') === name) + 1;
    const exact = shown.filter(({ id, keys }) => id === name || keys.join('.') === name);
    const meant = exact.length
      ? exact
      : shown.filter(({ keys }) => keys.join('.').startsWith(name) && depthIn(keys));
    const sections = new Set(
      meant.map(({ difference, keys }) =>
        JSON.stringify(difference.path.slice(0, depthIn(keys) || undefined)),
      ),
    );
    if (sections.size === 1) return meant;
    const path = clip(visible(name), 200);
    throw new Error(
      sections.size
        ? t(
            '{path} matches more than one change, so nothing was done. Use the ids from “clawtray drift” instead: {ids}',
            { path, ids: clip(meant.map(({ id }) => id).join(' '), 200) },
          )
        : t('There is no change at {path} that can be kept or reverted separately. See “clawtray drift”.', {
            path,
          }),
    );
  });
  return [...new Set(chosen.map(({ difference }) => difference))];
}
