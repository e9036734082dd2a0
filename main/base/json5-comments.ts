// Carries comments from one version of a JSON5 text to another, each to the value that it is about.
import { sameJson, type Path } from './json.ts';
import {
  indentAt,
  lineStart,
  newlineOf,
  outlineOf,
  pairParts,
  partAt,
  valueOf,
  type Comment,
  type Outline,
  type Part,
} from './json5-outline.ts';

type Splice = [from: number, to: number, added: string];

export interface CarryOptions {
  /** Where the same value lies in each, if one is a file that holds only a part of the other. */
  paths?: [inText: Path, inSource: Path];
  /**
   * `later`: a comment that the source has reworded takes the place of the old wording.
   * `unedited`: the text was made from the source, so whatever is new in it has no comment of its own.
   */
  sourceIs?: 'earlier' | 'later' | 'unedited';
  skips?(comment: string): boolean;
}

const sameEverywhere = (comment: string): string => comment.replace(/\s+/g, ' ');
const isLine = (comment: string): boolean => comment.startsWith('//');
const restOfLine = (text: string, at: number): string => {
  const rest = /[^\r\n]*/y;
  rest.lastIndex = at;
  return rest.exec(text)![0];
};

function spliced(text: string, splices: Splice[]): string {
  let [result, done] = ['', 0];
  for (const [from, to, added] of splices.toSorted((a, b) => a[0] - b[0])) {
    result += text.slice(done, from) + added;
    done = Math.max(done, to);
  }
  return result + text.slice(done);
}

/** A line that held nothing else goes too. */
function without(text: string, comments: Comment[]): string {
  const cuts = comments.map(({ range: [from, to] }): Splice => {
    const [start, rest] = [lineStart(text, from), restOfLine(text, to)];
    const lead = text.slice(start, from).trimEnd();
    if (rest.trim()) return [from, to + rest.length - rest.trimStart().length, ''];
    return lead ? [start + lead.length, to, ''] : [start, text.indexOf('\n', to) + 1 || text.length, ''];
  });
  return spliced(text, cuts);
}

function insertion(text: string, outline: Outline, own: Comment[], added: Comment[]): Splice {
  const { about, side: wanted } = added[0]!;
  const isAtEnd = about === outline.root && wanted === 'after';
  // Nothing can follow a line comment on its line.
  const isLineTaken = [...own, ...added].slice(0, -1).some((comment) => isLine(comment.text));
  const side = isLineTaken && !isAtEnd && wanted !== 'closing' ? 'before' : wanted;
  const [[open, end], newline] = [about.node.range!, newlineOf(text)];
  const outer = indentAt(text, about.start);
  const inner = about.parts.length ? indentAt(text, about.parts[0]!.start) : outer;
  const indent = side === 'before' || side === 'after' ? outer : inner === outer ? `${outer}  ` : inner;
  const words = added.map((comment) => comment.text.replace(/\r?\n/g, newline));
  const asLines = (lines: string[]): string => lines.map((line) => newline + indent + line).join('');
  const put = (at: number, addition: string): Splice => [at, at, addition];
  if (side === 'before') {
    const isFirstOnLine = !text.slice(lineStart(text, about.start), about.start).trim();
    return put(about.start, asLines([...words, '']).slice(isFirstOnLine ? (newline + indent).length : 0));
  }
  if (side === 'closing') {
    const start = lineStart(text, end - 1);
    return text.slice(start, end - 1).trim()
      ? put(end - 1, asLines(words) + newline + outer)
      : put(start, words.map((line) => indent + line + newline).join(''));
  }
  const at = Math.max(
    side === 'opening' ? open + 1 : (outline.commas.get(end) ?? end),
    ...own.map(({ range }) => range[1]),
  );
  if (isAtEnd) return put(at, asLines(words));
  const rest = restOfLine(text, at).trim();
  return put(at, ` ${words.join(' ')}${rest && words.some(isLine) ? newline + indent : ''}`);
}

/** Comments by the part and the side that they are at. */
function byPlace(comments: Comment[]): Map<Part, Partial<Record<Comment['side'], Comment[]>>> {
  const places: ReturnType<typeof byPlace> = new Map();
  for (const comment of comments) {
    const sides = places.get(comment.about) ?? places.set(comment.about, {}).get(comment.about)!;
    (sides[comment.side] ??= []).push(comment);
  }
  return places;
}

/** Removes the first that `fits` from the list, and gives it. */
function take<T>(list: T[] = [], fits: (one: T) => boolean): T | undefined {
  const at = list.findIndex(fits);
  return at < 0 ? undefined : list.splice(at, 1)[0];
}

