// How the two sides of a difference are shown: masked, and shortened around what differs.
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import { isTree, sameJson, type Json, type Path, type Tree } from '../../base/json.ts';
import type { Difference } from './diff.ts';
import { compareLists } from './lists.ts';
import type { Masker } from './mask.ts';

export interface Values {
  before: string | null;
  after: string | null;
  /** For a list: every item that came or went. A section that was edited is in both, with the fields that differ. */
  items: { added: string[]; removed: string[] } | null;
}

const LONGEST = 2000;
const CONTEXT = 200;

const textOf = (value: Json): string => visible(JSON.stringify(value));

/** Two long texts, both from shortly before where they part. */
function aroundDifference(a: string | null, b: string | null): [string | null, string | null] {
  let same = 0;
  if (a && b && Math.max(a.length, b.length) > LONGEST) while (same < a.length && a[same] === b[same]) same++;
  const from = same === a?.length || same < LONGEST - CONTEXT ? 0 : same - CONTEXT;
  const cut = (text: string | null): string | null =>
    text && clip((from ? '…' : '') + text.slice(from).replace(/^[\udc00-\udfff]/, ''), LONGEST);
  return [cut(a), cut(b)];
}

const differingFields = (shown: Tree, own: Tree, other: Tree): Tree =>
  Object.fromEntries(
    Object.entries(shown).filter(
      ([key]) => key === 'id' || key === 'name' || !sameJson(own[key], other[key]),
    ),
  );

type ItemAt = (at: number) => Json;

/** A long list is masked only where it is shown, each item with the one before it, which may be its flag. */
function itemMasker(list: Json[], path: Path, masker: Masker): ItemAt {
  const whole = list.length <= LONGEST && (masker.value(list, path) as Json[]);
  return (at) =>
    (whole || (masker.value(list.slice(Math.max(at - 1, 0), at + 1), path) as Json[])).at(whole ? at : -1)!;
}

export function valuesOf({ path, before, after }: Difference, masker: Masker): Values {
  const wholeOf = (side: Json | undefined): string | null =>
    side === undefined ? null : textOf(masker.value(side, path));
  if (![before, after].every((side) => side === undefined || Array.isArray(side))) {
    const [from, to] = aroundDifference(wholeOf(before), wholeOf(after));
    return { before: from, after: to, items: null };
  }
  const [old = [], next = []] = [before, after] as (Json[] | undefined)[];
  const { added, removed, edited } = compareLists(old, next);
  const [oldShown, nextShown] = [old, next].map((list) => itemMasker(list, path, masker)) as [ItemAt, ItemAt];
  const pairs = edited.map(([from, to]) =>
    aroundDifference(
      textOf(differingFields(oldShown(from) as Tree, old[from] as Tree, next[to] as Tree)),
      textOf(differingFields(nextShown(to) as Tree, next[to] as Tree, old[from] as Tree)),
    ),
  );
  const itemOf = (item: Json): string =>
    clip(isTree(item) || Array.isArray(item) ? textOf(item) : visible(String(item)), LONGEST);
  const items = {
    added: [...added.map((at) => itemOf(nextShown(at))), ...pairs.map(([, to]) => to!)],
    removed: [...removed.map((at) => itemOf(oldShown(at))), ...pairs.map(([from]) => from!)],
  };
  const whole = old.length + next.length <= LONGEST ? [wholeOf(before), wholeOf(after)] : undefined;
  if (whole?.every((text) => (text ?? '').length <= LONGEST))
    return { before: whole[0]!, after: whole[1]!, items };
  const unchanged = next.length - items.added.length;
  const rest = unchanged ? [t('{count} unchanged', { count: unchanged })] : [];
  const brief = (side: Json | undefined, list: string[]): string | null =>
    side === undefined ? null : clip(`[${[...rest, ...list.map(textOf)].join(', ')}]`, LONGEST);
  return { before: brief(before, items.removed), after: brief(after, items.added), items };
}
