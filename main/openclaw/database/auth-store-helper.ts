// Reads and edits OpenClaw's auth-profile stores. It runs on OpenClaw's Node, which has node:sqlite.
//
// These files are OpenClaw's private state, but there is no other way: no command gives a stored key
// back, and `secrets apply` cannot reach the shared store. So a layout that is not recognised is left
// alone, and an edit is one transaction that first checks the old value.
import { readFileSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { isDeepStrictEqual } from 'node:util';
import { writeAtomic } from '../../base/files.ts';
import type { Json, Tree } from '../../base/json.ts';
import { AUTH_STORES } from './contract.ts';

export interface StoredProfile {
  file: string;
  profileId: string;
  provider: string;
  /** `oauth` logins renew themselves and have no value that could be a reference. */
  field: 'key' | 'token' | 'oauth';
  /** A literal or a reference. */
  value: Json;
}

export interface AuthStoreRequest {
  files: string[];
  edits: (StoredProfile & { next: Json })[];
  /** The credentials whose record of failures is to be dropped. */
  cooldownsToClear: string[];
}

const request: AuthStoreRequest = JSON.parse(readFileSync(0, 'utf8'));
const found: StoredProfile[] = [];

/** Notes a store's profiles. Returns its new text if an edit applied. */
function visit(file: string, text: string): string | undefined {
  const store: { profiles?: Record<string, Tree>; usageStats?: Tree } = JSON.parse(text);
  let edited = false;
  for (const id of request.cooldownsToClear) if (store.usageStats?.[id]) edited = delete store.usageStats[id];
  for (const [profileId, profile] of Object.entries(store.profiles ?? {})) {
    const field = profile.type === 'api_key' ? 'key' : profile.type === 'token' ? 'token' : 'oauth';
    const read = (): Json => (field === 'oauth' ? null : (profile[`${field}Ref`] ?? profile[field] ?? null));
    const edit = request.edits.find((wanted) => wanted.file === file && wanted.profileId === profileId);
    if (edit && field !== 'oauth' && isDeepStrictEqual(read(), edit.value)) {
      delete profile[field];
      delete profile[`${field}Ref`];
      profile[typeof edit.next === 'string' ? field : `${field}Ref`] = edit.next;
      edited = true;
    }
    const provider = typeof profile.provider === 'string' ? profile.provider : profileId.split(':')[0]!;
    found.push({ file, profileId, provider, field, value: read() });
  }
  return edited ? JSON.stringify(store) : undefined;
}

function visitDatabase(file: string): void {
  const writing = request.cooldownsToClear.length > 0 || request.edits.some((edit) => edit.file === file);
  const database = new DatabaseSync(file, { readOnly: !writing });
  database.exec('PRAGMA busy_timeout = 10000');
  // Otherwise the old value stays in the file's free space.
  if (writing) database.exec('PRAGMA secure_delete = ON; BEGIN IMMEDIATE');
  for (const { table, column, where } of AUTH_STORES) {
    if (!database.prepare('SELECT 1 FROM pragma_table_info(?) WHERE name = ?').get(table, column)) continue;
    for (const row of database.prepare(`SELECT ${column} AS text FROM ${table} WHERE ${where}`).all()) {
      const next = visit(file, String(row.text));
      if (next)
        database
          .prepare(`UPDATE ${table} SET ${column} = ? WHERE ${where} AND ${column} = ?`)
          .run(next, row.text!);
    }
  }
  if (writing) database.exec('COMMIT; PRAGMA wal_checkpoint(TRUNCATE)');
  database.close();
}

for (const file of request.files) {
  try {
    if (!file.endsWith('.json')) visitDatabase(file);
    else {
      const next = visit(file, readFileSync(file, 'utf8'));
      if (next) writeAtomic(file, next);
    }
  } catch (error) {
    // A parser's message would quote the store.
    process.stderr.write(
      `${file}: ${error instanceof SyntaxError ? 'not valid JSON' : (error as Error).message}\n`,
    );
    process.exit(1);
  }
}
process.stdout.write(JSON.stringify(found));
