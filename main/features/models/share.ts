// OpenClaw stores a credential for one agent. This gives it to the others that are to use the model.
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { credentialOf, hasCredential, reachesProfiles, readAuth, readAuthOfEach } from './credentials.ts';
import { makePlace, placeOfKey } from './direct-key.ts';
import type { Job } from './job.ts';
import { nameIn } from './target.ts';

/** A login cannot be copied, so `signIn` gets that agent its own. Resolves to the agents that were given a key. */
export async function shareCredential(
  job: Job,
  provider: string,
  signIn?: (agentId: string) => Promise<unknown>,
): Promise<string[]> {
  const { deps, turn, target, dialogue } = job;
  const { link } = deps.gateway;
  if (target.agents.length < 2) return [];
  const all = await readAuthOfEach(link, [{ id: target.lead }, ...target.agents]);
  const holders = [...all].filter(([, auth]) => credentialOf(auth, provider)?.profiles.length);
  // It is in the config or the environment, or none is needed.
  if (!holders.length) return [];
  const source = holders
    .flatMap(([agentId, auth]) => placeOfKey({ provider, agentId }, deps.config.value(), auth) ?? [])
    .find((place) => 'profileId' in place);
  const given: string[] = [];
  for (const agentId of new Set([target.lead, ...target.users])) {
    // Giving it to one may have given it to all.
    if (hasCredential(await readAuth(link, agentId), provider)) continue;
    const names = { agent: nameIn(target, agentId), provider: nameOf(provider) };
    if (source && reachesProfiles(deps)) {
      dialogue.say(t('Giving {agent} the key for {provider}…', names));
      await deps.keys.copy(turn, source, await makePlace(job, provider, agentId));
      given.push(agentId);
    } else if (signIn) await signIn(agentId);
    else
      throw new Error(
        t(
          'OpenClaw needs a separate login for each agent, and {agent} has none. Choose {provider} and sign in.',
          names,
        ),
      );
  }
  return given;
}