interface Comparison {
  /** The source's comments that are not at their place in the text, each as it should stand there. */
  missing: (Comment & { original: Comment })[];
  /** Those that are about something that the text does not have. */
  placeless: Comment[];
  /** The text's comments that the source does not have at that place. */
  extra: Comment[];
  /** The text's parts that the source has too. */
  shared: Set<Part>;
}

function compare(text: Outline, source: Outline, [inText, inSource]: [Path, Path] = [[], []]): Comparison {
  const [from, to] = [partAt(source.root, inSource), partAt(text.root, inText)];
  const pairs = from && to ? pairParts(from, to) : new Map<Part, Part>();
  const unmatched = byPlace(text.comments);
  const [missing, placeless]: [Comparison['missing'], Comment[]] = [[], []];
  for (const original of source.comments) {
    const about = pairs.get(original.about);
    if (!about) {
      placeless.push(original);
      continue;
    }
    const isInside = original.side === 'opening' || original.side === 'closing';
    const side = isInside && about.node.type !== original.about.node.type ? 'before' : original.side;
    const words = sameEverywhere(original.text);
    const sides = unmatched.get(about) ?? {};
    const isThere = [sides[side], ...Object.values(sides)].some((list) =>
      take(list, (one) => sameEverywhere(one.text) === words),
    );
    if (!isThere) missing.push({ ...original, about, side, original });
  }
  const extra = [...unmatched.values()].flatMap((sides) => Object.values(sides).flat());
  return { missing, placeless, extra, shared: new Set(pairs.values()) };
}

function byWords(comments: Comment[]): (like: Comment) => Comment | undefined {
  const all = new Map<string, Comment[]>();
  for (const comment of comments) {
    const words = sameEverywhere(comment.text);
    (all.get(words) ?? all.set(words, []).get(words)!).push(comment);
  }
  return ({ text }) => all.get(sameEverywhere(text))?.pop();
}

function isRewording(old: Comment, now: Comparison['missing'][number]): boolean {
  if (old.about !== now.about || old.side !== now.side) return false;
  const words = old.text.match(/[\p{L}\p{N}]+/gu) ?? [];
  const kept = words.filter((word) => now.text.includes(word));
  return kept.length > words.length / 2 && sameJson(valueOf(old.about), valueOf(now.original.about));
}

/** `text` with each comment of `source` beside its value, if it has that value. One that had strayed from it is moved. */
export function withCommentsOf(text: string, source: string, options: CarryOptions = {}): string {
  if (text === source || !/\/[/*]/.test(source)) return text;
  const [first, theirs] = [outlineOf(text), outlineOf(source)];
  function wanted({ missing, extra, shared }: Comparison): Comparison['missing'] {
    // The later text may have kept the comment of a value that only the earlier has.
    const ofRemoved = byWords(
      options.sourceIs === 'later' ? extra.filter(({ about }) => !shared.has(about)) : [],
    );
    const isLeftover = (comment: Comment): boolean => comment.side !== 'after' && Boolean(ofRemoved(comment));
    return missing.filter((comment) => !options.skips?.(comment.text) && !isLeftover(comment));
  }
  const found = compare(first, theirs, options.paths);
  if (!wanted(found).length) return text;

  // A comment beside something new is about that, whatever else has the same words.
  const strayLike = byWords(
    found.extra.filter(({ about }) => options.sourceIs === 'unedited' || found.shared.has(about)),
  );
  const extraAt = byPlace(found.extra);
  const rewordedAs = (now: Comparison['missing'][number]): Comment | undefined =>
    options.sourceIs === 'later'
      ? take(extraAt.get(now.about)?.[now.side], (old) => isRewording(old, now))
      : undefined;
  const cleared = without(
    text,
    wanted(found).flatMap((comment) => strayLike(comment) ?? rewordedAs(comment) ?? []),
  );

  const outline = cleared === text ? first : outlineOf(cleared);
  const own = byPlace(outline.comments);
  const groups = [...byPlace(wanted(compare(outline, theirs, options.paths))).values()];
  return spliced(
    cleared,
    groups
      .flatMap((sides) => Object.values(sides))
      .toSorted((a, b) => a[0]!.range[0] - b[0]!.range[0])
      .map((added) => insertion(cleared, outline, own.get(added[0]!.about)?.[added[0]!.side] ?? [], added)),
  );
}

/** `text` without the comments that in `earlier` were about something that is gone, but for those that it `keeps`. */
export function withoutLeftovers(text: string, earlier: string, keeps: (comment: string) => boolean): string {
  if (text === earlier || !/\/[/*]/.test(text)) return text;
  const { placeless, extra } = compare(outlineOf(text), outlineOf(earlier));
  const leftOf = byWords(extra);
  return without(
    text,
    placeless.flatMap((comment) => (keeps(comment.text) ? [] : (leftOf(comment) ?? []))),
  );
}
