// What gloves holds, read from its files: names and dates, never a value.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { attempt, codeOf } from '../../../common/errors.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import { readTail, readText, statOf } from '../../base/files.ts';

export interface GlovesSecret {
  name: string;
  expiresAt: number | null;
  /** The agent that alone may revoke it. Null in the namespaced store, where gloves deletes nothing. */
  creator: string | null;
}

export interface GlovesStore {
  secrets: GlovesSecret[];
  vaults: { name: string; expiresAt: number }[];
  /** Newest first. */
  events: { at: number; text: string }[];
  /** The files of secrets and vaults that are there and cannot be made sense of. */
  unreadable: string[];
}

export const EMPTY_STORE: GlovesStore = { secrets: [], vaults: [], events: [], unreadable: [] };

const MOST_SECRETS = 2000;
const MOST_EVENTS = 20;

/** gloves' names have up to 128 characters. */
export const wholeName = (name: string): string => clip(visible(clip(name, 200)), 130);

const meta = z.object({
  id: z.string(),
  expires_at: z.string().nullish(),
  created_by: z.string().default('default-agent'),
});
const namespacedMeta = z.object({ name: z.string() });
const sessions = z.array(z.object({ vault_name: z.string(), expires_at: z.iso.datetime({ offset: true }) }));
const optional = z.string().nullish();
const event = z.object({
  timestamp: z.iso.datetime({ offset: true }),
  event: z.string(),
  secret_id: optional,
  vault: optional,
  by: optional,
  requested_by: optional,
  approved_by: optional,
  denied_by: optional,
});

/** Nothing for a record that is half written or garbled. */
const parsed = <T>(schema: z.ZodType<T>, text = ''): T[] =>
  attempt(() => [schema.parse(JSON.parse(text))]) ?? [];

/** Undefined if the folder is there and cannot be listed. */
function metaFiles(folder: string): string[] | undefined {
  try {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    // A part of a secret's name is a folder, and may end like a file.
    return names
      .filter((name) => name.endsWith('.json'))
      .slice(0, MOST_SECRETS)
      .filter((name) => !statOf(join(folder, name))?.isDirectory());
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? [] : undefined;
  }
}

export function readStore(root: string): GlovesStore {
  const unreadable: string[] = [];
  function readRecord<T>(schema: z.ZodType<T>, file: string): T[] {
    const found = parsed(schema, readText(file));
    if (!found.length && existsSync(file)) unreadable.push(visible(file));
    return found;
  }
  function readFolder<T>(schema: z.ZodType<T>, folder: string): T[] {
    const names = metaFiles(folder);
    if (!names) unreadable.push(visible(folder));
    return (names ?? []).toSorted().flatMap((name) => readRecord(schema, join(folder, name)));
  }
  return {
    unreadable,
    secrets: [
      ...readFolder(meta, join(root, 'meta')).map(({ id, expires_at, created_by }) => ({
        name: wholeName(id),
        expiresAt: Date.parse(expires_at ?? '') || null,
        creator: wholeName(created_by),
      })),
      ...readFolder(namespacedMeta, join(root, 'store', '.gloves-meta')).map(({ name }) => ({
        name: wholeName(name),
        expiresAt: null,
        creator: null,
      })),
    ],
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
          found.by ?? found.approved_by ?? found.denied_by ?? found.requested_by,
        ]
          .flatMap((part) => (part ? nameOf(part) : []))
          .join(' · '),
      })),
  };
}
