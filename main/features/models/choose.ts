// Tries a model, and puts it in its place once it has answered.
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import type { Turn } from '../../../common/turn.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import { sameJson, valueAt, type Json, type Path } from '../../base/json.ts';
import { reloadsByItself, waitUntilApplied } from '../../openclaw/api/config.ts';
import { verifyUtilityModel } from '../../openclaw/api/models.ts';
import { afterEdits, fewestEdits, type Edit } from '../../openclaw/config/edit.ts';
import {
  chainOf,
  inheritingPrimary,
  sectionOf,
  settingFallbacks,
  settingPrimary,
  unpinned,
} from '../../openclaw/config/model-chain.ts';
import type { ModelsDeps } from './index.ts';
import type { Job } from './job.ts';
import { restoring } from './take-back.ts';
import { labelOf, nameIn, type Target } from './target.ts';
import { WizardFailure } from './wizard.ts';

type Writer = { deps: ModelsDeps; turn: Turn };

/** A reload shows as applied before it has ended, and until it has, the gateway verifies nothing. */
const SETTLE_MS = 60_000;
const ATTEMPTS = 3;

const utilityPath = (config: Json, agentId: string): Path => [...sectionOf(config, agentId), 'utilityModel'];

export class NotApplied extends Error {
  constructor() {
    super(t('The gateway has not switched to the new model.'));
  }
}

/** Runs `task` with those edits in the config. They stay only if `keep` is set and the task succeeds. */
export async function withSettings<T>(
  { turn, deps: { config, editor } }: Writer,
  edits: Edit[],
  keep: boolean,
  task: () => Promise<T>,
): Promise<T> {
  const before = config.reload().value!;
  const changes = edits.filter(([path, value]) => !sameJson(valueAt(before, path), value));
  async function putBack(): Promise<void> {
    const paths = changes.map(([path]) => path);
    const back = restoring(before, config.reload().value!, paths);
    if (back.length) await editor.set(turn, back);
  }
  if (changes.length) await editor.set(turn, changes);
  const result = await task().catch((error) => putBack().then(() => Promise.reject(error)));
  if (!keep) await putBack();
  return result;
}

/** The gateway drops a reload that meets a plugin at work, and does not try again by itself. */
async function untilApplied<T>(task: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await task();
    } catch (error) {
      if (!(error instanceof NotApplied) || attempt === ATTEMPTS) throw error;
      await sleep(1000);
    }
  }
}

/** Resolves to the failure, if there is one. */
async function verify(
  { deps, dialogue: { signal } }: Job,
  agentId: string,
  ref: string,
): Promise<Error | undefined> {
  const { link } = deps.gateway;
  // The gateway's copy has a roster, whether or not the file has.
  const isNamed = (config: Json): boolean =>
    [config, deps.config.value()].some((of) => valueAt(config, utilityPath(of, agentId)) === ref);
  if (!(await waitUntilApplied(link, isNamed))) throw new NotApplied();
  for (const settledBy = Date.now() + SETTLE_MS; ; await sleep(2000)) {
    signal.throwIfAborted();
    const { ok, status, error } = await verifyUtilityModel(link, agentId, ref.split('/')[0]!);
    if (ok) return undefined;
    if (!/not active yet/.test(error ?? ''))
      return new WizardFailure(error ?? t('The gateway gives no reason.'), status ?? undefined);
    if (Date.now() > settledBy) throw new NotApplied();
  }
}

/**
 * The gateway tests only a model that the config names. As the agent's utility model, it answers no conversation.
 * That setting goes with the write that ends the attempt, since each reload may be dropped.
 */
export async function tryModel(job: Job, ref: string, agentId = job.target.lead): Promise<void> {
  const { deps, dialogue } = job;
  if (!reloadsByItself(deps.config.value())) return;
  dialogue.say(t('Testing {model} with one short prompt…', { model: labelOf(ref) }));
  const failure = await untilApplied(() => {
    dialogue.signal.throwIfAborted();
    const edit: Edit = [utilityPath(deps.config.value(), agentId), ref];
    return withSettings(job, [edit], true, () => verify(job, agentId, ref));
  });
  dialogue.signal.throwIfAborted();
  if (failure) throw failure;
}

