// Providers' quotas, and what each day has cost.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { listOf, number, optionalObject, rowsOf, text, type Rows } from './shapes.ts';

const quota = z.object({
  provider: z.string(),
  displayName: text,
  plan: text,
  summary: text,
  error: text,
  windows: listOf(z.object({ label: z.string(), usedPercent: z.number(), resetAt: number })),
});
export type Quota = z.output<typeof quota>;

const status = method({
  name: 'usage.status',
  reply: z.object({ providers: rowsOf(quota, 'provider') }),
  timeoutMs: 60_000,
});
const cost = method({
  name: 'usage.cost',
  params: ['days', 'agentScope', 'mode', 'timeZone'],
  reply: z.object({
    daily: rowsOf(z.object({ date: z.iso.date(), totalCost: z.number() }), 'date'),
    cacheStatus: optionalObject({ status: text }),
  }),
  timeoutMs: 120_000,
});

export const canReadCosts = cost.isOffered;

/** The gateway calls each provider. */
export const readQuotas = async (link: Link): Promise<Rows<Quota>> => (await status(link)).providers;

/** In US dollars, for every agent, oldest first, by this computer's calendar. `isFinal` is false while it still adds up. */
export async function readCosts(
  link: Link,
  count: number,
): Promise<{ days: { date: string; cost: number }[]; isFinal: boolean }> {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const ask = (): ReturnType<typeof cost> =>
    cost(link, { days: count, agentScope: 'all', mode: 'specific', timeZone });
  // Its first adding up of several agents trips over the databases that it makes.
  const { daily, cacheStatus } = await ask().catch((error) =>
    /database changed/i.test(messageOf(error)) ? ask() : Promise.reject(error),
  );
  return {
    days: daily.rows.slice(-count).map(({ date, totalCost }) => ({ date, cost: totalCost })),
    isFinal: (cacheStatus?.status ?? 'fresh') === 'fresh',
  };
}
