// Asking about “the” agent, where a gateway with several may insist on being told which.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { sleep } from '../../../common/tasks.ts';
import type { Link } from './connection.ts';

const roster = z.object({ defaultId: z.string(), selectionRequired: z.boolean().default(false) });
/** After each change to the config, the gateway has no catalog of models for a moment. */
const CATALOG_WAITS_MS = [1000, 2000, 4000];

export const defaultAgentOf = async (link: Link): Promise<z.output<typeof roster>> =>
  roster.parse(await link.request('agents.list', {}, 60_000));

/** For a request that only reads, and takes an `agentId` from the releases that need one. */
export async function askOfDefaultAgent(
  link: Link,
  method: string,
  params: object = {},
  timeoutMs?: number,
): Promise<unknown> {
  const waits = [...CATALOG_WAITS_MS];
  for (let agentId: string | undefined; ;) {
    try {
      return await link.request(method, { ...params, agentId }, timeoutMs);
    } catch (error) {
      if (waits.length && /catalog is not ready/.test(messageOf(error))) await sleep(waits.shift()!);
      else {
        const agent =
          agentId || !link.has('agents.list') ? undefined : await defaultAgentOf(link).catch(() => undefined);
        if (!agent?.selectionRequired) throw error;
        agentId = agent.defaultId;
      }
    }
  }
}
