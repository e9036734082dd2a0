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
 * Puts `next` in place of `seen`, after keeping everything that it replaces. `readBack` runs before
 * anyone hears of it, and gives the config as it then is.
 */
export async function replaceConfig(
  turn: Turn,
  live: LiveConfig,
  history: History,
  seen: Config,
  next: Config['files'],
  readBack: () => Config,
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
  const { files } = readBack();
  for (const [path, file] of next) {
    const now = files.get(path);
    if (file && now && !now.bytes.equals(file.bytes))
      throw new Error(
        t('Another program changed {file} at the same moment. Review it again.', { file: path }),
      );
  }
}

/** Each file of `version` that is not as in `present`, under a name of its own. Gives those names. */
export function copyBeside(turn: Turn, version: Config, present: Config, id: string): string[] {
  turn.require('config');
  return [...version.files].flatMap(([path, file]) => {
    if (!file || (path !== version.path && present.files.get(path)?.bytes.equals(file.bytes))) return [];
    const copy = `${path}.version-${id.slice(0, 8)}`;
    // The person may have begun to mend an earlier copy.
    if (!existsSync(copy)) writeAtomic(copy, file.bytes);
    return copy;
  });
}
