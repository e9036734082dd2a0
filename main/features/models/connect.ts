// Connects one provider in one way, and says how that went.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import type { Path } from '../../base/json.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import type { Activation, WizardParams } from '../../openclaw/api/wizards.ts';
import type { KeyPlace } from '../provider-keys.ts';
import type { Dialogue } from './attempt.ts';
import { makeDefault, modelPaths } from './default-model.ts';
import { judgeKey, makePlace, placeOfKey, refusedKey, removeProfile, type KeyJob } from './direct-key.ts';
import type { ModelsDeps } from './index.ts';
import { profileSince, reachesProfiles, readAuth, type Listing } from './listing.ts';
import type { Offer } from './offers.ts';
import { followerOf, pluginNamesOf } from './provider-plugin.ts';
import type { Trials } from './trials.ts';
import { WizardFailure } from './wizard.ts';

/** What OpenClaw writes for a provider. Anything else that changes meanwhile is shown as drift. */
const writtenFor = (provider: string, plugins: string[], agentId: string): Path[] => [
  ...['model', 'models', 'modelPolicy'].flatMap((key) => [
    ['agents', 'defaults', key],
    ['agents', 'entries', agentId, key],
  ]),
  ['auth', 'profiles'],
  ['auth', 'order'],
  ['models', 'mode'],
  ['models', 'providers', provider],
  ...plugins.map((id) => ['plugins', 'entries', id, 'enabled']),
];

const isRefusal = (error: unknown): boolean => error instanceof WizardFailure && error.reason === 'auth';

const sure = (words: string): Finding => ({ words, isSure: true });
const unsure = (words: string): Finding => ({ words, isSure: false });

function outcomeOf(activation: Activation): Finding {
  if (!activation) return sure(t('You are signed in.'));
  return activation.gatewayRestartRequired
    ? unsure(t('{model} answered. Restart the gateway to use it.', { model: activation.modelRef }))
    : sure(t('{model} answered, and is now the assistant’s model.', { model: activation.modelRef }));
}

export async function connectProvider(
  deps: ModelsDeps,
  trials: Trials,
  turn: Turn,
  { offer, key, choosing, model }: Listing & { offer: Offer; key?: string },
  dialogue: Dialogue,
): Promise<Finding> {
  const { gateway, config, editor, keys } = deps;
  const { link } = gateway;
  const isLocal = !('target' in gateway);
  const { provider, wizard } = offer;
  const { defaultId: agentId, selectionRequired } = await listAgents(link);
  const scope = selectionRequired ? { agentId } : {};
  const job: KeyJob = { turn, link, config, editor, provider, agentId, scope, signal: dialogue.signal };
  await trials.recover(turn);
  // A person who has chosen one of this provider's models keeps it.
  const kept = model?.startsWith(`${provider}/`) ? model : undefined;
  const auth = await readAuth(link);
  const plugins = pluginNamesOf(provider, auth);
  const left = model && !kept ? pluginNamesOf(model.split('/')[0]!, auth) : [];
  const written = writtenFor(provider, [...plugins, ...left], agentId);

  async function show(...asked: Parameters<Dialogue['show']>): Promise<unknown> {
    const answer = await dialogue.show(...asked);
    // An endpoint of the person's own is stored under the name that they give it.
    if (typeof answer === 'string' && provider === 'custom')
      written.push(['models', 'providers', answer.toLowerCase().replace(/[^a-z0-9-]+/g, '-')]);
    return answer;
  }

  const follow = followerOf({ ...job, auth, plugins, left }, { ...dialogue, show });

  async function directly(secret: string): Promise<Finding> {
    let outcome = unsure(
      t('The key is in the keychain, and has not been tried. Restart the gateway to use it.'),
    );
    async function trial(place: KeyPlace): Promise<void> {
      dialogue.signal.throwIfAborted();
      dialogue.say(t('Trying the key with one short prompt…'));
      if (choosing) {
        const activate = (params: WizardParams): Promise<Activation> => follow('activate', params);
        outcome = outcomeOf(await makeDefault({ ...job, kept, activate }, place).catch(explain));
      } else outcome = await judgeKey(job, place);
      dialogue.say(t('Finishing…'));
    }
    dialogue.say(t('Putting the key in the keychain…'));
    const known = placeOfKey(job, config.value(), auth);
    const listing = known && 'profileId' in known ? [['auth', 'profiles', known.profileId]] : [];
    const paths = choosing ? [...modelPaths(agentId), ...listing] : [];
    await trials.during(turn, { provider, scope, isNew: !known }, paths, async () => {
      dialogue.signal.throwIfAborted();
      const place = known ?? (await makePlace(job));
      await keys.replace(turn, place, secret, () => trial(place));
    });
    return outcome;
  }

  const secretsGiven = (): string[] => [...(key ? [key] : []), ...dialogue.typed];

  /** OpenClaw's words point to its own settings page, and say that it kept a key which we take back. */
  function explain(error: unknown): never {
    if (isRefusal(error) && secretsGiven().length) throw new WizardFailure(refusedKey(), 'auth');
    throw new Error(
      messageOf(error).replace(
        /Credentials saved; default unchanged\. | Choose the saved sign-in in .*$/g,
        '',
      ),
    );
  }

  let traces: string[] = [];
  /** OpenClaw stores what it is given, even if the provider refuses it. */
  async function adopt(): Promise<void> {
    if (!isLocal || !secretsGiven().length) return;
    dialogue.say(t('Putting the key in the keychain…'));
    traces = await keys.adopt(turn, secretsGiven()).catch((error) => {
      const cause = messageOf(error);
      throw new Error(
        t('OpenClaw has the key in plain text. Move it from the Secrets page. {cause}', { cause }),
      );
    });
  }

  function plainTextCaveat(): string | undefined {
    if (secretsGiven().length && isLocal && !reachesProfiles(deps))
      return t(
        'If OpenClaw has stored the key in PostgreSQL, it is there in plain text: Clawtray cannot move it to the keychain.',
      );
    if (!traces.length) return undefined;
    const files = traces.join(', ');
    return t('The key is in the keychain. A trace of it stays in {files} until OpenClaw overwrites that.', {
      files,
    });
  }

  async function byWizard({ name, params }: NonNullable<Offer['wizard']>): Promise<Finding> {
    try {
      const fields = { ...params, ...(key && { apiKey: key, modelRef: kept }) };
      const outcome = outcomeOf(await follow(name, fields).catch(explain).finally(adopt));
      const caveat = plainTextCaveat();
      return caveat ? { ...outcome, words: `${outcome.words} ${caveat}` } : outcome;
    } catch (error) {
      const refused = isRefusal(error) && isLocal ? await profileSince(link, auth) : undefined;
      // If this fails, the profile is one that OpenClaw has not put to use.
      if (refused)
        await removeProfile({ ...job, provider: refused.provider }, refused.profileId).catch(() => {});
      throw error;
    }
  }

  const connect = (): Promise<Finding> => (wizard ? byWizard(wizard) : directly(key!));
  return isLocal ? editor.during(turn, written, connect) : connect();
}
