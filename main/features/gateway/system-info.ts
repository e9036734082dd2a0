// How long the gateway has run, and how much memory it takes. It is asked only while someone is looking.
import { z } from 'zod';
import type { Link } from '../../openclaw/connection/connection.ts';

const report = z.object({
  uptimeMs: z.number(),
  processMemory: z.object({ rssBytes: z.number() }).optional(),
});

export interface SystemInfo {
  startedAt: number;
  memoryBytes: number | null;
}

/** Null from a gateway that does not tell. */
export async function systemInfo(link: Link): Promise<SystemInfo | null> {
  if (!link.has('system.info')) return null;
  const { uptimeMs, processMemory } = report.parse(await link.request('system.info'));
  return { startedAt: Date.now() - uptimeMs, memoryBytes: processMemory?.rssBytes ?? null };
}
