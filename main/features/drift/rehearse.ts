// What a migration would change in the config, learned from a copy that holds no secret and leads to no state.
import { entriesOf, valueAt, type Json, type Tree } from '../../base/json.ts';
import { auditCopy } from './annotations/audit-copy.ts';
import type { Change } from './changes.ts';
import type { Drift } from './drift.ts';
import type { DriftDeps } from './index.ts';
import { mapTexts } from './map-texts.ts';

/** `migrate` is given the copy, and resolves to how it stood before the migration and after it. */
export type Rehearse = (migrate: (copy: Tree) => Promise<[Tree, Tree]>) => Promise<Change[]>;

/** A shorter stand-in may equal some other value by chance. */
const SHORTEST = 8;

/** Each text that stands in for a secret or a path, with what it stands for. */
function standInsOf(copy: Json, real: Json | undefined, found = new Map<string, Json>()): Map<string, Json> {
  if (typeof copy === 'string' && copy.length >= SHORTEST && real !== undefined && real !== copy)
    found.set(copy, real);
  else if (Array.isArray(copy))
    copy.forEach((item, at) => standInsOf(item, Array.isArray(real) ? real[at] : undefined, found));
  else for (const [key, part] of entriesOf(copy)) standInsOf(part, valueAt(real, [key]), found);
  return found;
}

export async function rehearse(
  deps: DriftDeps,
  drift: Drift,
  migrate: Parameters<Rehearse>[0],
): Promise<Change[]> {
  const real = deps.config.value();
  const copy = auditCopy(deps, real) as Tree;
  const originals = standInsOf(copy, real);
  const withOriginals = (tree: Tree): Tree => mapTexts(tree, (text) => originals.get(text) ?? text) as Tree;
  const [before, after] = await migrate(copy);
  return drift.preview(withOriginals(before), withOriginals(after));
}
