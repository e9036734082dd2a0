// The providers' credentials, which each agent has its own view of.
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import type { Turn } from '../../../common/turn.ts';
import {
  NO_AUTH,
  canReadAuthStatus,
  readAuthStatus,
  removeAuthProfile,
  type AuthStatus,
  type ProviderCredential,
} from '../../openclaw/api/models.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import { isInPostgres } from '../../openclaw/database/engine.ts';
import type { ModelsDeps } from './index.ts';

/** The gateway works its credentials out again after a run has failed, and after a change to the config. */
const AUTH_WAIT_MS = 90_000;

export async function readAuth(link: Link, agentId?: string, refresh?: true): Promise<AuthStatus> {
  for (const deadline = Date.now() + AUTH_WAIT_MS; Date.now() < deadline; await sleep(1000)) {
    if (!isConnected(link)) continue;
    if (!canReadAuthStatus(link)) return NO_AUTH;
    const auth = await readAuthStatus(link, agentId, 60_000, refresh);
    if (!auth.unavailable) return auth;
  }
  throw new Error(t('The gateway cannot list its providers’ credentials. Restart it, and try again.'));
}

export const readAuthOfEach = async (
  link: Link,
  agents: { id: string }[],
): Promise<Map<string, AuthStatus>> =>
  new Map(await Promise.all(agents.map(async ({ id }) => [id, await readAuth(link, id)] as const)));

/** Whether we can open the store that has its auth profiles, to put a reference in a key's place. */
export const reachesProfiles = ({ gateway, config }: ModelsDeps): boolean =>
  !('target' in gateway) && !isInPostgres(config.value());

export const credentialOf = (auth: AuthStatus, provider: string): ProviderCredential | undefined =>
  auth.providers.rows.find((known) => known.provider === provider);

export function hasCredential(auth: AuthStatus, provider: string): boolean {
  const known = credentialOf(auth, provider);
  return Boolean(known?.profiles.length || known?.apiKey);
}

type AuthProfile = { provider: string; profileId: string };

export const profilesIn = ({ providers }: AuthStatus): AuthProfile[] =>
  providers.rows.flatMap(({ provider, profiles }) =>
    profiles.filter(({ source }) => source !== 'external').map(({ profileId }) => ({ provider, profileId })),
  );

/** The profile that a wizard has stored since then. */
export async function profileSince(
  link: Link,
  agentId: string,
  before: AuthStatus,
): Promise<AuthProfile | undefined> {
  const known = profilesIn(before).map(({ profileId }) => profileId);
  return profilesIn(await readAuth(link, agentId, true)).find(
    ({ profileId }) => !known.includes(profileId) && profileId.includes(':setup-'),
  );
}

export async function removeProfile(
  { gateway, editor }: ModelsDeps,
  turn: Turn,
  profile: AuthProfile & { agentId: string },
): Promise<void> {
  const remove = (): Promise<void> => removeAuthProfile(gateway.link, profile);
  const paths = [
    ['auth', 'profiles', profile.profileId],
    ['auth', 'order', profile.provider],
    ['models', 'providers', profile.provider, 'apiKey'],
  ];
  await ('target' in gateway ? remove() : editor.during(turn, paths, remove));
}
