// How the two sides of a difference are shown: masked, and shortened around what differs.
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import { isTree, sameJson, type Json, type Tree } from '../../base/json.ts';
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

export function valuesOf({ path, before, after }: Difference, masker: Masker): Values {
  const [was, is] = [before, after].map((side) =>
    side === undefined ? undefined : masker.value(side, path),
  );
  const whole = [was, is].map((side) => (side === undefined ? null : textOf(side))) as [
    string | null,
    string | null,
  ];
  if (![before, after].every((side) => side === undefined || Array.isArray(side))) {
    const [from, to] = aroundDifference(...whole);
    return { before: from, after: to, items: null };
  }
  const [old = [], next = [], oldShown = [], nextShown = []] = [before, after, was, is] as (
    Json[] | undefined
  )[];
  const { added, removed, edited } = compareLists(old, next);
  const pairs = edited.map(([from, to]) =>
    aroundDifference(
      textOf(differingFields(oldShown[from] as Tree, old[from] as Tree, next[to] as Tree)),
      textOf(differingFields(nextShown[to] as Tree, next[to] as Tree, old[from] as Tree)),
    ),
  );
  const itemOf = (item: Json): string =>
    clip(isTree(item) || Array.isArray(item) ? textOf(item) : visible(String(item)), LONGEST);
  const items = {
    added: [...added.map((at) => itemOf(nextShown[at]!)), ...pairs.map(([, to]) => to!)],
    removed: [...removed.map((at) => itemOf(oldShown[at]!)), ...pairs.map(([from]) => from!)],
  };
  const unchanged = next.length - items.added.length;
  const isShort = whole.every((text) => (text ?? '').length <= LONGEST);
  if (isShort) return { before: whole[0], after: whole[1], items };
  const brief = (side: string | null, list: string[]): string | null =>
    side &&
    clip(
      `[${[...(unchanged ? [t('{count} unchanged', { count: unchanged })] : []), ...list.map(textOf)].join(', ')}]`,
      LONGEST,
    );
  return { before: brief(whole[0], items.removed), after: brief(whole[1], items.added), items };
}
