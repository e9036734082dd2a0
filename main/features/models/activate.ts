// OpenClaw's wizards make their model that of the agent they run for. This leaves it only where it was asked for.
import { get, idOfItem, sameJson, valueAt, type Json, type Path } from '../../base/json.ts';
import type { Activation } from '../../openclaw/api/wizards.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { chainOf, modelPath, providerOf, sectionOf, unpinned } from '../../openclaw/config/model-chain.ts';
import type { Job } from './job.ts';
import { restoring } from './take-back.ts';

export interface Activated {
  /** With the auth profile that it is pinned to, unless other agents are to use it too. */
  ref: string;
  needsRestart: boolean;
}

/** The wizard replaces a provider's key and models, which other agents and fallbacks may be using. */
function keepingProvider(before: Json, now: Json, provider: string, keepsKey: boolean): Edit[] {
  const path = ['models', 'providers', provider];
  const [old, block] = [valueAt(before, path), valueAt(now, path)];
  if (!old || !block) return [];
  const modelsOf = (of: Json): Json[] => [get(of, 'models') ?? []].flat();
  const lost = modelsOf(old).filter(
    (one) => !modelsOf(block).some((other) => idOfItem(other) === idOfItem(one)),
  );
  const key = keepsKey && !get(block, 'apiKey') && get(old, 'apiKey');
  return [
    ...(lost.length
      ? [
          [
            [...path, 'models'],
            [...lost, ...modelsOf(block)],
          ] satisfies Edit,
        ]
      : []),
    ...(key ? [[[...path, 'apiKey'], key] satisfies Edit] : []),
  ];
}

/** What the wizard has set for the model, such as its runtime, is in the lead agent's section alone. */
function spreading(now: Json, { lead, users }: Job['target'], model: string): Edit[] {
  const pathFor = (agentId: string): Path => [...sectionOf(now, agentId), 'models', model];
  const settings = valueAt(now, pathFor(lead));
  return users.flatMap((id): Edit[] =>
    settings && !valueAt(now, pathFor(id)) ? [[pathFor(id), settings]] : [],
  );
}

/** Afterwards the provider is connected and has answered. The model is left for `putInPlace`, unless it is there. */
export async function activate(
  { deps: { config, editor }, turn, target, trial }: Job,
  agentId: string,
  wizard: () => Promise<Activation>,
): Promise<Activated | undefined> {
  const before = config.reload().value!;
  const activation = await wizard();
  if (!activation) return undefined;
  const { modelRef, gatewayRestartRequired } = activation;
  trial.touches({ providers: [providerOf(modelRef)] });
  const now = config.reload().value!;
  const written = chainOf(now, agentId).primary ?? '';
  const isSole = target.agents.length < 2;
  const isShared = !target.agentId && target.users.length !== 1;
  const [was, is] = [chainOf(before, target.agentId), chainOf(now, target.agentId)];
  const isInPlace =
    target.role === 'primary' &&
    (target.agentId ? !is.inherits.primary : isSole) &&
    is.primary === written &&
    sameJson(is.fallbacks, was.fallbacks);
  const models = isInPlace ? [] : ['', agentId].map((id) => modelPath(now, id));
  const edits = [
    ...restoring(before, now, models),
    ...keepingProvider(before, now, providerOf(modelRef), !isSole),
    ...spreading(now, target, modelRef),
  ];
  if (edits.length) await editor.set(turn, edits);
  const ref = unpinned(written) === modelRef && !isShared ? written : modelRef;
  return { ref, needsRestart: Boolean(gatewayRestartRequired) };
}
