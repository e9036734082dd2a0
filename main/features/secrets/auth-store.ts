// Reads and writes the credentials in OpenClaw's auth profiles.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { isFile } from '../../base/files.ts';
import { databaseIn } from '../../openclaw/config/profile.ts';
import type { AuthStoreRequest, StoredProfile } from '../../openclaw/database/auth-store-helper.ts';
import { agentFolders } from './agent-folders.ts';
import type { SecretsDeps } from './index.ts';

export interface AuthProfile extends StoredProfile {
  /** `auth-profiles.OWNER.PROFILE.FIELD`, where the owner is an agent or `shared`. */
  name: string;
  owner: string;
}

type Edits = AuthStoreRequest['edits'];

async function askHelper(
  deps: SecretsDeps,
  edits: Edits,
  cooldownsToClear: string[] = [],
): Promise<AuthProfile[]> {
  const { profile, host, openclaw } = deps;
  const owners = new Map([[databaseIn(profile.stateDir), 'shared']]);
  for (const [folder, agent] of agentFolders(deps))
    for (const name of ['openclaw-agent.sqlite', 'auth-profiles.json']) owners.set(join(folder, name), agent);
  const files = [...owners.keys()].filter(isFile);
  if (!files.length) return [];
  const input = JSON.stringify({ files, edits, cooldownsToClear });
  const profiles = (await openclaw.helper(join(host.bundles, 'auth-store.cjs'), {
    input,
  })) as StoredProfile[];
  return profiles.map((found) => ({
    ...found,
    owner: owners.get(found.file)!,
    name: `auth-profiles.${owners.get(found.file)}.${found.profileId}.${found.field}`,
  }));
}

export const readAuthProfiles = (deps: SecretsDeps): Promise<AuthProfile[]> => askHelper(deps, []);

/** OpenClaw rests a key that has failed, for up to hours. A login ends that, and nothing does for a new key. */
export function clearCooldown(turn: Turn, deps: SecretsDeps, ids: string[]): Promise<unknown> {
  turn.require('config');
  return askHelper(deps, [], ids);
}

/** Each edit applies only if the profile still has the `value` that was read. */
export async function writeAuthProfiles(turn: Turn, deps: SecretsDeps, edits: Edits): Promise<void> {
  turn.require('config');
  const after = edits.length ? await askHelper(deps, edits) : [];
  for (const { file, profileId, next } of edits) {
    const stored = after.filter((now) => now.file === file && now.profileId === profileId);
    if (!stored.some(({ value }) => isDeepStrictEqual(value, next)))
      throw new Error(
        t('The auth profile {name} changed in the meantime, so it was left as it is.', { name: profileId }),
      );
  }
}
