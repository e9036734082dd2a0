import { expect, test } from 'vitest';
import { localTime } from '../../../common/time.ts';
import { timeSince } from '../../../main/cli/since.ts';

const NOW = new Date(2027, 0, 20, 12, 30).getTime();

test.each([
  ['90m', '2027-01-20 11:00'],
  [' 2 Hours ago', '2027-01-20 10:30'],
  ['1w', '2027-01-13 12:30'],
  ['Today', '2027-01-20 00:00'],
  ['yesterday', '2027-01-19 00:00'],
  ['9:15', '2027-01-20 09:15'],
  ['2027-01-02', '2027-01-02 00:00'],
  ['2027-01-02 14:00', '2027-01-02 14:00'],
  [new Date(NOW).toJSON(), '2027-01-20 12:30'],
])('--since “%s” is %s', (typed, time) => expect(localTime(timeSince(typed, NOW))).toBe(time));

test.each(['', '5', '1 month', '2027-02-30', '01/02/2027', '25:00', '-2h'])(
  '--since “%s” is refused',
  (typed) => expect(() => timeSince(typed, NOW)).toThrow(/is not a time. Give one such as/),
);
