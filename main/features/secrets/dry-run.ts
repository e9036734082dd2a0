// Has OpenClaw try the references before they are written. It runs the resolver as its gateway will.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { writeAtomic } from '../../base/files.ts';
import type { Path, Tree } from '../../base/json.ts';
import { auditedSecretPaths, checkSecretsPlan } from '../../openclaw/cli/secrets.ts';
import { NEEDS_STATE_ALONE } from '../../openclaw/refusals.ts';
import type { SecretsDeps } from './index.ts';
import { PROVIDER } from './launcher.ts';

export interface Target {
  type: string | undefined;
  path: string;
  pathSegments: Path;
  ref: Tree;
}

export async function dryRun(
  { openclaw, profileHome }: SecretsDeps,
  all: Target[],
  provider: Tree,
): Promise<void> {
  const file = join(profileHome, 'plan.json');
  try {
    // It refuses a plan with a place that it does not know, such as one of a plugin that is not installed.
    const known = await auditedSecretPaths(openclaw);
    const targets = all.filter(({ path }) => known.includes(path));
    const options = {
      scrubEnv: false,
      scrubAuthProfilesForProviderTargets: false,
      scrubLegacyAuthJson: false,
    };
    const providerUpserts = { [PROVIDER]: provider };
    writeAtomic(file, JSON.stringify({ version: 1, protocolVersion: 1, providerUpserts, targets, options }));
    await checkSecretsPlan(openclaw, file);
  } catch (error) {
    // Some releases run neither command beside a gateway, which then confirms the move itself.
    if (!NEEDS_STATE_ALONE.test(messageOf(error))) throw error;
  } finally {
    rmSync(file, { force: true });
  }
}
