// The Nodes that version managers have installed, with the one that a terminal would use first.
import { basename, join } from 'node:path';
import { linkTarget, listFolder, readText } from './files.ts';

const LONGEST_ALIAS_CHAIN = 10;

/** `inner` below each version in a folder: those that `chosen` names in whole or in part, then the rest, newest first. */
export function versions(folder: string, inner: string[] = [], chosen?: string): string[] {
  const dotted = (name: string): string => `${name.replace(/^v/, '')}.`;
  const rank = (name: string): number => (chosen && dotted(name).startsWith(dotted(chosen)) ? 0 : 1);
  return listFolder(folder)
    .toSorted((a, b) => rank(a) - rank(b) || b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(folder, name, ...inner));
}

/** An alias may name another, as `default` names `lts/*`, which names `lts/krypton`. */
export function nvmDefault(folder: string): string {
  let name = 'default';
  for (let steps = 0; steps < LONGEST_ALIAS_CHAIN; steps++) {
    const next = /^\s*([^#\s]+)/m.exec(readText(join(folder, 'alias', name)) ?? '')?.[1];
    if (!next) break;
    name = next;
  }
  return name;
}

/** fnm's alias is a link to a version's `installation`. */
export const fnmDefault = (folder: string): string =>
  basename(join(linkTarget(join(folder, 'aliases', 'default')), '..'));

const firstMatch = (pattern: RegExp, file: string): string | undefined =>
  pattern.exec(readText(file) ?? '')?.[1];

export const asdfDefault = (home: string): string | undefined =>
  firstMatch(/^node(?:js)?\s+(\S+)/m, join(home, '.tool-versions'));

export const miseDefault = (configFolder: string): string | undefined =>
  firstMatch(/^\s*node\s*=\s*\[?\s*["']([^"']+)/m, join(configFolder, 'mise', 'config.toml'));

export const voltaDefault = (folder: string): string | undefined =>
  firstMatch(/"runtime":\s*"([^"]+)/, join(folder, 'tools', 'user', 'platform.json'));
