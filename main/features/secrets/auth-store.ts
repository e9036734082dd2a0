// Reads and writes the credentials in OpenClaw's auth profiles.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { isFile } from '../../base/files.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import { databaseIn } from '../../openclaw/config/profile.ts';
import type { AuthStoreRequest, StoredProfile } from '../../openclaw/database/auth-store-helper.ts';

export interface AuthProfile extends StoredProfile {
  /** `auth-profiles.OWNER.PROFILE.FIELD`, where the owner is an agent or `shared`. */
  name: string;
}

export interface AuthStores {
  read(): Promise<AuthProfile[]>;
  /** Each edit applies only if the profile still has the `value` that was read. */
  write(turn: Turn, edits: AuthStoreRequest['edits']): Promise<void>;
  /** OpenClaw rests a key that has failed, for up to hours. A login ends that, and nothing does for a new key. */
  clearCooldown(turn: Turn, ids: string[]): Promise<unknown>;
}

export function authStores(
  stateDir: string,
  agentFolders: () => Map<string, string>,
  bundles: string,
  openclaw: OpenClaw,
): AuthStores {
  async function ask(
    edits: AuthStoreRequest['edits'],
    cooldownsToClear: string[] = [],
  ): Promise<AuthProfile[]> {
    const owners = new Map([[databaseIn(stateDir), 'shared']]);
    for (const [folder, agent] of agentFolders()) {
      for (const name of ['openclaw-agent.sqlite', 'auth-profiles.json'])
        owners.set(join(folder, name), agent);
    }
    const files = [...owners.keys()].filter(isFile);
    if (!files.length) return [];
    const input = JSON.stringify({ files, edits, cooldownsToClear });
    const profiles = (await openclaw.helper(join(bundles, 'auth-store.cjs'), { input })) as StoredProfile[];
    return profiles.map((found) => ({
      ...found,
      name: `auth-profiles.${owners.get(found.file)}.${found.profileId}.${found.field}`,
    }));
  }
  return {
    read: () => ask([]),
    clearCooldown: (turn, ids) => (turn.require('config'), ask([], ids)),
    async write(turn, edits) {
      turn.require('config');
      const after = edits.length ? await ask(edits) : [];
      const lost = edits.find(
        ({ file, profileId, next }) =>
          !after.some(
            (now) => now.file === file && now.profileId === profileId && isDeepStrictEqual(now.value, next),
          ),
      );
      if (lost)
        throw new Error(
          t('The auth profile {name} changed meanwhile, so it was left as it is.', { name: lost.profileId }),
        );
    },
  };
}
