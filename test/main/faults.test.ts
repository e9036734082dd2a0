import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FAULTS } from '../support/faults.ts';

test('every row of the fault table is caused by a test with real parts', () => {
  const files = readdirSync(import.meta.dirname, { recursive: true }).filter((name) =>
    /\.(real|faults)\.test/.test(name),
  );
  const tests = files.map((name) => readFileSync(join(import.meta.dirname, name), 'utf8')).join('\n');
  expect(FAULTS.length).toBeGreaterThan(25);
  expect(FAULTS.filter(({ name }) => !tests.includes(`'${name}'`))).toEqual([]);
});
