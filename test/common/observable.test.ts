import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { observable } from '../../common/observable.ts';

function announces(before, after) {
  let announced = false;
  const value = observable(before);
  value.watch(() => (announced = true));
  value.set(after);
  return announced;
}

test('a change is announced exactly when the data differs', async () => {
  const key = fc.constantFrom('a', '0', 'length', 'constructor', 'valueOf');
  const data = fc.anything({
    key,
    values: [fc.constantFrom(0, NaN, '', null, undefined)],
    maxDepth: 2,
    maxKeys: 2,
  });
  await fc.assert(
    fc.property(data, data, (a, b) => {
      expect(announces(a, structuredClone(a))).toBe(false);
      if (!JSON.stringify([a, b]).includes('constructor'))
        expect(announces(a, b)).toBe(!isDeepStrictEqual(a, b));
    }),
    { seed: 2, numRuns: 2000 },
  );
});
