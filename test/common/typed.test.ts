import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { typedDollars, typedVariables, unquoted, variableLines } from '../../common/typed.ts';
import { dollars } from '../../common/wording/usage.ts';

test.each([
  ['', null],
  [' .5 ', 0.5],
  [',5', 0.5],
  ['5.', 5],
  ['2,50', 2.5],
  ['$5', 5],
  ['US$ 5', 5],
  ['5 usd', 5],
  ['5$', 5],
  ['２．５', 2.5],
  ['0,001', 0.001],
  ['1.125', 1.125],
  ['1 000', 1000],
  ['1,000.50', 1000.5],
  ['1.000,50', 1000.5],
  ['1,000,000', 1_000_000],
])('%j is %s dollars', (typed, amount) => expect(typedDollars('limit', typed)).toBe(amount));

test.each([
  ['1,000', 'could mean 1000 or 1.'],
  ['€5', 'US dollars'],
  ['0', 'above 0'],
  ['-2', 'above 0'],
  ['five', 'such as'],
  ['1,2,3', 'such as'],
  ['0x10', 'such as'],
  ['$', 'such as'],
])('%j is refused', (typed, cause) => expect(() => typedDollars('limit', typed)).toThrow(cause));

test('an amount that is shown is never nothing, and can be typed back', async () => {
  expect([0, 0.001, 0.000_123, 2.5].map(dollars)).toEqual(['$0.00', '$0.001', '$0.00012', '$2.50']);
  await fc.assert(
    fc.property(fc.double({ min: 1e-9, max: 1e6, noNaN: true }), (amount) => {
      expect(Math.abs(typedDollars('limit', dollars(amount)) - amount)).toBeLessThan(0.0051);
    }),
    { seed: 28 },
  );
});

test('quotes and spaces from copying are dropped, and others stay', () =>
  expect([' "/a b/node" ', "'~/x'", '“/x”', "/o'neil"].map(unquoted)).toEqual([
    '/a b/node',
    '~/x',
    '/x',
    "/o'neil",
  ]));

test('variables are read as from a shell, and a wrong line is not quoted', () => {
  expect(typedVariables('env', 'export A=1\r\n\n B=x=y')).toEqual({ A: '1', B: 'x=y' });
  expect(() => typedVariables('env', 'A=1\nplanted')).toThrow(
    /^Line 2 of the variables is not in the form NAME=value.$/,
  );
  expect(() => typedVariables('env', 'A=1\nA=2')).toThrow(
    'Line 2 sets a variable that an earlier line already sets.',
  );
});

test('a variable loses the quotes and spaces that were pasted, and a stored one keeps its own', () => {
  expect(typedVariables('env', 'A="two words" \nB = 1 ')).toEqual({ A: 'two words', B: '1' });
  const stored = { A: '"quoted"', B: ' padded ', C: "it's", D: '', E: '{"a": "b"}' };
  expect(typedVariables('env', variableLines(Object.entries(stored)))).toEqual(stored);
});
