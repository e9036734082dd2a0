// Asks the gateway which providers there are, when a person opens the dialog.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { askOfDefaultAgent } from '../../openclaw/connection/default-agent.ts';
import type { Given } from '../given.ts';
import { placeOfKey } from './direct-key.ts';
import {
  DETECT_MS,
  authStatus,
  detection,
  offersToChoose,
  offersToRenew,
  type AuthStatus,
  type Offer,
} from './offers.ts';

export interface Listing {
  offers: Offer[];
  choosing: boolean;
  /** The default model so far. */
  model: string | null;
}

const sessions = z.object({ defaults: z.object({ modelProvider: z.string() }) });

/** The gateway works its credentials out again after a run has failed, and after a change to the config. */
const AUTH_WAIT_MS = 90_000;

export async function readAuth(link: Link): Promise<AuthStatus> {
  if (!link.has('models.authStatus')) return authStatus.parse({});
  for (const deadline = Date.now() + AUTH_WAIT_MS; Date.now() < deadline; await sleep(1000)) {
    const auth = authStatus.parse(await askOfDefaultAgent(link, 'models.authStatus', {}, 60_000));
    if (!auth.unavailable) return auth;
  }
  throw new Error(t('The gateway cannot list its providers’ credentials. Restart it, and try again.'));
}

function refuseIfAway(link: Link): void {
  if (link.state.get().phase !== 'connected')
    throw new Error(t('The gateway is not connected. The Status page says why.'));
}

export async function listToChoose({ gateway }: Given): Promise<Listing> {
  const { link } = gateway;
  refuseIfAway(link);
  if (!link.has('openclaw.setup.activate.start'))
    throw new Error(
      t('This OpenClaw is too old to be given a model from here. Update it, or run “openclaw configure”.'),
    );
  const found = detection.parse(await askOfDefaultAgent(link, 'openclaw.setup.detect', {}, DETECT_MS));
  const offers = offersToChoose(found, await readAuth(link), !('target' in gateway));
  return { offers, choosing: true, model: found.configuredModel ?? null };
}

/** With no name, the provider of the default model. */
export async function listToRenew({ gateway, config }: Given, named: string): Promise<Listing> {
  const { link } = gateway;
  refuseIfAway(link);
  const provider =
    named || sessions.parse(await link.request('sessions.list', { limit: 1 }, 60_000)).defaults.modelProvider;
  const auth = await readAuth(link);
  const isLocal = !('target' in gateway);
  const hasKey = isLocal && placeOfKey({ provider, agentId: '' }, config.value(), auth) !== undefined;
  const offers = offersToRenew(provider, auth, hasKey).filter(({ direct }) => isLocal || !direct);
  if (offers.length) return { offers, choosing: false, model: null };
  throw new Error(
    t(
      'The credential of {provider} cannot be replaced from here. Choose a model afresh, or run “openclaw models auth login” on the gateway’s computer.',
      { provider: nameOf(provider) },
    ),
  );
}

type AuthProfile = { provider: string; profileId: string };
const profilesIn = ({ providers }: AuthStatus): AuthProfile[] =>
  providers.flatMap(({ provider, profiles }) => profiles.map(({ profileId }) => ({ provider, profileId })));

/** The profile that a wizard has stored since then, and not put to use. */
export async function profileSince(link: Link, before: AuthStatus): Promise<AuthProfile | undefined> {
  const known = profilesIn(before).map(({ profileId }) => profileId);
  return profilesIn(await readAuth(link)).find(
    ({ profileId }) => !known.includes(profileId) && profileId.includes(':setup-'),
  );
}
