import { expect, test } from 'vitest';
import { stableRelease } from '../../../../main/openclaw/npm/releases.ts';

/** A version that ends in ! is deprecated. */
const listingOf = (versions, latest) => ({
  tags: { latest },
  versions: versions
    .split(' ')
    .map((word) => ({ version: word.replace('!', ''), isDeprecated: word.endsWith('!') })),
});

test.each([
  ['names a stable release', '2026.9.6 2026.11.4 2026.11.5', '2026.11.4', '2026.11.4'],
  ['names a correction', '2026.11.4 2026.11.4-2', '2026.11.4-2', '2026.11.4-2'],
  ['is missing', '2026.9.6 2026.11.10 2026.11.9 2026.12.1-beta.1', undefined, '2026.11.10'],
  ['names a beta', '2026.11.10 2026.12.1-beta.1', '2026.12.1-beta.1', '2026.11.10'],
  ['names a deprecated release', '2026.11.3 2026.11.4! 2026.11.5', '2026.11.4', '2026.11.3'],
  ['names the only deprecated one of its time', '2026.11.4! 2026.11.5', '2026.11.4', '2026.11.5'],
  ['names one that the mirror lacks', '2026.10.1 2026.11.5', '2026.11.4', '2026.10.1'],
  ['names a release of an old line', '2026.7.35 2026.9.6', '2026.7.35', '2026.9.6'],
  ['names no release', '0.0.1 2026.9.6', '--registry=x', '2026.9.6'],
  ['has nothing stable to name', '2026.9.6! 2026.10.1-beta.1', '2026.9.6', undefined],
])('where “latest” %s', (_name, versions, latest, chosen) =>
  expect(stableRelease(listingOf(versions, latest))).toBe(chosen),
);
