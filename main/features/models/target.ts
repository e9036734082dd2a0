// Whose model is being chosen, and which agents that concerns.
import { t } from '../../../common/i18n.ts';
import type { ModelTarget } from '../../../common/pages.ts';
import { nameOf } from '../../../common/text.ts';
import { textAt, valueAt, type Json } from '../../base/json.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import { readGatewayConfig } from '../../openclaw/api/config.ts';
import { chainOf, providerOf, sectionOf, unpinned, type Chain } from '../../openclaw/config/model-chain.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import type { ModelsDeps } from './index.ts';

export interface Agent {
  id: string;
  name: string;
  /** Of its model and its fallbacks. */
  providers: string[];
}

export interface Target extends ModelTarget {
  /** Every agent, the default one first. */
  agents: Agent[];
  /** The gateway has no default agent, and has to be told which is meant. */
  selectionRequired: boolean;
  /** Those that would use the model. */
  users: string[];
  /** The one that the gateway connects the provider for. */
  lead: string;
  chain: Chain;
  /** The default model, where the agent has one of its own. */
  usual: string | undefined;
}

/** What the dialog shows of it. */
export interface TargetView extends ModelTarget {
  agents: Pick<Agent, 'id' | 'name'>[];
  users: string[];
  primary: string | null;
  fallbacks: { ref: string; label: string }[];
  inherits: boolean;
}

function refuseIfAway(link: Link): void {
  if (!isConnected(link)) throw new Error(t('The gateway is not connected. The Status page says why.'));
}

/** With no target, the model that the default agent answers with, wherever that is set. */
export async function findTarget(
  { gateway, config: live }: ModelsDeps,
  asked?: ModelTarget,
): Promise<Target> {
  const { link } = gateway;
  refuseIfAway(link);
  const { defaultId, selectionRequired, agents: listed } = await listAgents(link);
  const config: Json = 'target' in gateway ? ((await readGatewayConfig(link)).config ?? {}) : live.value();
  const ids = [...new Set([defaultId, ...listed.map(({ id }) => id)])];
  const role = asked?.role ?? 'primary';
  const agentId = asked?.agentId ?? (chainOf(config, defaultId).inherits.primary ? '' : defaultId);
  if (agentId && !ids.includes(agentId))
    throw new Error(t('The gateway has no agent named {agent}.', { agent: nameOf(agentId) }));
  const inheriting = (id: string): boolean =>
    chainOf(config, id).inherits[role === 'primary' ? 'primary' : 'fallbacks'];
  const users = agentId ? [agentId] : ids.filter(inheriting);
  function named(id: string): Agent {
    const { primary = '', fallbacks } = chainOf(config, id);
    const name = nameOf(textAt(valueAt(config, sectionOf(config, id)), 'name') ?? id);
    return { id, name, providers: [primary, ...fallbacks].map(providerOf) };
  }
  const chain = chainOf(config, agentId);
  const usual = chain.inherits.primary ? undefined : chainOf(config, '').primary;
  const lead = users[0] ?? defaultId;
  return { agentId, role, agents: ids.map(named), selectionRequired, users, lead, chain, usual };
}

export const nameIn = ({ agents }: Pick<Target, 'agents'>, agentId: string): string =>
  agents.find(({ id }) => id === agentId)?.name ?? nameOf(agentId);

export const labelOf = (ref: string): string => nameOf(unpinned(ref));

/** A person who has chosen one of this provider's models keeps it. */
export const keptModel = ({ role, chain: { primary } }: Target, provider: string): string | undefined =>
  role === 'primary' && primary?.startsWith(`${provider}/`) ? unpinned(primary) : undefined;

export function viewOf(target: Target): TargetView {
  const { agentId, role, agents, users, chain } = target;
  return {
    agentId,
    role,
    agents,
    users: users.map((id) => nameIn(target, id)),
    primary: chain.primary ? labelOf(chain.primary) : null,
    fallbacks: chain.fallbacks.map((ref) => ({ ref, label: labelOf(ref) })),
    inherits: chain.inherits[role === 'primary' ? 'primary' : 'fallbacks'],
  };
}
