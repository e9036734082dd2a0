// Changes values in the config, each in the file that holds it.
import { t } from '../../../common/i18n.ts';
import { writeAtomic } from '../../base/files.ts';
import { isTree, sameJson, startsWith, valueAt, withValue, type Json, type Path } from '../../base/json.ts';
import { editText } from '../../base/json5-edit.ts';
import { parseJson5 } from '../../base/json5.ts';
import type { LiveConfig } from './live.ts';
import { configOf, type Config } from './read.ts';

/** A path and its new value; undefined removes it. */
export type Edit = [path: Path, value: Json | undefined];

/** Lets a feature change the config without that counting as drift. Each write is preceded by a snapshot. */
export interface ConfigEditor {
  /** Throws if the config is read-only, as every method here does. For work that has steps before its write. */
  refuseIfReadOnly(...byHand: string[]): void;
  set(edits: Edit[]): Promise<void>;
  /** Puts an earlier version's exact bytes back. Use it within `during`. */
  replace(version: Config): Promise<void>;
  /** Runs something that has OpenClaw write the config. Changes below `paths` count as Clawtray's own. */
  during<T>(paths: Path[], task: () => Promise<T>): Promise<T>;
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
  return edits.reduce(withEdit, config);
}

export const staleError = (): Error =>
  new Error(t('The config has changed again since you saw it, so nothing was done. Look at it once more.'));

export function refuseIfStale(live: LiveConfig, revision: string): Config {
  const current = live.reload();
  if (current.revision === revision) return current;
  throw staleError();
}

/** Writes the files of `next` that differ from `present`, included ones first. */
export function writeFiles(present: Config['files'], next: Config['files']): void {
  for (const [path, file] of [...next].toReversed()) {
    const old = present.get(path);
    if (file && !(old?.bytes.equals(file.bytes) && old.mode === file.mode))
      writeAtomic(path, file.bytes, file.mode);
  }
}
