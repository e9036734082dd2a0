// The agents that a config names.
import { entriesOf, get, type Json } from '../../base/json.ts';

/** Each with its id: those in `agents.list`, which a config has until an update has converted it, and the entries. */
export const agentsOf = (config: Json): [id: string, agent: Json][] => [
  ...[get(config, 'agents.list') ?? []]
    .flat()
    .map((agent): [string, Json] => [String(get(agent, 'id') ?? 'main'), agent]),
  ...entriesOf(get(config, 'agents.entries')),
];
