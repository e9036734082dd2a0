// Keeps what going back takes away, in a folder beside OpenClaw's own backups. Clawtray never removes it.
import { cp, mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { codeOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { localDate } from '../../../common/time.ts';
import { statOf } from '../../base/files.ts';
import { isWithin, look, remove } from './files.ts';
import type { UpgradeParts } from './parts.ts';
import type { SwitchJournal } from './record.ts';

export const keptIn = ({ profile }: UpgradeParts): string => join(profile.stateDir, 'backups');

/** The same for each try. */
export function keptFolder(parts: UpgradeParts, { at, step, backup }: SwitchJournal): string {
  const what = step === 'back' ? 'failed' : 'undone';
  return join(keptIn(parts), `clawtray-${what}-${localDate(new Date(at))}-${backup.slice(-8)}`);
}

/** Nothing, where nothing was taken away. */
export function keptWords(parts: UpgradeParts, journal: SwitchJournal): string[] {
  const folder = keptFolder(parts, journal);
  return statOf(folder) ? [t('The files that were replaced are saved in {folder}.', { folder })] : [];
}

/** Moves a file, or a link itself, to the same place below `folder` as it had below the state folder. */
export async function setAside(path: string, stateDir: string, folder: string): Promise<void> {
  const way = isWithin(stateDir, path) ? relative(stateDir, path) : join('elsewhere', path.replace(':', ''));
  let target = join(folder, way);
  // An earlier try may have kept another file of that name.
  for (let again = 2; await look(target); again++) target = join(folder, `try-${again}`, way);
  await mkdir(dirname(target), { recursive: true, mode: 0o700 });
  // It holds credentials, and some people commit their state folder.
  if (!(await look(join(folder, '.gitignore')))?.size) await writeFile(join(folder, '.gitignore'), '*\n');
  try {
    await rename(path, target);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    await cp(path, target, { preserveTimestamps: true, verbatimSymlinks: true });
    await remove(path);
  }
}
