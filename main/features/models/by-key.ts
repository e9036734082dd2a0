// Connects a provider with a key that goes straight to the keychain.
//
// The gateway's own way, activating a saved profile, fails for a profile that holds a reference. It has another
// for a few providers. For the rest it is asked which model to begin with, and then to verify that.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import { reloadsByItself } from '../../openclaw/api/config.ts';
import { detectProviders } from '../../openclaw/api/wizards.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import type { KeyPlace } from '../provider-keys.ts';
import { activate } from './activate.ts';
import { NotApplied, putInPlace, tryModel, withSettings } from './choose.ts';
import { readAuth } from './credentials.ts';
import { explain, judgeKey, makePlace, placeOfKey } from './direct-key.ts';
import { askEndpoint } from './endpoint.ts';
import { followerOf } from './follow.ts';
import type { Job } from './job.ts';
import { savedKind } from './offers.ts';
import { keepPluginOf } from './provider-plugin.ts';
import { shareCredential } from './share.ts';
import { keptModel } from './target.ts';

const untried = (): Finding => ({
  words: t('The key is in the keychain, but has not been tested. Restart the gateway to use it.'),
  isSure: false,
});

/** Resolves to what `trial` gave, or to nothing if the gateway takes the key only with a restart. */
async function withKey<T>(
  job: Job,
  place: KeyPlace,
  key: string,
  trial: () => Promise<T>,
): Promise<T | undefined> {
  const { deps, turn, dialogue } = job;
  let result: T | undefined;
  dialogue.signal.throwIfAborted();
  dialogue.say(t('Saving the key in the keychain…'));
  await deps.keys.replace(turn, place, key, async () => {
    dialogue.signal.throwIfAborted();
    dialogue.say(t('Testing the key with one short prompt…'));
    result = await trial().catch((error) => explain(error, true));
    dialogue.say(t('Finishing…'));
  });
  return result;
}

async function placeFor(job: Job, provider: string, agentId: string): Promise<KeyPlace> {
  const { gateway, config } = job.deps;
  const known = placeOfKey({ provider, agentId }, config.value(), await readAuth(gateway.link, agentId));
  job.dialogue.signal.throwIfAborted();
  return known ?? makePlace(job, provider, agentId);
}

async function starterModel(job: Job, place: KeyPlace): Promise<string> {
  if ('profileId' in place) {
    // It is named only for a profile that the config does not list.
    const unlisted: Edit = [['auth', 'profiles', place.profileId], undefined];
    const { candidates } = await withSettings(job, [unlisted], false, () =>
      detectProviders(job.deps.gateway.link, place.agentId),
    );
    const found = candidates.find(({ kind }) => kind === savedKind(place.profileId));
    if (found) return found.modelRef;
  }
  throw new Error(t('OpenClaw has no default model for this provider. Choose one in the dashboard.'));
}

/** Resolves to a model of the provider's that has answered. */
async function firstAnswer(job: Job, provider: string, place: KeyPlace): Promise<string> {
  const { lead } = job.target;
  const kept = keptModel(job.target, provider);
  try {
    const params = { kind: `${provider}-api-key`, modelRef: kept };
    const activated = await activate(job, lead, () => followerOf(job, provider)('activate', params));
    if (activated) return activated.ref;
  } catch (error) {
    if (!/^invalid \S+ params/.test(messageOf(error))) throw error;
  }
  const model = kept ?? (await starterModel(job, place));
  await tryModel(job, model);
  return model;
}

export async function chooseByKey(job: Job, provider: string, key: string): Promise<Finding> {
  job.trial.touches({ providers: [provider] });
  const place = await placeFor(job, provider, job.target.lead);
  const ref = await withKey(job, place, key, () => firstAnswer(job, provider, place));
  if (!ref) return untried();
  const [given] = await shareCredential(job, provider);
  if (given) await tryModel(job, ref, given);
  return putInPlace(job, ref);
}

export async function renewKey(job: Job, provider: string, agentId: string, key: string): Promise<Finding> {
  const { link } = job.deps.gateway;
  const place = await placeFor(job, provider, agentId);
  const { signal } = job.dialogue;
  return (
    (await withKey(job, place, key, () => judgeKey({ link, provider, agentId, signal }, place))) ?? untried()
  );
}

export async function chooseEndpoint(job: Job): Promise<Finding> {
  const { deps, turn, dialogue, target, trial } = job;
  const { gateway, config, editor } = deps;
  const auth = await readAuth(gateway.link, target.lead);
  const builtIn = auth.providerCapabilities.map(({ provider }) => provider);
  const { provider, model, key, edits } = await askEndpoint(dialogue, config.value(), builtIn);
  const ref = `${provider}/${model}`;
  trial.touches({ providers: [provider.toLowerCase()], paths: edits.map(([path]) => [...path]) });
  trial.tries(ref);
  await editor.set(turn, edits);
  const answers = (): Promise<boolean> => tryModel(job, ref).then(() => true);
  const isTried = await (key ? withKey(job, { provider }, key, answers) : answers());
  if (!isTried && reloadsByItself(config.value())) throw new NotApplied();
  if (target.role === 'primary') await keepPluginOf(job, target.agentId, provider, auth);
  return putInPlace(job, ref);
}
