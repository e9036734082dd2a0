// The values of a JSON5 text as a tree, with the value that each comment is about.
import { evaluate, parse, type MemberNode, type Token, type ValueNode } from '@humanwhocodes/momoa';
import { canonicalJson, idOfItem, type Json, type Path } from './json.ts';

/** A member of a section, an item of a list, or the whole. */
export interface Part {
  key: string;
  /** Where it begins, its key included. */
  start: number;
  node: ValueNode;
  parts: Part[];
}

export interface Comment {
  text: string;
  range: [number, number];
  about: Part;
  /** `after` and `opening` share the line on which the part ends or opens. `closing` follows its last member. */
  side: 'before' | 'after' | 'opening' | 'closing';
}

export interface Outline {
  root: Part;
  comments: Comment[];
  /** Where the comma after a part ends, by where the part ends. */
  commas: Map<number, number>;
}

export const keyOf = ({ name }: MemberNode): string => (name.type === 'String' ? name.value : name.name);
export const isComment = ({ type }: Token): boolean => type.endsWith('Comment');
/** A token's `range` falls short by a character for each CRLF within it. */
export const textOfComment = (text: string, { loc }: Token): string =>
  text.slice(loc.start.offset, loc.end.offset).trimEnd();
export const lineStart = (text: string, at: number): number =>
  (at && text.lastIndexOf('\n', at - 1) + 1) || 0;
export const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, at), at))![0];
export const newlineOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');
export const valueOf = ({ node }: Part): Json => evaluate(node) as Json;

function partOf(node: ValueNode, key = '', start = node.range![0]): Part {
  if (node.type === 'Array')
    return { key, start, node, parts: node.elements.map(({ value }, at) => partOf(value, String(at))) };
  const members = node.type === 'Object' ? node.members : [];
  return { key, start, node, parts: members.map((one) => partOf(one.value, keyOf(one), one.range![0])) };
}

export function outlineOf(text: string): Outline {
  // The parser takes no byte order mark, and a space keeps the offsets.
  const { body, tokens } = parse(text.replace(/^\ufeff/, ' '), { mode: 'json5', ranges: true, tokens: true });
  const root = partOf(body);
  const [starts, ends] = [new Map<number, Part>(), new Map<number, Part>()];
  (function index(part: Part): void {
    starts.set(part.start, part).set(part.node.range![0], part);
    ends.set(part.node.range![1], part);
    part.parts.forEach(index);
  })(root);

  const code = tokens!.filter((token) => !isComment(token));
  const commas = new Map(
    code.flatMap(({ type, range }, at) => (type === 'Comma' ? [[code[at - 1]!.range![1], range![1]]] : [])),
  );

  /** For a comment that ahead of it has `count` tokens of code. */
  function placeOf({ loc }: Token, count: number): Pick<Comment, 'about' | 'side'> {
    const [last, next] = [code[count - 1], code[count]];
    if (!last) return { about: root, side: 'before' };
    if (!next) return { about: root, side: 'after' };
    const ended = ends.get((last.type === 'Comma' ? code[count - 2]! : last).range![1]);
    const isClosing = next.type === 'RBrace' || next.type === 'RBracket';
    const trails = last.loc.end.line === loc.start.line && (isClosing || next.loc.start.line > loc.end.line);
    if (ended && (trails || next.type === 'Comma')) return { about: ended, side: 'after' };
    if (trails && (last.type === 'LBrace' || last.type === 'LBracket'))
      return { about: starts.get(last.range![0])!, side: 'opening' };
    if (isClosing) return { about: ends.get(next.range![1])!, side: 'closing' };
    return { about: starts.get((next.type === 'Colon' ? last : next).range![0])!, side: 'before' };
  }

  const comments: Comment[] = [];
  tokens!.forEach((token, at) => {
    if (!isComment(token)) return;
    const [from] = token.range!;
    const words = textOfComment(text, token);
    comments.push({
      text: words,
      range: [from, from + words.length],
      ...placeOf(token, at - comments.length),
    });
  });
  return { root, comments, commas };
}

/** Of two equal keys the last counts. */
export const partAt = (root: Part, path: Path): Part | undefined =>
  path.reduce<Part | undefined>((part, name) => part?.parts.findLast(({ key }) => key === name), root);

/** What tells an item of a list from the others: its value, or else its id, or else only its being a section. */
const MARKS: ((item: Json) => Json | undefined)[] = [
  (item) => item,
  idOfItem,
  (item) => (typeof item === 'object' && idOfItem(item) === undefined ? '' : undefined),
];

function pairItems(from: Part[], to: Part[], pairs: Map<Part, Part>): void {
  const taken = new Set<Part>();
  for (const markOf of MARKS) {
    const textOf = (part: Part): string | undefined => canonicalJson(markOf(valueOf(part)));
    const waiting = new Map<string | undefined, Part[]>();
    for (const part of to.filter((one) => !taken.has(one)).toReversed()) {
      const mark = textOf(part);
      if (mark) (waiting.get(mark) ?? waiting.set(mark, []).get(mark)!).push(part);
    }
    for (const part of from.filter((one) => !pairs.has(one))) {
      const match = waiting.get(textOf(part))?.pop();
      if (!match) continue;
      taken.add(match);
      pairParts(part, match, pairs);
    }
  }
}

/** For each part of `from`, the same one in `to`, if that has it. */
export function pairParts(from: Part, to: Part, pairs = new Map<Part, Part>()): Map<Part, Part> {
  pairs.set(from, to);
  if (from.node.type !== to.node.type) return pairs;
  if (from.node.type === 'Array') return (pairItems(from.parts, to.parts, pairs), pairs);
  const members = new Map(to.parts.map((part) => [part.key, part]));
  for (const part of from.parts) if (members.has(part.key)) pairParts(part, members.get(part.key)!, pairs);
  return pairs;
}
