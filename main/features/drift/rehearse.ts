// What a migration would change in the config, learned from a copy that holds no secret and leads to no state.
import { entriesOf, isTree, valueAt, type Json, type Tree } from '../../base/json.ts';
import { pluginFolders } from '../../openclaw/config/plugin-marks.ts';
import { auditCopy } from './annotations/audit-copy.ts';
import type { Change } from './changes.ts';
import type { Drift } from './drift.ts';
import type { DriftDeps } from './index.ts';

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

function withOriginals(value: Json, originals: Map<string, Json>): Json {
  if (typeof value === 'string') return originals.get(value) ?? value;
  if (Array.isArray(value)) return value.map((item) => withOriginals(item, originals));
  return isTree(value)
    ? Object.fromEntries(entriesOf(value).map(([key, part]) => [key, withOriginals(part, originals)]))
    : value;
}

export async function rehearse(
  { config, profile }: DriftDeps,
  drift: Drift,
  migrate: Parameters<Rehearse>[0],
): Promise<Change[]> {
  const real = config.value();
  const copy = auditCopy(real, {
    marks: config.marks(),
    dotEnv: config.dotEnv.get(),
    plugins: pluginFolders(profile, real),
  }) as Tree;
  const originals = standInsOf(copy, real);
  const [before, after] = (await migrate(copy)).map((tree) => withOriginals(tree, originals) as Tree);
  return drift.preview(before!, after!);
}
