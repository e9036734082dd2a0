// The plaintext that a move leaves behind.
import { rmSync } from 'node:fs';
import { readFile, readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import type { Turn } from '../../../common/turn.ts';
import { MB, linkTarget, listFolder, readText, writeAtomic } from '../../base/files.ts';
import { valueAt, type Path } from '../../base/json.ts';
import { withEdits, type Edit } from '../../openclaw/config/edit.ts';
import { isReadOnlyFile, whyReadOnly } from '../../openclaw/config/read-only.ts';
import { configOf, readConfig, type Config } from '../../openclaw/config/read.ts';
import { refOf } from '../../openclaw/config/secret-keys.ts';
import { serviceFile } from '../../openclaw/service-file.ts';
import { agentFolders } from './agent-folders.ts';
import type { SecretsDeps } from './index.ts';
import { PROVIDER_PATH } from './launcher.ts';

/** The copies that OpenClaw makes. One that the person made is theirs, and is only reported. */
const OPENCLAWS_COPY = /^\.(bak(\.\d+)?|last-good|pre-update|(rejected|clobbered)\..*)$/;
const LARGEST_SEARCHED = 128 * MB;
const MOST_SEARCHED = 20_000;
/** A shorter value turns up by chance. */
const SHORTEST_SEARCHED = 6;

/** Where an update of OpenClaw keeps the state from before it. */
export const updateFolder = (profileHome: string): string => join(profileHome, 'update');

function backupsOf({ files }: Config): { of: string; file: string }[] {
  return [...files.keys()].flatMap((of) =>
    listFolder(dirname(of))
      .filter((name) => name.startsWith(basename(of)) && OPENCLAWS_COPY.test(name.slice(basename(of).length)))
      .map((name) => ({ of, file: join(dirname(of), name) })),
  );
}

export const backupTexts = (config: Config): string =>
  backupsOf(config)
    .map(({ file }) => readText(file))
    .join();

const holdsAny = (bytes: Buffer, values: string[]): boolean =>
  values.some(
    (value) =>
      value.length >= SHORTEST_SEARCHED &&
      (bytes.includes(value) || bytes.includes(JSON.stringify(value).slice(1, -1))),
  );

/** Gives OpenClaw's backups the references that the config now has. The originals go to the history first. */
export async function cleanBackups(
  turn: Turn,
  { env, profile, config: live, history }: SecretsDeps,
  paths: Path[],
  values: string[],
): Promise<void> {
  turn.require('config');
  const current = live.reload();
  if (whyReadOnly(env, profile, current)) return;
  for (const { of, file } of backupsOf(current)) {
    const original = readConfig(file).files.get(file);
    // One that is not ours to write is reported among the copies.
    if (!original || isReadOnlyFile(file)) continue;
    const backup = configOf(current.path, new Map(current.files).set(of, original));
    // An older backup may hold an older secret in the same place.
    const literal = paths.filter(
      (path) => typeof valueAt(backup.value, path) === 'string' && !refOf(valueAt(backup.value, path)),
    );
    if (!literal.length && !holdsAny(original.bytes, values)) continue;
    history.keep(backup, 'backup');
    await history.flush();
    const edits = literal.map((path): Edit => [path, valueAt(current.value, path)]);
    edits.push([PROVIDER_PATH, valueAt(current.value, PROVIDER_PATH)]);
    // One that cannot be parsed is of no use to OpenClaw either.
    const cleaned = attempt(() => withEdits(backup, edits).files.get(of)?.bytes);
    if (cleaned && !holdsAny(cleaned, values)) writeAtomic(file, cleaned, original.mode);
    else rmSync(file);
  }
}

/** The files of OpenClaw and Clawtray that still hold one of `values`. */
export async function findCopies(deps: SecretsDeps, values: string[]): Promise<string[]> {
  const { profile, profileHome, env, config: live } = deps;
  const files = new Set([serviceFile(env, profile) ?? [], ...live.get().files.keys()].flat());
  for (const name of listFolder(dirname(profile.configPath))) {
    if (name.startsWith(basename(profile.configPath))) files.add(join(dirname(profile.configPath), name));
  }
  const elsewhere = [...agentFolders(deps).keys()].filter(
    (folder) => !folder.startsWith(linkTarget(profile.stateDir) + sep),
  );
  const folders = [profile.stateDir, join(profileHome, 'logs'), updateFolder(profileHome), ...elsewhere];
  for (const folder of folders) {
    if (files.size >= MOST_SEARCHED) break;
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      if (entry.isFile()) files.add(join(folder, entry.name));
      else if (entry.isDirectory() && entry.name !== 'node_modules') folders.push(join(folder, entry.name));
    }
  }
  const copies: string[] = [];
  for (const file of files) {
    const size = (await stat(file).catch(() => undefined))?.size ?? Infinity;
    if (size <= LARGEST_SEARCHED && holdsAny(await readFile(file).catch(() => Buffer.alloc(0)), values))
      copies.push(file);
  }
  return copies;
}
