// The differences between two configs, and the edits that undo them.
import { t } from '../../../common/i18n.ts';
import { keysOf, matches, sameJson, valueAt, withValue, type Json, type Path } from '../../base/json.ts';
import { fewestEdits, isBranch, type Edit } from '../../openclaw/config/edit.ts';

export interface Difference {
  path: Path;
  before: Json | undefined;
  after: Json | undefined;
  /** A config could have a key named `@env` too, so the path does not tell. */
  inDotEnv?: true;
}

/** What OpenClaw stamps on each write. */
const STAMPS = [
  'meta',
  'wizard.lastRunAt',
  'wizard.lastRunVersion',
  'wizard.lastRunCommit',
  'wizard.lastRunCommand',
  'wizard.lastRunMode',
];
const STAMP_PATTERNS = STAMPS.map((stamp) => stamp.split('.'));

/** Each key whose meaning differs. A list is one value. */
export function diff(
  before: Json | undefined,
  after: Json | undefined,
  path: Path = [],
  found: Difference[] = [],
): Difference[] {
  if (sameJson(before, after) || (path.length <= 2 && STAMP_PATTERNS.some((stamp) => matches(stamp, path))))
    return found;
  const descend = [before, after].every((side) => side === undefined || isBranch(side));
  const keys = descend ? keysOf(before, after) : [];
  for (const key of keys) diff(valueAt(before, [key]), valueAt(after, [key]), [...path, key], found);
  if (!keys.length) found.push({ path, before, after });
  return found;
}

const MOST_DIFFERENCES = 2000;
/** Each edit parses the whole file. */
const MOST_EDITS = 100;

/** The edits that give `from` the value that `target` has at each difference, leaving no emptied section behind. */
export function editsToward(
  from: Json | undefined,
  target: Json | undefined,
  differences: Difference[],
): Edit[] {
  let result = from;
  const emptied = (parent: Path): boolean =>
    parent.length > 0 &&
    valueAt(target, parent) === undefined &&
    keysOf(valueAt(result, parent)).length === 1;
  for (let { path } of differences.slice(0, MOST_DIFFERENCES)) {
    while (emptied(path.slice(0, -1))) path = path.slice(0, -1);
    result = withValue(result, path, valueAt(target, path));
  }
  const edits = fewestEdits(from, result);
  if (differences.length <= MOST_DIFFERENCES && edits.length <= MOST_EDITS) return edits;
  throw new Error(
    t('That is too many changes to handle separately. Keep or revert everything, or choose fewer.'),
  );
}
