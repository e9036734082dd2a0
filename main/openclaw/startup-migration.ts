// A gateway that finds older state migrates it before it listens. Its Doctor then logs to a work folder of its own.
import { join } from 'node:path';
import { listFolder, statOf } from '../base/files.ts';
import { MIGRATION_MS } from './cli/doctor.ts';

/** Doctor's own limit, and time for the copies before it. A work folder that is older was left by a kill. */
const LONGEST_MS = MIGRATION_MS + 5 * 60_000;

export const isMigratingAtStartup = (stateDir: string): boolean =>
  listFolder(stateDir).some((name) => {
    const stats = name.startsWith('.upgrade-') ? statOf(join(stateDir, name)) : undefined;
    return stats?.isDirectory() && Math.abs(Date.now() - stats.mtimeMs) < LONGEST_MS;
  });
