// Changes one key of a JSON5 text and leaves every other byte, comments included, as it is.
import { parse, type MemberNode, type ObjectNode, type Token } from '@humanwhocodes/momoa';
import { withValue, type Json, type Path } from './json.ts';

const keyOf = ({ name }: MemberNode): string => (name.type === 'String' ? name.value : name.name);
const splice = (text: string, from: number, to: number, added = ''): string =>
  text.slice(0, from) + added + text.slice(to);
const lineStart = (text: string, at: number): number => text.lastIndexOf('\n', at - 1) + 1;
const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, at), at))![0];
const newlineOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

const render = (text: string, value: Json | undefined, indent: string): string =>
  JSON.stringify(value, null, 2).replaceAll('\n', newlineOf(text) + indent);

/** The comma that follows a member, if one does. */
function commaAfter(tokens: Token[], member: MemberNode): number | undefined {
  const next = tokens.find(({ type, range }) => range![0] >= member.range![1] && !type.endsWith('Comment'));
  return next?.type === 'Comma' ? next.range![0] : undefined;
}

function insert(
  text: string,
  tokens: Token[],
  object: ObjectNode,
  key: string,
  value: Json | undefined,
): string {
  const [open, end] = object.range!;
  const last = object.members.at(-1);
  const outer = indentAt(text, open);
  const indent =
    last && lineStart(text, last.range![0]) > open ? indentAt(text, last.range![0]) : `${outer}  `;
  // After any closing comment, so that the comment stays with the member it describes.
  const at = text.slice(0, end - 1).trimEnd().length;
  const closing = text.slice(at, end).includes('\n') ? '' : newlineOf(text) + outer;
  const member = `${newlineOf(text)}${indent}${JSON.stringify(key)}: ${render(text, value, indent)}${closing}`;
  const added = splice(text, at, at, member);
  return last && commaAfter(tokens, last) === undefined
    ? splice(added, last.range![1], last.range![1], ',')
    : added;
}

function remove(text: string, tokens: Token[], object: ObjectNode, member: MemberNode): string {
  const [from, to] = member.range!;
  const comma = commaAfter(tokens, member);
  let rest = splice(comma === undefined ? text : splice(text, comma, comma + 1), from, to);
  const start = lineStart(rest, from);
  rest = splice(rest, start, start + (/^[ \t]*\r?\n/.exec(rest.slice(start))?.[0].length ?? 0));
  // Plain JSON must stay plain JSON, so no comma is left trailing.
  const previous = object.members.at(-2);
  const trailing = comma === undefined && previous ? commaAfter(tokens, previous) : undefined;
  return trailing === undefined ? rest : splice(rest, trailing, trailing + 1);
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
    const nested = withValue(undefined, rest, value);
    if (!member) return insert(text, tokens!, object, key, nested);
    return splice(text, ...member.value.range!, render(text, nested, indentAt(text, member.range![0])));
  }
  return text;
}
