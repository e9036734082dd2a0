// A backup of files holds no rows of a store that is in PostgreSQL, so there would be no way back.
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { t } from '../../../common/i18n.ts';
import type { Tree } from '../../base/json.ts';
import { FIRST_PAGE, isAnchor } from '../../openclaw/database/anchor.ts';
import { engineOf, isInPostgres } from '../../openclaw/database/engine.ts';
import { manifestOf } from '../../openclaw/locate.ts';
import type { Release } from '../../openclaw/release.ts';
import type { Backup } from './backup.ts';
import type { Found } from './footprint.ts';

export const notInFiles = (): string =>
  t(
    'OpenClaw stores its data in PostgreSQL, which Clawtray cannot back up or restore. Run “clawtray stop gateway”, “openclaw backup create --verify” and “openclaw update”.',
  );

/** OpenClaw keeps the originals of a store that it has moved between engines in `recovery`. */
const mayBeAnchor = (path: string): boolean =>
  path.endsWith('.sqlite') && !/[\\/]recovery[\\/]database-port[\\/]/.test(path);

export async function refuseIfAnchored(files: Found[]): Promise<void> {
  for (const { path, stats } of files)
    if (stats.isFile() && mayBeAnchor(path))
      if (isAnchor(await buffer(createReadStream(path, { end: FIRST_PAGE - 1 }))))
        throw new Error(notInFiles());
}

/** `config` is the one in the backup. */
export async function refuseIfRowless(backup: Backup, config: Tree): Promise<void> {
  let isRowless = isInPostgres(config);
  for (const entry of backup.entries)
    if (entry.kind === 'file' && mayBeAnchor(entry.path))
      isRowless ||= isAnchor(await buffer(backup.read({ ...entry, size: Math.min(entry.size, FIRST_PAGE) })));
  if (isRowless)
    throw new Error(
      t(
        'OpenClaw’s data was in PostgreSQL before that update, so Clawtray’s backup does not contain it. Use “openclaw backup restore” to go back.',
      ),
    );
}

export function refuseIfEngineIsGone({ entry, version }: Release, config: Tree): void {
  const [engines, engine] = [manifestOf(entry).openclaw?.databaseEngines, engineOf(config)];
  if (!(Array.isArray(engines) ? engines : ['sqlite']).includes(engine))
    throw new Error(
      t(
        'OpenClaw {version} cannot use your database engine, {engine}. Choose another version with “clawtray update --to”.',
        { version, engine },
      ),
    );
}
