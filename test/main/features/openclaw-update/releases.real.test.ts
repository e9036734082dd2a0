import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startHeadless } from '../../../support/clawtray.ts';
import { newFolder, writeFile } from '../../../support/home.ts';
import { startRegistry } from '../../../support/registry.ts';
import { SCHEMA } from '../../../support/stand-in-release.ts';
import { call, pack, standInHome, writeStandIn } from '../../../support/upgrade.ts';

const reading = (state, agent) => ({ openclaw: { schemaVersions: { state, agent } } });

test('an older release that says it cannot read the databases is refused before it is downloaded', async () => {
  const folder = newFolder();
  const packages = join(folder, 'packages');
  const behind = { '2026.7.35': {}, '2026.9.3': reading(16, 21), '2026.9.4': reading(17, 19) };
  for (const [version, manifest] of Object.entries({ ...behind, '2026.9.5': reading(17, 21) }))
    pack(packages, version, (content) => writeStandIn(content, version, manifest));
  const registry = await startRegistry(packages);
  const home = await standInHome(registry, { folder });
  onTestFinished(() => [registry.close(), home.remove()]);
  writeStandIn(home.install, '2026.9.6', reading(17, 21));
  writeFile(join(home.stateDir, SCHEMA), '2026.9.6');
  home.edit((config) => delete config.retired);
  await (await startHeadless(home)).service('gateway', 'running');
  const downloads = () => registry.requests.filter((path) => path.endsWith('.tgz'));

  for (const to of Object.keys(behind))
    await expect(call(home, 'planUpgrade', { to })).rejects.toThrow(/older than your data/);
  expect(downloads()).toEqual([]);
  // Of one with the same schemas only its preflight can tell.
  await expect(call(home, 'planUpgrade', { to: '2026.9.5' })).rejects.toThrow(/older than your data/);
  expect(downloads()).toEqual(['openclaw/-/openclaw-2026.9.5.tgz']);
});
