import { accessSync, constants } from 'node:fs';
import { codeOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';

function isOnReadOnlyVolume(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return false;
  } catch (error) {
    return codeOf(error) === 'EROFS';
  }
}

/** macOS runs an app from its disk image, or one that was never moved from a copy, at a path that goes away. */
export function refuseIfPassing(executable = process.execPath): void {
  if (
    executable.includes('/AppTranslocation/') ||
    (executable.startsWith('/Volumes/') && isOnReadOnlyVolume(executable))
  )
    throw new Error(
      t('Clawtray is running from a temporary folder. Move it to Applications, and open it from there.'),
    );
}
