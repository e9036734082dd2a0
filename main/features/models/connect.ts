// Connects one provider in one way, and says how that went. If it fails, all that it set up is taken back.
import type { Turn } from '../../../common/turn.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import type { Json, Path } from '../../base/json.ts';
import { providerOf, sectionOf } from '../../openclaw/config/model-chain.ts';
import type { Dialogue } from './attempt.ts';
import { chooseByKey, chooseEndpoint, renewKey } from './by-key.ts';
import { byWizard } from './by-wizard.ts';
import { putInPlace, tryModel } from './choose.ts';
import { profilesIn, readAuth, readAuthOfEach } from './credentials.ts';
import type { ModelsDeps } from './index.ts';
import type { Job } from './job.ts';
import type { Listing } from './listing.ts';
import type { Offer } from './offers.ts';
import { keepPluginOf, pluginNamesOf, pluginSwitches } from './provider-plugin.ts';
import { shareCredential } from './share.ts';
import { findTarget } from './target.ts';
import { NO_TRIAL, type Trial, type Trials } from './trials.ts';

type Way = Listing & { offer: Offer; key?: string };

/** What OpenClaw writes for any provider. Whatever else changes meanwhile is shown as drift. */
const writtenFor = (config: Json, agents: string[]): Path[] => [
  ...[
    ['agents', 'defaults'],
    ...agents.flatMap((id) => [sectionOf(config, id), ['agents', 'entries', id]]),
  ].flatMap((section) => ['model', 'models', 'modelPolicy'].map((key) => [...section, key])),
  ['auth', 'profiles'],
  ['auth', 'order'],
  ['models', 'mode'],
];

async function chooseConnected(job: Job, { ref, inherit }: NonNullable<Offer['model']>): Promise<Finding> {
  const { deps, target, trial } = job;
  const provider = providerOf(ref);
  trial.touches({ providers: [provider] });
  trial.tries(ref);
  const [given] = await shareCredential(job, provider);
  await tryModel(job, ref, given);
  if (target.role === 'primary')
    await keepPluginOf(job, target.agentId, provider, await readAuth(deps.gateway.link, target.lead));
  return putInPlace(job, ref, { inherit });
}

function connect(job: Job, { offer, key, choosing }: Way): Promise<Finding> {
  if (offer.wizard) return byWizard(job, offer, key);
  if (offer.model) return chooseConnected(job, offer.model);
  if (!key) return chooseEndpoint(job);
  return choosing
    ? chooseByKey(job, offer.provider, key)
    : renewKey(job, offer.provider, offer.agentId ?? job.target.lead, key);
}

export async function connectProvider(
  deps: ModelsDeps,
  trials: Trials,
  turn: Turn,
  way: Way,
  dialogue: Dialogue,
): Promise<Finding> {
  const { gateway, config, editor } = deps;
  const { provider } = way.offer;
  const target = await findTarget(deps, way.target);
  const job = (trial: Trial): Job => ({ deps, turn, dialogue, target, trial, original: config.value() });
  if ('target' in gateway) return connect(job(NO_TRIAL), way);

  await trials.recover(turn);
  const all = await readAuthOfEach(gateway.link, target.agents);
  const profiles = [...all].map(([agentId, auth]): [string, string[]] => [
    agentId,
    profilesIn(auth).map(({ profileId }) => profileId),
  ]);
  const plugins = pluginSwitches(pluginNamesOf(provider, all.get(target.lead)!));
  const written = [...writtenFor(config.value(), [target.lead, ...target.users]), ...plugins];
  const withWritten = (trial: Trial): Trial => ({
    ...trial,
    touches(more) {
      written.push(...(more.providers ?? []).map((id) => ['models', 'providers', id]));
      trial.touches(more);
    },
  });
  return editor.during(turn, written, () =>
    trials.during(turn, { provider, profiles }, (trial) => connect(job(withWritten(trial)), way)),
  );
}
