// The model and the fallbacks of an agent or of the defaults, and the edits that change one without the other.
//
// An agent with a model of its own inherits no fallbacks. One with only `fallbacks` inherits the model.
import {
  entriesOf,
  get,
  isTree,
  sameJson,
  valueAt,
  type Json,
  type Path,
  type Tree,
} from '../../base/json.ts';
import { fewestEdits, type Edit } from './edit.ts';

export interface Chain {
  primary: string | undefined;
  fallbacks: string[];
  /** Whether the agent has that from the defaults. */
  inherits: { primary: boolean; fallbacks: boolean };
}

const DEFAULTS: Path = ['agents', 'defaults'];

/** An empty id is the defaults'. They are also all that the one agent of a config without a roster has. */
export function sectionOf(config: Json, agentId: string): Path {
  const isIt = (id: Json | undefined): boolean => String(id).trim().toLowerCase() === agentId;
  const [key] = entriesOf(get(config, 'agents.entries')).find(([id]) => isIt(id)) ?? [];
  if (key) return ['agents', 'entries', key];
  const index = [get(config, 'agents.list') ?? []].flat().findIndex((agent) => isIt(get(agent, 'id')));
  return index < 0 ? DEFAULTS : ['agents', 'list', String(index)];
}

export const modelPath = (config: Json, agentId: string): Path => [...sectionOf(config, agentId), 'model'];

/** Without the auth profile that it may be pinned to, as in `acme/big@acme:work`. */
export const unpinned = (ref: string): string => ref.replace(/@[^@/:]+:[^/]*$/, '');
export const providerOf = (ref: string): string => ref.split('/')[0]!.trim().toLowerCase();

function written(model: Json | undefined): { primary?: string; fallbacks?: string[] } {
  const [primary, fallbacks] = isTree(model) ? [model.primary, model.fallbacks] : [model];
  return {
    primary: (typeof primary === 'string' && primary.trim()) || undefined,
    fallbacks: Array.isArray(fallbacks) ? fallbacks.map(String) : undefined,
  };
}

export function chainOf(config: Json, agentId: string): Chain {
  const usual = written(valueAt(config, [...DEFAULTS, 'model']));
  const isAgent = sectionOf(config, agentId) !== DEFAULTS;
  const own = isAgent ? written(valueAt(config, modelPath(config, agentId))) : {};
  const inherits = { primary: !own.primary, fallbacks: !own.primary && !own.fallbacks };
  return {
    primary: own.primary ?? usual.primary,
    fallbacks: (inherits.fallbacks ? usual.fallbacks : own.fallbacks) ?? [],
    inherits,
  };
}

function editsTo(config: Json, agentId: string, change: (model: Tree) => Json | undefined): Edit[] {
  const path = modelPath(config, agentId);
  const now = valueAt(config, path);
  return fewestEdits(now, change(isTree(now) ? now : now ? { primary: now } : {}), path);
}

export function settingPrimary(config: Json, agentId: string, primary: string): Edit[] {
  const { fallbacks } = chainOf(config, agentId);
  const isShort = !isTree(valueAt(config, modelPath(config, agentId))) && !fallbacks.length;
  return editsTo(config, agentId, (model) =>
    isShort ? primary : { ...model, primary, ...(fallbacks.length > 0 && { fallbacks }) },
  );
}

export const settingFallbacks = (config: Json, agentId: string, fallbacks: string[]): Edit[] =>
  editsTo(config, agentId, (model) => ({ ...model, fallbacks }));

/** The agent follows the default model again. */
export function inheritingPrimary(config: Json, agentId: string): Edit[] {
  const { fallbacks } = chainOf(config, agentId);
  const isUsual = sameJson(fallbacks, chainOf(config, '').fallbacks);
  return editsTo(config, agentId, ({ primary: _own, fallbacks: _listed, ...rest }) => {
    const model = isUsual ? rest : { ...rest, fallbacks };
    return Object.keys(model).length ? model : undefined;
  });
}
