// Sections of the config that a later release keeps elsewhere. The gateway moves one with any write of its own.
import { valueAt, withValue, type Path, type Tree } from '../../base/json.ts';

const MOVES = [{ from: 'skills.workshop', to: 'plugins.entries.skill-workshop.config' }];

/** The sections that have moved between two configs, and the earlier one as it would be with them moved. */
export function movesBetween(before: Tree, after: Tree): { places: Path[]; moved: Tree } {
  const moves = MOVES.map(({ from, to }) => [from.split('.'), to.split('.')] as const).filter(
    ([from, to]) =>
      valueAt(before, from) && !valueAt(before, to) && !valueAt(after, from) && valueAt(after, to),
  );
  const moved = moves.reduce(
    (config, [from, to]) => withValue(withValue(config, from, undefined), to, valueAt(before, from)) as Tree,
    before,
  );
  return { places: moves.flat(), moved };
}
