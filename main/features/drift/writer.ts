// Replaces the config's files, losing nothing and leaving OpenClaw no cause to undo it.
import { copyFileSync, existsSync } from 'node:fs';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { statOf, writeAtomic } from '../../base/files.ts';
import { refuseIfStale, writeFiles } from '../../openclaw/config/edit.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import { isReadOnlyFile } from '../../openclaw/config/read-only.ts';
import { configOf, readConfig, type Config, type ConfigFile } from '../../openclaw/config/read.ts';
import type { History } from './history.ts';

/**
 * OpenClaw takes a config that has lost its `meta` stamp or half its size for a damaged one, and puts
 * its `.bak` over it at the next start. Gives that backup if it would undo this write.
 */
function threateningBackup(seen: Config, next: Config['files']): ConfigFile | undefined {
  const file = next.get(seen.path);
  const backup = readConfig(`${seen.path}.bak`).files.get(`${seen.path}.bak`);
  if (!file || !backup || isReadOnlyFile(`${seen.path}.bak`) || backup.bytes.equals(file.bytes))
    return undefined;
  const before = Math.max(backup.bytes.length, seen.files.get(seen.path)?.bytes.length ?? 0);
  const stamped = configOf(seen.path, new Map([...seen.files, ...next])).value?.meta !== undefined;
  return !stamped || file.bytes.length < before / 2 ? backup : undefined;
}

/**
 * Puts `next` in place of `seen`, after keeping everything that it replaces. `written` runs before
 * anyone hears of it.
 */
export async function replaceConfig(
  turn: Turn,
  live: LiveConfig,
  history: History,
  seen: Config,
  next: Config['files'],
  written: () => void,
): Promise<void> {
  const backup = threateningBackup(seen, next);
  if (backup) history.keep(configOf(seen.path, new Map(seen.files).set(seen.path, backup)), 'backup');
  if ([...seen.files.values()].some(Boolean)) history.keep(seen, 'replaced');
  await history.flush();
  turn.require('config');
  refuseIfStale(live, seen.revision);
  for (const [path, file] of next) {
    if (statOf(path)?.isFile() === false)
      throw new Error(t('{file} is not a regular file. Move it away, and try again.', { file: path }));
    // The history has no copy of a file that is too large, or that only the older version includes.
    const unseen = !seen.files.get(path) && file && existsSync(path);
    if (unseen && !readConfig(path).files.get(path)?.bytes.equals(file.bytes))
      copyFileSync(path, `${path}.replaced-${Date.now()}`);
  }
  if (backup) writeAtomic(`${seen.path}.bak`, next.get(seen.path)!.bytes, backup.mode);
  writeFiles(turn, seen.files, next);
  written();
  live.reload();
}
