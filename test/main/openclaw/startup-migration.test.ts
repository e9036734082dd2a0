import { utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { isMigratingAtStartup } from '../../../main/openclaw/startup-migration.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';

test('a migration shows by its work folder, unless a kill left that long ago', async () => {
  const { stateDir } = await scratchHome();
  writeFile(join(stateDir, '.upgraded-b7.json'), {});
  expect(isMigratingAtStartup(stateDir)).toBe(false);
  const folder = dirname(writeFile(join(stateDir, '.upgrade-b7-4321-1700000000000', 'chain.log'), ''));
  const afterMinutes = (minutes) => {
    utimesSync(folder, new Date(), new Date(Date.now() - minutes * 60_000));
    return isMigratingAtStartup(stateDir);
  };
  expect([0, 30, 60, -600].map(afterMinutes)).toEqual([true, true, false, false]);
});
