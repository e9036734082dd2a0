// Parses JSON5, with errors that name the place.
import JSON5 from 'json5';
import { attempt } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import type { Json } from './json.ts';

const MAX_DEPTH = 64;

/** A string in either quotes, a comment, or a bare key. One that is never closed is taken whole, so it is read once. */
const TOKEN =
  /"[^"\\]*(?:\\.[^"\\]*)*"?|'([^'"\\]*)'|\/\/.*|\/\*[^]*?(?:\*\/|($))|(?<![\w$.])([A-Za-z_$][\w$]*)(?=:)/g;
const TRAILING_COMMA = /("[^"\\]*(?:\\.[^"\\]*)*"?)|([[{]\s*,)|,(?=\s*[\]}])/g;

/**
 * The everyday parts of JSON5 respelled as JSON, which the built-in parser reads many times faster.
 * Anything else comes out as invalid JSON, and is left to the JSON5 parser.
 */
function asJson(text: string): string {
  return text
    .replace(/^\ufeff/, '')
    .replace(TOKEN, (token, quoted?: string, unclosed?: string, key?: string) => {
      if (token.startsWith('/')) return unclosed === undefined ? ' ' : '/';
      return token.startsWith('"') ? token : `"${quoted ?? key}"`;
    })
    .replace(TRAILING_COMMA, '$1$2');
}

/** The syntax error never quotes the text, which may be part of a secret. */
function parseWithLibrary(text: string, file: string): Json {
  try {
    return JSON5.parse(text);
  } catch (error) {
    const { lineNumber: line, columnNumber: column } = error as Record<'lineNumber' | 'columnNumber', number>;
    throw new Error(t('{file} has a syntax error at line {line}, column {column}.', { file, line, column }));
  }
}

export function parseJson5(text: string, file: string): Json {
  const value: Json = attempt(() => JSON.parse(asJson(text))) ?? parseWithLibrary(text, file);
  if (deeperThan(value, MAX_DEPTH)) {
    throw new Error(t('{file} is nested more than {depth} levels deep.', { file, depth: MAX_DEPTH }));
  }
  return value;
}

function deeperThan(value: Json, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => deeperThan(child, levels - 1));
}
