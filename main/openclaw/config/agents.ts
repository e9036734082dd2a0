// The agents that a config names.
import { entriesOf, get, textAt, type Json } from '../../base/json.ts';

/** Each with its id: those in `agents.list`, which a config has until an update has converted it, and the entries. */
export const agentsOf = (config: Json): [id: string, agent: Json][] => [
  ...[get(config, 'agents.list') ?? []]
    .flat()
    .map((agent): [string, Json] => [String(get(agent, 'id') ?? 'main'), agent]),
  ...entriesOf(get(config, 'agents.entries')),
];

/** A longer one could push the id out of a title. */
const LONGEST_NAME = 30;

/** What an agent is called. It can rename itself, so its id stays beside a name that is not the same word. */
export function agentName(id: string, agent: Json | undefined): string {
  const name = (textAt(agent, 'name') || textAt(agent, 'identity.name'))?.trim();
  if (!name || name.length > LONGEST_NAME) return id;
  return name.toLowerCase() === id.toLowerCase() ? name : `${name} (${id})`;
}

export const agentNameIn = (config: Json, id: string): string =>
  agentName(id, agentsOf(config).find(([other]) => other.toLowerCase() === id.toLowerCase())?.[1]);
