// Takes back what a try has set up: its wizard, auth profiles, settings and keychain entries.
import type { Turn } from '../../../common/turn.ts';
import { sameJson, valueAt, withValue, type Json } from '../../base/json.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import { reloadsByItself } from '../../openclaw/api/config.ts';
import { endWizard } from '../../openclaw/api/wizards.ts';
import { fewestEdits, withCommentsBack, type Edit } from '../../openclaw/config/edit.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { untilReread } from '../../openclaw/config/reread.ts';
import { profilesIn, reachesProfiles, readAuth, removeProfile } from './credentials.ts';
import { PLACEHOLDER } from './direct-key.ts';
import type { ModelsDeps } from './index.ts';
import { isAmong, leavesOnlyStamps, restoring, takingBack } from './take-back.ts';
import type { Trial, TrialEntry } from './trials.ts';

interface Steps extends Pick<Trial, 'writes' | 'touches'> {
  endInlining(): Promise<void>;
}

const REREAD_MS = 4000;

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
async function putBack(
  { config, editor }: ModelsDeps,
  turn: Turn,
  before: Config,
  edits: Edit[],
): Promise<void> {
  const now = config.reload();
  if (leavesOnlyStamps(before.value!, now.value!, edits)) {
    const paths = fewestEdits(now.value, before.value).map(([path]) => path);
    return editor.during(turn, [['meta'], ...paths], () => editor.replace(turn, before));
  }
  const commented = withCommentsBack(before, now);
  if (commented.size) await editor.replace(turn, { ...now, files: commented });
  if (edits.length) await editor.set(turn, edits);
}

/**
 * Where the config has a secret reference, the gateway passes over a write that changes nothing in effect, and then
 * tests no model until one does. So a harmless setting is changed, and changed back.
 */
async function nudge(deps: ModelsDeps, turn: Turn, { touches }: Steps): Promise<void> {
  const { config, editor } = deps;
  const wanted = config.reload();
  const path = ['agents', 'defaults', 'utilityModel'];
  touches({ paths: [path] });
  await editor.during(turn, [path], async () => {
    await untilReread(deps, () =>
      editor.set(turn, [[path, valueAt(wanted.value, path) === '' ? undefined : '']]),
    );
    const now = config.reload().value!;
    await untilReread(deps, () => putBack(deps, turn, wanted, restoring(wanted.value!, now, [path])));
  });
}

/** Resolves to whether there was a setting to take back. */
async function undoConfig(
  deps: ModelsDeps,
  turn: Turn,
  steps: Steps,
  before: Config,
  editsFor: (now: Json) => Edit[],
): Promise<boolean> {
  const { config } = deps;
  const now = config.reload();
  if (now.problem) throw new Error(now.problem.message);
  if (now.revision === before.revision) return false;
  const edits = editsFor(now.value!);
  const isRead = await untilReread(deps, () => putBack(deps, turn, before, edits), REREAD_MS);
  if (!isRead && !sameJson(config.value(), now.value) && reloadsByItself(config.value()))
    await nudge(deps, turn, steps);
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
  const { gateway, history, keys } = deps;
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
  const hasEdited = await undoConfig(deps, turn, steps, original, (now) =>
    takingBack(original.value!, now, { ...footprint, providers, hasWizard: Boolean(wizard) }),
  );
  const needless = (await keys.dropEntriesBut(turn, before.keychain)).filter(
    (path) => valueAt(original.value, path) === undefined,
  );
  if (needless.length)
    await undoConfig(deps, turn, steps, original, (now) => restoring(original.value!, now, needless));
  return hasRemoved || hasEdited;
}
