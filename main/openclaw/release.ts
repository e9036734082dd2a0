// OpenClaw's version numbers, and the release that an update has put in place of the one that is found.
import compare from 'semver/functions/compare.js';
import prerelease from 'semver/functions/prerelease.js';
import valid from 'semver/functions/valid.js';

export interface Release {
  version: string;
  /** Its script. */
  entry: string;
}

export interface PinnedRelease extends Release {
  /** The version of the install that was passed over for it. */
  over?: string;
}

const RELEASE = /^[1-9]\d{3}\.[1-9]\d?\.(0|[1-9]\d{0,2})(-[1-9]\d{0,2}|-[a-z]{1,12}\.(0|[1-9]\d{0,3}))?$/;

/** A correction such as 2026.5.3-1 is a stable release, and follows 2026.5.3. */
export const CORRECTION = /^(\d{4}\.\d+\.\d+)-(\d+)$/;

/** Such as 2026.9.6, its correction 2026.9.6-2, or 2026.9.7-beta.1. Nothing else is ever passed to npm. */
export const isRelease = (version: string | undefined): version is string => RELEASE.test(version ?? '');

export const isStable = (version: string): boolean => CORRECTION.test(version) || !prerelease(version);

/** Of OpenClaw or of a plugin: as in semver, but for corrections. Zero too if either is no version. */
export function compareReleases(a: string, b: string): number {
  if (!valid(a) || !valid(b)) return 0;
  const [, baseOfA = a, correctionOfA = 0] = CORRECTION.exec(a) ?? [];
  const [, baseOfB = b, correctionOfB = 0] = CORRECTION.exec(b) ?? [];
  return compare(baseOfA, baseOfB) || Math.sign(Number(correctionOfA) - Number(correctionOfB));
}

/** Once the person has brought their own install as far, that is used again. */
export const isOvertaken = ({ version, over }: PinnedRelease, found: string | undefined): boolean =>
  isRelease(found) && found !== over && compareReleases(found, version) >= 0;
