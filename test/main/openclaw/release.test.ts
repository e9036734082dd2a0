import { expect, test } from 'vitest';
import { compareReleases, isOvertaken, isRelease } from '../../../main/openclaw/release.ts';

test('releases are ordered by date, with previews before and corrections after', () => {
  const ordered = [
    '2026.5.7',
    '2026.7.35',
    '2026.9.6-beta.2',
    '2026.9.6-beta.10',
    '2026.9.6',
    '2026.9.6-2',
    '2026.9.6-10',
    '2026.10.1',
  ];
  expect(ordered.every(isRelease)).toBe(true);
  expect(ordered.toReversed().toSorted(compareReleases)).toEqual(ordered);
});

test.each([
  'latest',
  '2026.9',
  '2026.9.6\n',
  ' 2026.9.6',
  '2026.9.6 -g',
  'npm:other@2026.9.6',
  '../2026.9.6',
  '2026.9.6-a.tgz',
  '1.2.3',
  undefined,
])('%j is no release', (text) => expect(isRelease(text)).toBe(false));

test.each([
  ['2026.5.7', '2026.5.7', false],
  ['2026.5.7', '2026.7.1', false],
  ['2026.5.7', '2026.7.35', true],
  ['2026.5.7', '2026.9.6', true],
  ['2026.5.7', undefined, false],
  // The choice was a step back from it.
  ['2026.9.6', '2026.9.6', false],
])('2026.7.35, chosen over %s, gives way to %s: %s', (over, found, expected) =>
  expect(isOvertaken({ version: '2026.7.35', entry: '', over }, found)).toBe(expected),
);
