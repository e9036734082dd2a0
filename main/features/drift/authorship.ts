// Whether a version of the config is Clawtray's doing.
import { attempt } from '../../../common/errors.ts';
import { MB, readBounded } from '../../base/files.ts';
import { startsWith, type Path } from '../../base/json.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { diff } from './diff.ts';

/**
 * For a write made while OpenClaw was working for Clawtray, on the `paths` of each task. That can take minutes, in
 * which someone else may save too. A task with no paths may write anywhere.
 */
export function isOnRequest(before: Config, after: Config, tasks: Path[][]): boolean {
  if (!tasks.length) return false;
  if (tasks.some((paths) => !paths.length)) return true;
  const isAskedFor = (path: Path): boolean => tasks.flat().some((prefix) => startsWith(path, prefix));
  if (diff(before.value, after.value).some(({ path }) => isAskedFor(path))) return true;
  // A side effect, in a write of its own. OpenClaw leaves what it replaces there, as an editor does not.
  const backup = attempt(() => readBounded(`${after.path}.bak`, 2 * MB));
  return Boolean(backup && before.files.get(before.path)?.bytes.equals(backup));
}
