// The gateway's agents, and asking about “the” agent where a gateway with several may insist on being told which.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { sleep } from '../../../common/tasks.ts';
import { Unsupported } from '../../runtime/resource.ts';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { ifOffered } from './errors.ts';
import { flag, listOf, optionalObject, text } from './shapes.ts';

const roster = z.object({
  defaultId: z.string().catch('main'),
  selectionRequired: z.boolean().catch(false),
  agents: listOf(
    z.object({
      id: z.string(),
      name: text,
      workspace: text,
      defaultPermissionMode: text,
      model: optionalObject({ primary: text, fallbacks: listOf(z.string()) }),
    }),
  ),
});
export type Roster = z.output<typeof roster>;

const list = method({ name: 'agents.list', reply: roster, timeoutMs: 60_000 });
const files = method({
  name: 'agents.files.list',
  params: ['agentId'],
  reply: z.object({ files: listOf(z.object({ missing: flag })) }),
});

/** After each change to the config, the gateway has no catalog of models for a moment. */
const CATALOG_WAITS_MS = [1000, 2000, 4000];

/** A gateway that does not tell is taken to have OpenClaw's usual one. */
export const listAgents = async (link: Link): Promise<Roster> =>
  (await ifOffered(list(link))) ?? { defaultId: 'main', selectionRequired: false, agents: [] };

/** Whether its workspace has any of the files that tell it who it is. Nothing where the gateway does not say. */
export async function hasInstructions(link: Link, agentId: string): Promise<boolean | undefined> {
  const listed = (await ifOffered(files(link, { agentId })))?.files;
  return listed?.length ? listed.some(({ missing }) => missing !== true) : undefined;
}

/** For a request that only reads. It is given an `agentId` if the gateway needs one. */
export async function ofDefaultAgent<T>(link: Link, ask: (agentId?: string) => Promise<T>): Promise<T> {
  const waits = [...CATALOG_WAITS_MS];
  for (let agentId: string | undefined; ;) {
    try {
      return await ask(agentId);
    } catch (error) {
      if (waits.length && /catalog is not ready/.test(messageOf(error))) await sleep(waits.shift()!);
      else {
        const isFinal = agentId || error instanceof Unsupported;
        const agents = isFinal ? undefined : await listAgents(link).catch(() => undefined);
        if (!agents?.selectionRequired) throw error;
        agentId = agents.defaultId;
      }
    }
  }
}
