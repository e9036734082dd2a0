// The part of a move that `openclaw secrets apply` does, and when it cannot be left to it.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { linkTarget, writeAtomic } from '../../base/files.ts';
import { entriesOf, get, withValue, type Path, type Tree } from '../../base/json.ts';
import type { RunOptions } from '../../base/run.ts';
import { applySecretsPlan, auditedSecretPaths, checkSecretsPlan } from '../../openclaw/cli/secrets.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { NEEDS_STATE_ALONE } from '../../openclaw/refusals.ts';
import { PROVIDER } from './launcher.ts';
import type { SecretsParts } from './parts.ts';

export interface Target {
  type: string | undefined;
  path: string;
  pathSegments: Path;
  ref: Tree;
}

export const editOf = ({ pathSegments, ref }: Target): Edit => [pathSegments, ref];

/** Whether OpenClaw would refuse to write this config, or do more to it than put the references in. */
function isBeyondOpenClaw({ path, files, value }: Config, edits: Edit[]): boolean {
  const next = edits.reduce((tree, [at, ref]) => withValue(tree, at, ref) as Tree, value!);
  const hasOwnModel = entriesOf(get(value, 'models.providers')).some(([, entry]) => get(entry, 'models.0'));
  return (
    // It refuses a write that halves the file, as dropping many comments or a long secret does…
    JSON.stringify(next, null, 2).length < files.get(path)!.bytes.length * 0.6 ||
    // …and one that spans included files.
    files.size > 1 ||
    // It puts a file in a link's place, and the plaintext stays where the link led. In a linked folder it writes nothing.
    linkTarget(path) !== path ||
    // It writes down the model that it would have chosen.
    (hasOwnModel && get(value, 'agents.defaults.model') === undefined)
  );
}

/**
 * Has OpenClaw check the plan, and then write it; `beforeWrite` runs in between. Returns the references
 * that are left to write in place, such as those of a plugin that is not installed.
 */
export async function applyByOpenClaw(
  { openclaw, profileHome, live }: SecretsParts,
  all: Target[],
  provider: Tree,
  beforeWrite: () => void,
  onSpawn: RunOptions['onSpawn'],
): Promise<Edit[]> {
  const known = await auditedSecretPaths(openclaw).catch((error): string[] => {
    if (NEEDS_STATE_ALONE.test(messageOf(error))) return [];
    throw error;
  });
  const targets = all.filter(({ path }) => known.includes(path));
  const file = join(profileHome, 'plan.json');
  // The scrub passes delete values that are not in our snapshot, which a rollback could not bring back.
  const options = { scrubEnv: false, scrubAuthProfilesForProviderTargets: false, scrubLegacyAuthJson: false };
  const plan = {
    version: 1,
    protocolVersion: 1,
    providerUpserts: { [PROVIDER]: provider },
    targets,
    options,
  };
  writeAtomic(file, JSON.stringify(plan));
  try {
    await checkSecretsPlan(openclaw, file);
    if (!targets.length || isBeyondOpenClaw(live.get(), all.map(editOf))) return all.map(editOf);
    beforeWrite();
    await applySecretsPlan(openclaw, file, { onSpawn });
  } catch (error) {
    // It has written nothing, and the references can all be written in place.
    if (NEEDS_STATE_ALONE.test(messageOf(error))) return all.map(editOf);
    throw error;
  } finally {
    rmSync(file, { force: true });
  }
  return all.filter((target) => !targets.includes(target)).map(editOf);
}
