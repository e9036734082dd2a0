// A path that a person typed, looked at before it is saved.
import { accessSync, constants } from 'node:fs';
import { isAbsolute } from 'node:path';
import { FieldError, attempt } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { homeOf, type Env } from '../../native/environment.ts';
import { expandHome } from './env.ts';
import { isFile, statOf } from './files.ts';

/** With `~` spelled out. One that would depend on the working directory is refused. */
export function fullPath(field: string, path: string, env: Env): string {
  const full = expandHome(path, homeOf(env));
  if (isAbsolute(full)) return full;
  throw new FieldError(field, t('Enter the full path, or start it with ~/ for your home folder.'));
}

export function requireFolder(field: string, path: string): void {
  const stats = statOf(path);
  if (!stats) throw new FieldError(field, t('{file} does not exist.', { file: path }));
  if (!stats.isDirectory())
    throw new FieldError(field, t('{path} is a file. Enter the path of a folder.', { path }));
}

export const isProgram = (path: string): boolean =>
  isFile(path) && attempt(() => (accessSync(path, constants.X_OK), true)) === true;

export function requireProgram(field: string, path: string): void {
  const stats = statOf(path);
  if (!stats) throw new FieldError(field, t('{file} does not exist.', { file: path }));
  if (stats.isDirectory())
    throw new FieldError(field, t('{path} is a folder. Enter the path of the program inside it.', { path }));
  if (!isProgram(path))
    throw new FieldError(
      field,
      t('{path} is not an executable program, or you lack permission to run it.', { path }),
    );
}
