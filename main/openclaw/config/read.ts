// Reads the config with the files that it includes.
import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { MB, linkTarget, readBounded, sha256 } from '../../base/files.ts';
import { isTree, type Json, type Path, type Tree } from '../../base/json.ts';
import { parseJson5 } from '../../base/json5.ts';

export interface ConfigFile {
  bytes: Buffer;
  mode: number;
  /** Of one that was read from the disk: it changes with any write, and tells nothing of the content. */
  stamp?: string;
}

type ProblemKind = 'missing' | 'encoding' | 'invalid';

/** The config with everything it includes, at one moment. */
export interface Config {
  path: string;
  /** Null for a file that was looked for and could not be read. */
  files: Map<string, ConfigFile | null>;
  /** Where in the merged value each file's content stands. */
  mounts: { file: string; at: Path }[];
  /** Includes merged in, `${VAR}` left as written. Absent when there is a problem. */
  value?: Tree;
  problem?: { kind: ProblemKind; file: string; message: string };
  /** Changes with any byte or mode. */
  revision: string;
}

/** OpenClaw's own limits for an included file and for nested includes. */
const MAX_FILE_BYTES = 2 * MB;
const MAX_INCLUDE_DEPTH = 10;
const MAX_INCLUDES = 200;
const MAX_TOTAL_BYTES = 8 * MB;

function fromDisk(file: string): ConfigFile {
  const { mode, ino, ctimeMs } = statSync(file);
  return { bytes: readBounded(file, MAX_FILE_BYTES), mode: mode & 0o777, stamp: `${ino} ${ctimeMs}` };
}

/** `roots` are the folders that includes may come from, besides the config's own. */
export function readConfig(path: string, roots: string[] = []): Config {
  const allowed = [dirname(path), dirname(linkTarget(path)), ...roots].map(
    (folder) => linkTarget(folder) + sep,
  );
  return assemble(path, (file) => {
    const real = resolve(linkTarget(dirname(file)), linkTarget(file));
    if (file === path || !statSync(file) || allowed.some((folder) => real.startsWith(folder)))
      return fromDisk(file);
    throw new Error(
      t('{file} is included from outside the config folder, which OpenClaw refuses.', { file }),
    );
  });
}

/** The config that `files` would make, without touching the disk. */
export function configOf(path: string, files: Config['files']): Config {
  return assemble(path, (file) => {
    const found = files.get(file);
    if (!found) throw Object.assign(new Error(file), { code: 'ENOENT' });
    return found;
  });
}

function assemble(path: string, read: (file: string) => ConfigFile): Config {
  const config: Config = { path, files: new Map(), mounts: [], revision: '' };
  let totalBytes = 0;
  const fail = (file: string, message: string, kind: ProblemKind = 'invalid'): never => {
    config.problem ??= { kind, file, message };
    throw new Error(message);
  };

  function load(file: string, at: Path, chain: string[]): Json {
    if (chain.includes(file)) fail(file, t('{file} includes itself.', { file }));
    const isTooMuch = config.mounts.length > MAX_INCLUDES || totalBytes > MAX_TOTAL_BYTES;
    if (isTooMuch || chain.length > MAX_INCLUDE_DEPTH)
      fail(
        file,
        t('Includes are limited to 10 levels, 200 files and 8 MB, and {file} exceeds that.', { file }),
      );
    config.mounts.push({ file, at });
    try {
      if (!config.files.has(file)) config.files.set(file, null).set(file, read(file));
      const { bytes } = config.files.get(file)!;
      totalBytes += bytes.length;
      if (!isUtf8(bytes) || bytes.includes(0))
        fail(
          file,
          t('{file} is not saved as UTF-8, which OpenClaw requires. Convert it to UTF-8.', { file }),
          'encoding',
        );
      const text = bytes.toString();
      const value = parseJson5(text, file);
      // An escape could spell the key too.
      return /\$include|\\[ux]/.test(text) ? expand(value, at, [...chain, file]) : value;
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') return fail(file, messageOf(error));
      return fail(file, t('{file} does not exist.', { file }), file === path ? 'missing' : 'invalid');
    }
  }

  function expand(value: Json, at: Path, chain: string[]): Json {
    if (Array.isArray(value)) return value.map((item, index) => expand(item, [...at, String(index)], chain));
    if (!isTree(value)) return value;
    const own = Object.entries(value)
      .filter(([key]) => key !== '$include')
      .map(([key, child]): [string, Json] => [key, expand(child, [...at, key], chain)]);
    if (value.$include === undefined) return Object.fromEntries(own);
    const file = chain.at(-1)!;
    const parts = [value.$include].flat().map((name) => {
      if (typeof name === 'string') return load(resolve(dirname(file), name), at, chain);
      return fail(file, t('$include in {file} must be a file name or a list of them.', { file }));
    });
    return [...parts, ...(own.length ? [Object.fromEntries(own)] : [])].reduce(merge, {});
  }

  try {
    const value = load(path, [], []);
    if (isTree(value)) config.value = value;
    else fail(path, t('{file} must contain one object, in braces.', { file: path }));
  } catch {
    // `fail` has recorded the innermost cause.
  }
  const parts = [...config.files].map(([file, found]) => [file, found && sha256(found.bytes), found?.mode]);
  config.revision = sha256(JSON.stringify([parts, config.problem?.kind]));
  return config;
}

/** As OpenClaw merges includes: objects key by key, lists joined, otherwise the later wins. */
function merge(earlier: Json, later: Json): Json {
  if (Array.isArray(earlier) && Array.isArray(later)) return [...earlier, ...later];
  if (!isTree(earlier) || !isTree(later)) return later;
  const entries = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later)) {
    entries.set(key, entries.has(key) ? merge(entries.get(key)!, value) : value);
  }
  return Object.fromEntries(entries);
}
