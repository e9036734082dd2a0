import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/clawtray.ts';
import { SCENES } from './scenes.ts';

test('docs/pictures holds the pictures that the script makes, and no other', () => {
  const made = Object.keys(SCENES).map((name) => `${name}.png`);
  expect(readdirSync(join(ROOT, 'docs', 'pictures')).toSorted()).toEqual(made.toSorted());
});
