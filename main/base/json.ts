// JSON values, and paths into them.
import { attempt } from '../../common/errors.ts';

export type Json = null | boolean | number | string | Json[] | Tree;
export interface Tree {
  [key: string]: Json;
}
export type Path = readonly string[];

export const isTree = (value: unknown): value is Tree =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Nothing if it is not JSON. The parser's message is dropped, since it would quote the text. */
export const parseJson = (text: string): Json | undefined => attempt(() => JSON.parse(text));

/** Reads own keys only, so `__proto__` and `constructor` are keys like any other. */
export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  let value = root;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Tree)[key];
  }
  return value;
}

/** Equal in meaning. Node's own deep comparison takes several times as long over a large config. */
export function sameJson(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  const keys = Object.keys(a);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && sameJson((a as Tree)[key], (b as Tree)[key]))
  );
}

/** The same text for equal data, in whatever order its keys came. */
export const canonicalJson = (value: unknown): string =>
  JSON.stringify(value, (_key, part) =>
    isTree(part) ? Object.fromEntries(Object.entries(part).toSorted(([a], [b]) => (a < b ? -1 : 1))) : part,
  );

export const get = (root: Json | undefined, dotted: string): Json | undefined =>
  valueAt(root, dotted.split('.'));

export function textAt(root: Json | undefined, dotted: string): string | undefined {
  const value = get(root, dotted);
  return typeof value === 'string' && value ? value : undefined;
}

export const entriesOf = (value: Json | undefined): [string, Json][] =>
  isTree(value) ? Object.entries(value) : [];

export const keysOf = (...values: (Json | undefined)[]): string[] => [
  ...new Set(values.flatMap((value) => (typeof value === 'object' && value ? Object.keys(value) : []))),
];

/** What a section in a list is known by, whatever else in it changes. */
export const idOfItem = (item: Json | undefined): Json | undefined =>
  isTree(item) ? (item.id ?? item.name) : undefined;

export const startsWith = (path: Path, prefix: Path): boolean =>
  prefix.length <= path.length && prefix.every((key, index) => path[index] === key);

/** A copy with `path` set, or removed when `value` is undefined. */
export function withValue(root: Json | undefined, path: Path, value: Json | undefined): Json | undefined {
  const [key, ...rest] = path;
  if (key === undefined) return value;
  if (value === undefined && valueAt(root, path) === undefined) return root;
  if (Array.isArray(root) && rest.length && isTree(valueAt(root, [key])))
    return root.with(Number(key), withValue(valueAt(root, [key]), rest, value)!);
  const entries = new Map(entriesOf(root));
  const next = withValue(entries.get(key), rest, value);
  if (next === undefined) entries.delete(key);
  else entries.set(key, next);
  return Object.fromEntries(entries);
}

/** Whether a path fits a dotted pattern, where `*` is one key and `**` is any number of keys. */
export function matches(pattern: Path, path: Path, p = 0, k = 0): boolean {
  if (p === pattern.length) return k === path.length;
  if (pattern[p] === '**') {
    return matches(pattern, path, p + 1, k) || (k < path.length && matches(pattern, path, p, k + 1));
  }
  return (
    k < path.length && (pattern[p] === '*' || pattern[p] === path[k]) && matches(pattern, path, p + 1, k + 1)
  );
}
