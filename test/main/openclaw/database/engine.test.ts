import { expect, test } from 'vitest';
import { isInPostgres } from '../../../../main/openclaw/database/engine.ts';

test.each([
  [undefined, false],
  [{ engine: 'sqlite', families: { state: { engine: 'sqlite' } } }, false],
  [{ engine: 'postgres' }, true],
  [{ engine: 'hologram' }, true],
  [{ engine: 'sqlite', families: { state: { engine: 'postgres' } } }, true],
])('with the database %j, the state is out of the files: %s', (database, isOut) =>
  expect(isInPostgres({ database })).toBe(isOut),
);
