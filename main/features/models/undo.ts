// Takes back what a try has set up: its wizard, auth profiles, settings and keychain entries.
import type { Turn } from '../../../common/turn.ts';
import { valueAt, withValue, type Json, type Path } from '../../base/json.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import { endWizard } from '../../openclaw/api/wizards.ts';
import { withCommentsBack, type Edit } from '../../openclaw/config/edit.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { untilReread } from '../../openclaw/config/reread.ts';
import { profilesIn, reachesProfiles, readAuth, removeProfile } from './credentials.ts';
import { PLACEHOLDER } from './direct-key.ts';
import type { ModelsDeps } from './index.ts';
import { isAmong, leavesOnlyStamps, restoring, takingBack } from './take-back.ts';
import type { Trial, TrialEntry } from './trials.ts';

interface Steps extends Pick<Trial, 'writes'> {
  endInlining(): Promise<void>;
}

/** Whatever OpenClaw writes for a provider is below these. */
const SECTIONS: Path[] = [['agents'], ['auth'], ['models'], ['plugins']];

async function undoKeyOnly(
  deps: ModelsDeps,
  turn: Turn,
  { provider, scope, isNew, settings }: TrialEntry,
): Promise<boolean> {
  const { gateway, config, editor, keys } = deps;
  const made = (await keys.profilesWith(turn, PLACEHOLDER)).filter((id) => id.startsWith(`${provider}:`));
  // It was never made, or has a real key by now, which the model may depend on.
  if (isNew && !made.length) return false;
  const now = config.reload().value!;
  const before = settings.reduce<Json>((tree, { path, value }) => withValue(tree, path, value)!, now);
  const agentId = scope.agentId ?? (await listAgents(gateway.link)).defaultId;
  const edits = takingBack(before, now, { providers: [provider], agents: [agentId], paths: [] });
  if (edits.length) await editor.set(turn, edits);
  for (const profileId of isNew ? made : [])
    await removeProfile(deps, turn, { agentId, provider, profileId });
  return isNew || edits.length > 0;
}

/** The exact bytes go back, unless someone else has edited the config since. */
async function undoConfig(
  deps: ModelsDeps,
  turn: Turn,
  before: Config,
  editsFor: (now: Json) => Edit[],
): Promise<boolean> {
  const { config, editor } = deps;
  const now = config.reload();
  if (now.problem) throw new Error(now.problem.message);
  if (now.revision === before.revision) return false;
  const edits = editsFor(now.value!);
  const commented = withCommentsBack(before, now);
  const paths = [['meta'], ...edits.map(([path]) => path)];
  await untilReread(deps, async () => {
    if (leavesOnlyStamps(before.value!, now.value!, edits))
      return editor.during(turn, paths, () => editor.replace(turn, before));
    if (commented.size) await editor.replace(turn, { ...now, files: commented });
    if (edits.length) await editor.set(turn, edits);
  });
  return edits.length > 0;
}

/** Resolves to whether there was anything to take back. */
export async function undoTrial(
  deps: ModelsDeps,
  turn: Turn,
  trial: TrialEntry,
  steps: Steps,
): Promise<boolean> {
  const { before, footprint, wizard } = trial;
  if (!before || !footprint) return undoKeyOnly(deps, turn, trial);
  const { gateway, editor, history, keys } = deps;
  const { link } = gateway;
  if (wizard) await endWizard(link, wizard);
  await steps.endInlining();
  await keys.settle(turn);

  const { agents, defaultId } = await listAgents(link);
  const providers = [...footprint.providers];
  let hasRemoved = false;
  for (const [agentId, known] of before.profiles) {
    if (agentId !== defaultId && !agents.some(({ id }) => id === agentId)) continue;
    for (const { provider, profileId } of profilesIn(await readAuth(link, agentId, true))) {
      const isOurs = isAmong(providers, provider) || (wizard && profileId.includes(':setup-'));
      if (known.includes(profileId) || !isOurs) continue;
      providers.push(provider);
      // OpenClaw's own removal leaves the key in its database's free space.
      if (reachesProfiles(deps)) await keys.overwrite(turn, { profileId, agentId }, PLACEHOLDER);
      await steps.writes(() => removeProfile(deps, turn, { agentId, provider, profileId }));
      hasRemoved = true;
    }
  }

  const original = await history.load(before.snapshot);
  const hasEdited = await editor.during(turn, SECTIONS, () =>
    undoConfig(deps, turn, original, (now) => takingBack(original.value!, now, { ...footprint, providers })),
  );
  const needless = (await keys.dropEntriesBut(turn, before.keychain)).filter(
    (path) => valueAt(original.value, path) === undefined,
  );
  if (needless.length)
    await undoConfig(deps, turn, original, (now) => restoring(original.value!, now, needless));
  return hasRemoved || hasEdited;
}
