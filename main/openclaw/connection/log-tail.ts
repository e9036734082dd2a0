// The end of the gateway's log, as the gateway gives it.
import { z } from 'zod';
import type { Link } from './connection.ts';

const tail = z.object({ lines: z.array(z.string()) });

/** The most lines that it gives. */
export const MOST_LINES = 5000;
const MOST_BYTES = 1_000_000;
const TIMEOUT_MS = 5000;

export async function tailLog(link: Link, count: number): Promise<string[]> {
  const params = { limit: Math.min(count, MOST_LINES), maxBytes: MOST_BYTES };
  return tail.parse(await link.request('logs.tail', params, TIMEOUT_MS)).lines;
}
