// What gloves holds, read from its files: names and dates, never a value.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { codeOf } from '../../../common/errors.ts';
import { nameOf, visible } from '../../../common/text.ts';
import { readTail, readText } from '../../base/files.ts';

export interface GlovesStore {
  secrets: { name: string; expiresAt: number | null }[];
  vaults: { name: string; expiresAt: number }[];
  /** Newest first. */
  events: { at: number; text: string }[];
  /** The files of secrets and vaults that are there and cannot be made sense of. */
  unreadable: string[];
}

export const EMPTY_STORE: GlovesStore = { secrets: [], vaults: [], events: [], unreadable: [] };

const MOST_SECRETS = 2000;
const MOST_EVENTS = 20;

const meta = z.object({ id: z.string(), expires_at: z.string().nullish() });
const sessions = z.array(z.object({ vault_name: z.string(), expires_at: z.iso.datetime({ offset: true }) }));
const optional = z.string().nullish();
const event = z.object({
  timestamp: z.iso.datetime({ offset: true }),
  event: z.string(),
  secret_id: optional,
  vault: optional,
  by: optional,
  requested_by: optional,
});

/** Nothing for a record that is half written or garbled. */
function parsed<T>(schema: z.ZodType<T>, text: string | undefined): T[] {
  try {
    return [schema.parse(JSON.parse(text ?? ''))];
  } catch {
    return [];
  }
}

/** Undefined if the folder is there and cannot be listed. */
function metaFiles(folder: string): string[] | undefined {
  try {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    return names.filter((name) => name.endsWith('.json')).slice(0, MOST_SECRETS);
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? [] : undefined;
  }
}

export function readStore(root: string): GlovesStore {
  const metaFolder = join(root, 'meta');
  const names = metaFiles(metaFolder);
  const unreadable = names ? [] : [visible(metaFolder)];
  function readRecord<T>(schema: z.ZodType<T>, file: string): T[] {
    const found = parsed(schema, readText(file));
    if (!found.length && existsSync(file)) unreadable.push(visible(file));
    return found;
  }
  return {
    unreadable,
    secrets: (names ?? [])
      .toSorted()
      .flatMap((name) => readRecord(meta, join(metaFolder, name)))
      .map(({ id, expires_at }) => ({ name: nameOf(id), expiresAt: Date.parse(expires_at ?? '') || null })),
    vaults: readRecord(sessions, join(root, 'vaults', 'sessions.json'))
      .flat()
      .map(({ vault_name, expires_at }) => ({ name: vault_name, expiresAt: Date.parse(expires_at) })),
    events: readTail(join(root, 'audit.jsonl'), 64 * 1024)
      .split('\n')
      .flatMap((line) => parsed(event, line))
      .filter((found) => found.event !== 'command_executed')
      .slice(-MOST_EVENTS)
      .toReversed()
      .map((found) => ({
        at: Date.parse(found.timestamp),
        text: [
          found.event.replaceAll('_', ' '),
          found.secret_id ?? found.vault,
          found.by ?? found.requested_by,
        ]
          .flatMap((part) => (part ? nameOf(part) : []))
          .join(' · '),
      })),
  };
}
