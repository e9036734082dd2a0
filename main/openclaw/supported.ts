// The oldest release that Clawtray works with. Nothing else is decided by a version number.
import { compareReleases, isRelease } from './release.ts';

export const OLDEST_SUPPORTED = '2026.9.1';

/** Such a release is only supervised and updated. A version that we cannot read is taken for a newer one. */
export const isTooOld = (version: string | undefined): boolean =>
  isRelease(version) && compareReleases(version, '2026.9.0-alpha.0') < 0;
