// How long the gateway has run, and how much memory it takes. It is asked only while someone is looking.
import { ifOffered } from '../../openclaw/api/errors.ts';
import { readSystemInfo } from '../../openclaw/api/gateway.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

export interface SystemInfo {
  startedAt: number;
  memoryBytes: number | null;
}

/** Null from a gateway that does not tell. */
export async function systemInfo(link: Link): Promise<SystemInfo | null> {
  const { uptimeMs, processMemory } = (await ifOffered(readSystemInfo(link))) ?? {};
  if (typeof uptimeMs !== 'number') return null;
  return { startedAt: Date.now() - uptimeMs, memoryBytes: processMemory?.rssBytes ?? null };
}
