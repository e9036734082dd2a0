// OpenClaw's version numbers, and the release that an update has put in place of the one that is found.
import compare from 'semver/functions/compare.js';

export interface Release {
  version: string;
  /** Its script. */
  entry: string;
}

export interface Choice extends Release {
  /** The version of the install that was passed over for it. */
  over?: string;
}

const RELEASE =
  /^([1-9]\d{3}\.[1-9]\d?\.(?:0|[1-9]\d{0,2}))(?:-([1-9]\d{0,2})|(-[a-z]{1,12}\.(?:0|[1-9]\d{0,3})))?$/;

/** Such as 2026.9.6, its correction 2026.9.6-2, or 2026.9.7-beta.1. Nothing else is ever passed to npm. */
export const isRelease = (version: string | undefined): version is string => RELEASE.test(version ?? '');

/** Of two that `isRelease` accepts. Unlike in semver, a correction comes after its release. */
export function compareReleases(a: string, b: string): number {
  const [left, right] = [a, b].map((version) => {
    const [, base, correction = 0, preview = ''] = RELEASE.exec(version)!;
    return { core: base + preview, correction: Number(correction) };
  });
  return compare(left!.core, right!.core) || Math.sign(left!.correction - right!.correction);
}

/** Once the person has brought their own install as far, that is used again. */
export const isOvertaken = ({ version, over }: Choice, found: string | undefined): boolean =>
  isRelease(found) && found !== over && compareReleases(found, version) >= 0;
