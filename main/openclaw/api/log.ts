// The gateway's log, where alone it tells some of what goes wrong.
import { z } from 'zod';
import { get, isTree, parseJson, textAt, type Tree } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { toOurTime } from './clock.ts';
import { number, rowsOf, text } from './shapes.ts';

export interface LogLine {
  at: number;
  level: 'info' | 'warn' | 'error';
  /** The part of OpenClaw that wrote it, if it says. */
  source: string;
  text: string;
  fields: Tree;
  runId?: string;
}

/** Where a reading ended. */
export interface LogPlace {
  file?: string | null;
  cursor?: number | null;
}

const tail = method({
  name: 'logs.tail',
  params: ['limit', 'maxBytes', 'cursor'],
  reply: z.object({ lines: rowsOf(z.string()), file: text, cursor: number }),
  timeoutMs: 5000,
});

/** The most lines of its log that it gives. */
export const MOST_LINES = 5000;
const MOST_BYTES = 1_000_000;

export async function tailLog(link: Link, count: number): Promise<string[]> {
  const { lines } = await tail(link, { limit: Math.min(count, MOST_LINES), maxBytes: MOST_BYTES });
  return [...lines.rows, ...lines.unknown.map(({ raw }) => JSON.stringify(raw))];
}

function lineOf(link: Link, raw: string): LogLine[] {
  const line = parseJson(raw);
  const at = Date.parse(textAt(line, 'time') ?? '');
  if (!at) return [];
  const name = textAt(line, '_meta.logLevelName');
  const fields = [get(line, '1'), get(line, '0')].find(isTree) ?? {};
  const words = (textAt(line, 'message') ?? textAt(line, '1') ?? textAt(line, '0') ?? '').slice(0, 1000);
  return [
    {
      at: toOurTime(link, at),
      level: name === 'WARN' ? 'warn' : name === 'ERROR' || name === 'FATAL' ? 'error' : 'info',
      source: textAt(parseJson(textAt(line, '_meta.name') ?? ''), 'subsystem') ?? '',
      text: words,
      fields,
      runId: textAt(fields, 'runId') ?? /\brunId=(\S+)/.exec(words)?.[1],
    },
  ];
}

/** What has been written since `from`, or with no place, the end of the log. */
export async function readLog(link: Link, from: LogPlace): Promise<{ lines: LogLine[]; place: LogPlace }> {
  const params = { limit: MOST_LINES, maxBytes: MOST_BYTES / 2, cursor: from.cursor ?? undefined };
  const { lines, ...place } = await tail(link, params);
  // Each day has a file of its own.
  if (from.file && from.file !== place.file) return readLog(link, {});
  return { lines: lines.rows.flatMap((raw) => lineOf(link, raw)), place };
}
