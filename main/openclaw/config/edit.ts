// Changes values in the config, each in the file that holds it.
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { writeAtomic } from '../../base/files.ts';
import {
  isTree,
  keysOf,
  sameJson,
  startsWith,
  valueAt,
  withValue,
  type Json,
  type Path,
} from '../../base/json.ts';
import { withCommentsOf } from '../../base/json5-comments.ts';
import { editList, editText, hasComments } from '../../base/json5-edit.ts';
import { parseJson5 } from '../../base/json5.ts';
import { withCommentsFrom } from './comments.ts';
import type { LiveConfig } from './live.ts';
import { isReadOnlyFile } from './read-only.ts';
import { configOf, type Config } from './read.ts';
import { refOf } from './secret-keys.ts';

/** A path and its new value; undefined removes it. */
export type Edit = [path: Path, value: Json | undefined];

/** Lets a feature change the config without that counting as drift. Each write is preceded by a snapshot. */
export interface ConfigEditor {
  /** Throws if the config is read-only, as every method here does. For work that has steps before its write. */
  refuseIfReadOnly(...byHand: string[]): void;
  set(turn: Turn, edits: Edit[]): Promise<void>;
  /** Puts an earlier version's exact bytes back. Use it within `during`. */
  replace(turn: Turn, version: Config): Promise<void>;
  /** Runs something that has OpenClaw write the config. Changes below `paths` count as Clawtray's own, and comments are put back. */
  during<T>(turn: Turn, paths: Path[], task: () => Promise<T>): Promise<T>;
}

/** The encrypted versions of the config. One that is pinned in a role is kept until that is given up. */
export interface ConfigHistory<Role extends string> {
  keep(config: Config, reason: 'replaced' | 'backup'): string;
  pin(role: Role, id: string | undefined): void;
  load(id: string): Promise<Config>;
  flush(): Promise<void>;
}

/** Edits a list that is an included file of its own, there. Nothing if it is not, or if that would not do. */
function withIncludedList(config: Config, [path, value]: Edit): Config | undefined {
  const file = config.mounts.findLast(({ at }) => at.length === path.length && startsWith(path, at))?.file;
  const { bytes, mode } = config.files.get(file ?? '') ?? {};
  if (!bytes || !Array.isArray(value) || !Array.isArray(parseJson5(bytes.toString(), file!)))
    return undefined;
  const list = { bytes: Buffer.from(editList(bytes.toString(), value)), mode: mode! };
  const edited = configOf(config.path, new Map(config.files).set(file!, list));
  return sameJson(edited.value, withValue(config.value, path, value)) ? edited : undefined;
}

function withEdit(config: Config, [path, value]: Edit): Config {
  const files = new Map(config.files);
  const places = config.mounts
    .filter(({ at }) => at.length < path.length && startsWith(path, at))
    .map(({ file, at }) => {
      const raw = parseJson5(files.get(file)!.bytes.toString(), file);
      const inner = path.slice(at.length);
      const reach =
        inner.findLastIndex((_, depth) => valueAt(raw, inner.slice(0, depth + 1)) !== undefined) + 1;
      return { file, inner, raw, depth: at.length + reach };
    })
    .filter(({ raw }) => isTree(raw));
  // The file that holds most of the path already gets the value; any other that has it loses it.
  const owner = places.findLast(({ depth }) => places.every((other) => other.depth <= depth));
  for (const place of places.filter((candidate) => candidate === owner || candidate.depth === path.length)) {
    const { bytes, mode } = files.get(place.file)!;
    const text = editText(bytes.toString(), place.inner, place === owner ? value : undefined);
    files.set(place.file, { bytes: Buffer.from(text), mode });
  }
  const edited = configOf(config.path, files);
  if (sameJson(edited.value, withValue(config.value, path, value))) return edited;
  throw new Error(
    t(
      '{path} cannot be changed on its own, because of how it is split over included files. Edit it by hand.',
      { path: path.join('.') },
    ),
  );
}

/** The config after `edits`, in memory. It is checked to mean exactly that and nothing more. */
export function withEdits(config: Config, edits: Edit[]): Config {
  if (config.problem) throw new Error(config.problem.message);
  const edited = edits.reduce(
    (sofar, edit) => withIncludedList(sofar, edit) ?? withEdit(sofar, edit),
    config,
  );
  // An item that has moved takes its comments along.
  return withCommentsFrom(edited, config, 'unedited');
}

/** A secret reference is one value, though it is written as an object. */
export const isBranch = (value: Json | undefined): boolean => isTree(value) && !refOf(value);

export const afterEdits = (value: Json, edits: Edit[]): Json =>
  edits.reduce((tree, [path, next]) => withValue(tree, path, next)!, value);

export function fewestEdits(from: Json | undefined, to: Json | undefined, path: Path = []): Edit[] {
  if (sameJson(from, to)) return [];
  if (!isBranch(from) || !isBranch(to)) return [[path, to]];
  return keysOf(from, to).flatMap((key) =>
    fewestEdits(valueAt(from, [key]), valueAt(to, [key]), [...path, key]),
  );
}

/** OpenClaw drops every comment of a file that it writes. Gives each such file as it was, with those changes made. */
export function withCommentsBack(before: Config, after: Config): Config['files'] {
  const files: Config['files'] = new Map();
  for (const [path, file] of before.value && after.value ? after.files : []) {
    const [old, now] = [before.files.get(path)?.bytes.toString(), file!.bytes.toString()];
    if (!old || old === now || hasComments(now) || !hasComments(old) || isReadOnlyFile(path)) continue;
    const [from, to] = [parseJson5(old, path), parseJson5(now, path)];
    if (!isTree(from) || !isTree(to)) continue;
    const text = fewestEdits(from, to).reduce((sofar, edit) => editText(sofar, ...edit), old);
    files.set(path, {
      bytes: Buffer.from(withCommentsOf(text, old, { sourceIs: 'unedited' })),
      mode: file!.mode,
    });
  }
  return files;
}

export const staleError = (): Error =>
  new Error(t('The config changed again after you saw it, so nothing was done. Review it again.'));

export function refuseIfStale(live: LiveConfig, revision: string): Config {
  const current = live.reload();
  if (current.revision === revision) return current;
  throw staleError();
}

/** Writes the files of `next` that differ from `present`, included ones first. */
export function writeFiles(turn: Turn, present: Config['files'], next: Config['files']): void {
  turn.require('config');
  for (const [path, file] of [...next].toReversed()) {
    const old = present.get(path);
    if (file && !(old?.bytes.equals(file.bytes) && old.mode === file.mode))
      writeAtomic(path, file.bytes, file.mode);
  }
}
