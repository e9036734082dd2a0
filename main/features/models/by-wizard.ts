// Connects a provider through one of the gateway's wizards, which stores whatever key it is given.
import { t } from '../../../common/i18n.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import type { Activation } from '../../openclaw/api/wizards.ts';
import { providerOf } from '../../openclaw/config/model-chain.ts';
import { activate } from './activate.ts';
import { nowInUse, putInPlace, tryModel } from './choose.ts';
import { profileSince, reachesProfiles, readAuth, removeProfile } from './credentials.ts';
import { explain } from './direct-key.ts';
import { followerOf } from './follow.ts';
import type { Job } from './job.ts';
import type { Offer } from './offers.ts';
import { shareCredential } from './share.ts';
import { keptModel, labelOf, nameIn } from './target.ts';

type Run = (agentId: string) => Promise<Activation>;

const signedIn = (): Finding => ({ words: t('You are signed in.'), isSure: true });
const afterRestart = (ref: string): Finding => ({
  words: t('{model} answered. Restart the gateway to use it.', { model: labelOf(ref) }),
  isSure: false,
});

/** Its config is out of reach, so the model stays where the wizard puts it. */
async function remotely({ deps, turn, target }: Job, agentId: string, run: Run): Promise<Finding> {
  const { link } = deps.gateway;
  const before = await readAuth(link, agentId);
  const activation = await run(agentId).catch(async (error) => {
    const made = await profileSince(link, agentId, before).catch(() => undefined);
    // Unless the gateway vouches that it changed no setting, the model may depend on it.
    if (made && error.reason) await removeProfile(deps, turn, { ...made, agentId }).catch(() => {});
    throw error;
  });
  if (!activation) return signedIn();
  if (activation.gatewayRestartRequired) return afterRestart(activation.modelRef);
  const placed = target.selectionRequired ? { ...target, agentId } : target;
  const words = nowInUse(placed, activation.modelRef);
  const { inherits, fallbacks } = target.chain;
  if (target.agents.length < 2 || !placed.agentId || !inherits.fallbacks || !fallbacks.length)
    return { words, isSure: true };
  const loss = t('This agent no longer uses the default fallbacks. Set its own in the dashboard.');
  return { words: `${words} ${loss}`, isSure: false };
}

/** Moves the keys that the wizard has stored to the keychain. Resolves to what has to be said of that. */
async function adopt({ deps, turn, dialogue }: Job, secrets: string[]): Promise<string | undefined> {
  if (!secrets.length) return undefined;
  dialogue.signal.throwIfAborted();
  dialogue.say(t('Saving the key in the keychain…'));
  const files = (await deps.keys.adopt(turn, secrets)).join(', ');
  if (!reachesProfiles(deps))
    return t(
      'If OpenClaw has stored the key in PostgreSQL, it is there in plain text: Clawtray cannot move it to the keychain.',
    );
  return (
    files &&
    t('The key is in the keychain. A copy remains in {files} until OpenClaw overwrites it.', { files })
  );
}

export async function byWizard(job: Job, offer: Offer, key: string | undefined): Promise<Finding> {
  const { deps, dialogue, target, trial } = job;
  const { name, params } = offer.wizard!;
  const { provider, agentId = target.lead } = offer;
  const follow = followerOf(job, provider);
  const secrets = (): string[] => [...(key ? [key] : []), ...dialogue.typed];
  const fields = { ...params, ...(key && { apiKey: key, modelRef: keptModel(target, provider) }) };
  const run: Run = (id) => follow(name, fields, id).catch((error) => explain(error, secrets().length > 0));
  if ('target' in deps.gateway) return remotely(job, agentId, run);

  trial.touches({ providers: [provider, ...(params.modelRef ? [providerOf(params.modelRef)] : [])] });
  const activated = await activate(job, agentId, () => run(agentId));
  const caveat = await adopt(job, secrets());
  const told = (finding: Finding): Finding => ({
    ...finding,
    words: `${finding.words} ${caveat ?? ''}`.trim(),
  });
  if (!activated) return told(signedIn());
  const { ref, needsRestart } = activated;
  const [given] = await shareCredential(job, providerOf(ref), async (other) => {
    dialogue.say(
      t('OpenClaw needs a separate login for each agent. Signing in for {agent}…', {
        agent: nameIn(target, other),
      }),
    );
    await activate(job, other, () => run(other));
    await adopt(job, secrets());
  });
  if (given && !needsRestart) await tryModel(job, ref, given);
  const outcome = await putInPlace(job, ref, { needsRestart });
  return told(needsRestart ? afterRestart(ref) : outcome);
}
