// Patterns for places in the config, and where a setting that is not written gets its value from.
import { valueAt, type Json, type Path } from '../../../base/json.ts';

/** A path in the form that patterns are tried on. */
export const spell = (path: Path): string =>
  path.map((key) => `\0${key.slice(0, 100).replaceAll('\0', '')}`).join('');

/**
 * Dotted paths, separated by spaces. `**` is any number of keys, `*` is any text within one key, `^` is one
 * capital letter, and `a|b` is either.
 */
export function places(patterns: string): RegExp {
  const keyOf = (key: string): string =>
    key === '**' ? '(?:\0[^\0]*)*' : `\0(?:${key.replaceAll('^', '[A-Z]').replaceAll('*', '[^\0]*')})`;
  const paths = patterns.trim().split(/\s+/);
  return new RegExp(`^(?:${paths.map((path) => path.split('.').map(keyOf).join('')).join('|')})$`);
}

export const ROOMS = 'groups|guilds|channels|rooms|teams';
const OVERRIDES = new RegExp(`^(${ROOMS}|topics|direct|dms|accounts)$`);

/** The place that OpenClaw looks at next when this one is empty. */
function widerPlace(path: Path): Path | undefined {
  const [section, part] = path;
  if (section === 'agents' && (part === 'entries' || part === 'list') && path.length > 3)
    return path[3] === 'tools' ? path.slice(3) : ['agents', 'defaults', ...path.slice(3)];
  if (section !== 'channels') return undefined;
  const at = path.findLastIndex((key, index) => index > 1 && index < path.length - 2 && OVERRIDES.test(key));
  if (at !== -1) {
    if (path[at] !== 'accounts' && path[at + 1] !== '*') return path.with(at + 1, '*');
    const outer = path.toSpliced(at, 2);
    const leavesGroups = /^(groups|rooms)$/.test(path[at]!) && outer.at(-1) === 'allowFrom';
    return leavesGroups ? outer.with(-1, 'groupAllowFrom') : outer;
  }
  if (path.at(-1) === 'groupAllowFrom') return path.with(-1, 'allowFrom');
  return part === 'defaults' ? undefined : path.with(1, 'defaults');
}

/** What holds at `path` when nothing is written there: an agent's from the defaults, a group's from its channel. */
export function inherited(config: Json, path: Path): Json | undefined {
  const wider = widerPlace(path);
  return wider && effective(config, wider);
}

export const effective = (config: Json, path: Path): Json | undefined =>
  valueAt(config, path) ?? inherited(config, path);

export const itemsOf = (value: Json | undefined): Json[] =>
  Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
export const textsOf = (value: Json | undefined): string[] =>
  itemsOf(value).map((item) => (typeof item === 'object' ? JSON.stringify(item) : String(item).trim()));
