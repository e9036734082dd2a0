// Changes one key of a JSON5 text. Every other byte stays as it is, and so does every comment.
import {
  evaluate,
  parse,
  tokenize,
  type ArrayNode,
  type Node,
  type ObjectNode,
  type Token,
  type ValueNode,
} from '@humanwhocodes/momoa';
import { idOfItem, isTree, keysOf, sameJson, valueAt, withValue, type Json, type Path } from './json.ts';
import { indentAt, isComment, keyOf, lineStart, newlineOf, textOfComment } from './json5-outline.ts';

type Parent = ObjectNode | ArrayNode;

/** Each step in a list parses the whole text. */
const MOST_ITEMS = 400;

const splice = (text: string, from: number, to: number, added = ''): string =>
  text.slice(0, from) + added + text.slice(to);

const render = (text: string, value: Json, indent: string): string =>
  JSON.stringify(value, null, 2).replaceAll('\n', newlineOf(text) + indent);

/** The comma that follows a member, if one does. */
function commaAfter(tokens: Token[], member: Node): number | undefined {
  const next = tokens.find((token) => token.range![0] >= member.range![1] && !isComment(token));
  return next?.type === 'Comma' ? next.range![0] : undefined;
}

const partsOf = (parent: Parent): Node[] =>
  parent.type === 'Object' ? parent.members : parent.elements.map(({ value }) => value);

/** The comments within a node, each ending its line. */
const commentsIn = (text: string, tokens: Token[], { range }: Node): string =>
  tokens
    .filter((token) => isComment(token) && token.range![0] >= range![0] && token.range![1] <= range![1])
    .map((comment) => textOfComment(text, comment) + newlineOf(text) + indentAt(text, range![0]))
    .join('');

function insert(text: string, tokens: Token[], parent: Parent, lead: string, value: Json): string {
  const [open, end] = parent.range!;
  const last = partsOf(parent).at(-1);
  const outer = indentAt(text, open);
  const indent =
    last && lineStart(text, last.range![0]) > open ? indentAt(text, last.range![0]) : `${outer}  `;
  // After any closing comment, so that the comment stays with the member it describes.
  const at = text.slice(0, end - 1).trimEnd().length;
  const closing = text.slice(at, end).includes('\n') ? '' : newlineOf(text) + outer;
  const member = `${newlineOf(text)}${indent}${lead}${render(text, value, indent)}${closing}`;
  const added = splice(text, at, at, member);
  return last && commaAfter(tokens, last) === undefined
    ? splice(added, last.range![1], last.range![1], ',')
    : added;
}

function remove(text: string, tokens: Token[], parent: Parent, member: Node): string {
  const [from, to] = member.range!;
  const comma = commaAfter(tokens, member);
  const withoutComma = comma === undefined ? text : splice(text, comma, comma + 1);
  let rest = splice(withoutComma, from, to, commentsIn(text, tokens, member));
  const start = lineStart(rest, from);
  rest = splice(rest, start, start + (/^[ \t]*\r?\n/.exec(rest.slice(start))?.[0].length ?? 0));
  // Plain JSON must stay plain JSON, so no comma is left trailing.
  const previous = partsOf(parent).at(-2);
  const trailing = comma === undefined && previous ? commaAfter(tokens, previous) : undefined;
  return trailing === undefined ? rest : splice(rest, trailing, trailing + 1);
}

/** Changes the first item of a list that is not yet as `wanted`. */
function stepToward(text: string, tokens: Token[], list: ArrayNode, wanted: Json[], path: Path): string {
  const nodes = partsOf(list);
  const items = nodes.map((node) => evaluate(node as ValueNode) as Json);
  const at = items.findIndex((item, index) => !sameJson(item, wanted[index]));
  if (at < 0)
    return items.length < wanted.length ? insert(text, tokens, list, '', wanted[items.length]!) : text;
  const [item, next, [from]] = [items[at], wanted[at], nodes[at]!.range!];
  if (wanted.length > items.length && wanted.slice(at).some((later) => sameJson(later, item))) {
    const indent = indentAt(text, from);
    return splice(text, from, from, `${render(text, next!, indent)},${newlineOf(text)}${indent}`);
  }
  const isSameSection = isTree(item) && isTree(next) && sameJson(idOfItem(item), idOfItem(next));
  if (!isSameSection || (wanted.length !== items.length && idOfItem(item) === undefined))
    return remove(text, tokens, list, nodes[at]!);
  const key = keysOf(item, next).find((name) => !sameJson(valueAt(item, [name]), valueAt(next, [name])))!;
  return editText(text, [...path, String(at), key], valueAt(next, [key]));
}

/** Sets `path`, or removes it when `value` is undefined. The text must hold an object. */
export function editText(text: string, path: Path, value: Json | undefined): string {
  if (text.startsWith('\ufeff')) return `\ufeff${editText(text.slice(1), path, value)}`;
  const { body, tokens } = parse(text, { mode: 'json5', ranges: true, tokens: true });
  let object = body as ObjectNode;
  for (let depth = 0; depth < path.length; depth++) {
    const key = path[depth]!;
    // Of two equal keys the last counts.
    const member = object.members.findLast((candidate) => keyOf(candidate) === key);
    const rest = path.slice(depth + 1);
    if (member?.value.type === 'Object' && rest.length) {
      object = member.value;
      continue;
    }
    const item =
      member?.value.type === 'Array' && /^\d+$/.test(rest[0] ?? '')
        ? member.value.elements[Number(rest[0])]?.value
        : undefined;
    if (item?.type === 'Object' && rest.length > 1) {
      object = item;
      depth++;
      continue;
    }
    // Removing it may uncover an earlier one of the same name.
    if (value === undefined)
      return member && !rest.length ? editText(remove(text, tokens!, object, member), path, value) : text;
    const nested = withValue(undefined, rest, value)!;
    if (!member) return insert(text, tokens!, object, `${JSON.stringify(key)}: `, nested);
    const [old, comments] = [member.value, commentsIn(text, tokens!, member.value)];
    // Item by item, so that each comment stays beside its item.
    if (
      comments &&
      old.type === 'Array' &&
      Array.isArray(nested) &&
      old.elements.length + nested.length <= MOST_ITEMS
    ) {
      const edited = stepToward(text, tokens!, old, nested, path.slice(0, depth + 1));
      return edited === text ? text : editText(edited, path, value);
    }
    const replaced = splice(text, ...old.range!, render(text, nested, indentAt(text, member.range![0])));
    return splice(replaced, member.range![0], member.range![0], comments);
  }
  return text;
}

/** For a text that holds a list, as an included file may. */
export function editList(text: string, items: Json[]): string {
  const [, mark, rest] = /^(\ufeff?)([^]*)$/.exec(text)!;
  const [head, tail] = ['{list:', '\n}'];
  // Comments that could not stay beside their items are put before the key.
  const edited = editText(head + rest + tail, ['list'], items).slice(1, -tail.length);
  return mark + edited.replace(/^((?:\s|\/\/.*|\/\*[^]*?\*\/)*)list:/, '$1');
}

export const hasComments = (text: string): boolean =>
  /\/[/*]/.test(text) && tokenize(text.replace(/^\ufeff/, ''), { mode: 'json5' }).some(isComment);
