// Compares two lists item by item.
import { canonicalJson, idOfItem, isTree, sameJson, type Json } from '../../base/json.ts';

/** Positions: `removed` in the earlier list, `added` in the later, and `edited` in both. */
export interface ListChange {
  added: number[];
  removed: number[];
  edited: [before: number, after: number][];
}

/** Pairs off the positions that have the same key, and gives what is left on each side too. */
function pair(
  was: number[],
  is: number[],
  keyOf: (side: 0 | 1, at: number) => string | undefined,
): ListChange {
  const waiting = new Map<string | undefined, number[]>();
  for (const at of was.toReversed()) {
    const key = keyOf(0, at);
    (waiting.get(key) ?? waiting.set(key, []).get(key)!).push(at);
  }
  const [added, edited]: [number[], ListChange['edited']] = [[], []];
  for (const at of is) {
    const key = keyOf(1, at);
    const match = key === undefined ? undefined : waiting.get(key)?.pop();
    if (match === undefined) added.push(at);
    else edited.push([match, at]);
  }
  return { added, edited, removed: [...waiting.values()].flat().toSorted((a, b) => a - b) };
}

/** Order is left aside. A section that keeps its id, or has none and keeps its place, counts as edited. */
export function compareLists(before: Json[], after: Json[]): ListChange {
  const lists = [before, after] as const;
  // Most of a long list is as it was, at its start or at its end.
  let [head, tail] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (head < shorter && sameJson(before[head], after[head])) head++;
  while (head + tail < shorter && sameJson(before.at(-tail - 1), after.at(-tail - 1))) tail++;
  const middleOf = ({ length }: Json[]): number[] =>
    Array.from({ length: length - head - tail }, (_, at) => head + at);
  const { removed, added } = pair(middleOf(before), middleOf(after), (side, at) =>
    canonicalJson(lists[side][at]!),
  );
  return pair(removed, added, (side, at) => {
    const item = lists[side][at];
    return isTree(item) ? JSON.stringify([idOfItem(item) ?? [at]]) : undefined;
  });
}
