// OpenClaw's own log file, whose lines are JSON.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { expandHome } from '../../base/env.ts';
import { MB, isFile, listFolder, readTail, statOf } from '../../base/files.ts';
import { textAt } from '../../base/json.ts';
import { lastLines } from '../../base/run.ts';
import type { GatewayDeps } from './index.ts';

interface Entry {
  at: number;
  text: string;
}

const jsonOr = (text: unknown): Record<string, unknown> | undefined =>
  typeof text === 'string' && text.startsWith('{') ? attempt(() => JSON.parse(text)) : undefined;

/** A line as the gateway would have printed it. */
export function readable(line: string): Entry {
  const record = jsonOr(line);
  if (!record) return { at: Infinity, text: line };
  const subsystem = jsonOr(record[0])?.subsystem;
  return {
    at: Date.parse(String(record.time)),
    text: [record.time, subsystem && `[${subsystem}]`, record.message ?? line].filter(Boolean).join(' '),
  };
}

function logFileOf({ config, profile }: GatewayDeps): string | undefined {
  const named = textAt(config.value(), 'logging.file');
  if (named) return expandHome(named, profile.home);
  const prefix = profile.name === 'default' ? 'openclaw-' : `openclaw-${profile.name}-`;
  const folders = [
    '/tmp/openclaw',
    join(tmpdir(), process.getuid ? `openclaw-${process.getuid()}` : 'openclaw'),
  ];
  return (
    folders
      .flatMap((folder) =>
        listFolder(folder)
          .filter((name) => name.startsWith(prefix) && /^[\d-]{10}\.log$/.test(name.slice(prefix.length)))
          .map((name) => join(folder, name)),
      )
      // /tmp is everyone's.
      .filter((file) => isFile(file) && (!process.getuid || statOf(file)?.uid === process.getuid()))
      .toSorted((a, b) => statOf(a)!.mtimeMs - statOf(b)!.mtimeMs)
      .at(-1)
  );
}

/** Not yet redacted. */
export function linesOnDisk(deps: GatewayDeps, count: number, since = 0): string[] {
  const file = logFileOf(deps);
  const entries = lastLines(file && isFile(file) ? readTail(file, MB) : '', count).map(readable);
  return entries.filter(({ at }) => !(at < since)).flatMap(({ text }) => text.split('\n'));
}