function modelsIn(config: Json, agentId: string): string[] {
  const { primary, fallbacks } = chainOf(config, agentId);
  return [`primary ${primary}`, ...fallbacks];
}

/** Resolves to whether the gateway runs on them, which is not before a restart if it does not reload. */
async function apply(writer: Writer, agentId: string, edits: Edit[], needsRestart = false): Promise<boolean> {
  const { config, gateway } = writer.deps;
  const isLive = !needsRestart && reloadsByItself(config.value());
  const wanted = modelsIn(afterEdits(config.value(), edits), agentId);
  const added = wanted.filter((ref) => !modelsIn(config.value(), agentId).includes(ref));
  // The others may come back with their variables filled in.
  const hasChange = (applied: Json): boolean => {
    const models = modelsIn(applied, agentId);
    return models.length === wanted.length && added.every((ref) => models.includes(ref));
  };
  await untilApplied(() =>
    withSettings(writer, edits, true, async () => {
      if (isLive && !(await waitUntilApplied(gateway.link, hasChange))) throw new NotApplied();
    }),
  );
  return isLive;
}

const afterRestart = (): Finding => ({
  words: t('Your choice is saved, but the gateway has not loaded it. Restart the gateway to use it.'),
  isSure: false,
});

export function nowInUse(target: Target, ref: string): string {
  const { agentId, role, agents, users } = target;
  const names = { model: labelOf(ref), agent: nameIn(target, agentId) };
  if (agents.length < 2 && users.length)
    return role === 'primary'
      ? t('{model} answered, and is now the assistant’s model.', names)
      : t('{model} answered, and is now a fallback.', names);
  if (agentId)
    return role === 'primary'
      ? t('{model} answered, and is now the model for {agent}.', names)
      : t('{model} answered, and is now a fallback for {agent}.', names);
  const words =
    role === 'primary'
      ? t('{model} answered, and is now the default model.', names)
      : t('{model} answered, and is now a default fallback.', names);
  const others = agents.filter(({ id }) => !users.includes(id)).map(({ name }) => name);
  return others.length
    ? `${words} ${t('Nothing changes for {agents}.', { agents: others.join(', ') })}`
    : words;
}

function placing(config: Json, { agentId, role }: Target, ref: string): Edit[] {
  if (role === 'primary') return settingPrimary(config, agentId, ref);
  const { primary = '', fallbacks } = chainOf(config, agentId);
  // The gateway pins no fallback to an auth profile.
  const model = unpinned(ref);
  if ([primary, ...fallbacks].map(unpinned).includes(model))
    throw new Error(
      t('{model} is already in use here. Choose a different model as the fallback.', { model: labelOf(ref) }),
    );
  return settingFallbacks(config, agentId, [...fallbacks, model]);
}

/** With `inherit`, the model is the default one, which the agent is to follow again. */
export async function putInPlace(
  job: Job,
  ref: string,
  { inherit = false, needsRestart = false } = {},
): Promise<Finding> {
  const { deps, target, dialogue } = job;
  dialogue.signal.throwIfAborted();
  dialogue.say(t('Finishing…'));
  const now = deps.config.reload().value!;
  const lent = target.agents
    .map(({ id }) => utilityPath(now, id))
    .filter((path) => valueAt(now, path) === ref);
  const config = afterEdits(now, restoring(job.original, now, lent));
  const placed = inherit ? inheritingPrimary(config, target.agentId) : placing(config, target, ref);
  const edits = fewestEdits(now, afterEdits(config, placed));
  const isLive = await apply(job, target.agentId, edits, needsRestart);
  return isLive ? { words: nowInUse(target, ref), isSure: true } : afterRestart();
}

export async function removeFallback(writer: Writer, agentId: string, ref: string): Promise<Finding> {
  const config = writer.deps.config.reload().value!;
  const { fallbacks } = chainOf(config, agentId);
  const model = labelOf(ref);
  if (!fallbacks.includes(ref)) throw new Error(t('{model} is no longer a fallback.', { model }));
  const rest = fallbacks.filter((other) => other !== ref);
  const isLive = await apply(writer, agentId, settingFallbacks(config, agentId, rest));
  return isLive ? { words: t('{model} is no longer a fallback.', { model }), isSure: true } : afterRestart();
}
