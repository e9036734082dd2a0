// The folders in which OpenClaw's agents keep their own credentials.
import { join, resolve } from 'node:path';
import { expandHome } from '../../base/env.ts';
import { linkTarget, listFolder } from '../../base/files.ts';
import { textAt } from '../../base/json.ts';
import { agentsOf } from '../../openclaw/config/agents.ts';
import { substitute, variablesOf } from '../../openclaw/config/variables.ts';
import type { SecretsDeps } from './index.ts';

/** Each folder with its agent. The usual folder of an agent that has another may still hold keys, and is `AGENT~2`. */
export function agentFolders({ env, profile, config }: SecretsDeps): Map<string, string> {
  const { stateDir, home } = profile;
  const variables = variablesOf(env, profile, config.value());
  const named = agentsOf(config.value()).map(([id, agent]) => [
    id,
    substitute(textAt(agent, 'agentDir') ?? '', (name) => variables[name] ?? `\${${name}}`),
  ]);
  const usual = listFolder(join(stateDir, 'agents')).map((id) => [id, join(stateDir, 'agents', id, 'agent')]);
  const folders = new Map<string, string>();
  for (const [id, path] of [...named, ['main', variables.OPENCLAW_AGENT_DIR], ...usual]) {
    // A relative path depends on where the gateway was started; the state folder is the likeliest place.
    const folder = path?.trim() && linkTarget(resolve(stateDir, expandHome(path.trim(), home)));
    if (!folder || folders.has(folder)) continue;
    let name = id!;
    for (let count = 2; [...folders.values()].includes(name); count++) name = `${id}~${count}`;
    folders.set(folder, name);
  }
  return folders;
}
