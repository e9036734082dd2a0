// The pinned OpenClaw's own Doctor, validator and gateway, as the release that is updated to.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startHeadless } from '../../../support/clawtray.ts';
import { newFolder, writeFile } from '../../../support/home.ts';
import { PINNED } from '../../../support/pins.ts';
import { startRegistry } from '../../../support/registry.ts';
import { FIRST, call, contentsOf, pack, standInHome, undo } from '../../../support/upgrade.ts';

test('it changes what the plan showed, keeps the senders, and is undone', async () => {
  const folder = newFolder();
  // The real package is 650 MB.
  pack(join(folder, 'packages'), 'pinned', (content) => {
    writeFile(join(content, 'package.json'), { name: 'openclaw', version: PINNED.openclaw });
    writeFile(
      join(content, 'openclaw.mjs'),
      `await import(process.argv[1] = ${JSON.stringify(process.env.TEST_OPENCLAW)});`,
    );
  });
  const registry = await startRegistry(join(folder, 'packages'));
  const home = await standInHome(registry, { folder });
  onTestFinished(() => [registry.close(), home.remove()]);
  rmSync(join(home.stateDir, 'agents'), { recursive: true });
  const plugin = join(folder, 'notes');
  writeFile(join(plugin, 'package.json'), {
    name: 'notes',
    type: 'module',
    openclaw: { extensions: ['./index.js'] },
  });
  writeFile(join(plugin, 'openclaw.plugin.json'), { id: 'notes', configSchema: { type: 'object' } });
  writeFile(join(plugin, 'index.js'), "export default { id: 'notes', register() {} };");
  home.edit((config) => {
    delete config.retired;
    config.agents = {
      list: [{ id: 'main', default: true, agentDir: join(folder, 'agent') }, { id: 'work' }],
    };
    config.channels = { telegram: { enabled: false } };
    // Doctor stops at a plugin that lies outside the copy that it is tried on.
    config.plugins = { load: { paths: [plugin] }, entries: { notes: { enabled: true } } };
  });
  writeFile(join(home.stateDir, 'credentials', 'telegram-default-allowFrom.json'), {
    version: 1,
    allowFrom: ['101'],
  });
  // So that the stand-in's accounts are not missed.
  for (const what of ['break-channel', 'old-is-down']) home.tell(what, FIRST);
  const tray = await startHeadless(home);
  await tray.service('gateway', 'running');
  const before = contentsOf(home.stateDir);

  const plan = await call(home, 'planUpgrade');
  expect(plan.warnings.join()).toContain('backup will not be encrypted');
  expect(plan.warnings.join()).not.toContain('The test ');
  expect(plan.changes.find(({ path }) => path === 'agents.entries.main.agentDir').after).toContain(
    join(folder, 'agent'),
  );
  expect(plan.changes.find(({ path }) => path === 'agents.entries.main.workspace').after).toBe(
    JSON.stringify(join(home.stateDir, 'workspace')),
  );
  expect(contentsOf(home.stateDir)).toEqual(before);
  await call(home, 'carryOutUpgrade', { plan: plan.id });
  const { drift, gateway } = await tray.snapshot();
  const pathsOf = ({ changes }) => changes.map(({ path }) => path).toSorted();
  expect([gateway.connection.version, pathsOf(drift)]).toEqual([PINNED.openclaw, pathsOf(plan)]);
  expect(JSON.parse(readFileSync(home.configPath, 'utf8')).skills).toBeUndefined();
  await call(home, 'readAccess');
  expect((await tray.snapshot()).access.newCount).toBe(0);

  await undo(home);
  const after = contentsOf(home.stateDir);
  expect(after).toMatchObject(before);
  expect(
    Object.keys(after).filter(
      (path) =>
        !(path in before) &&
        !path.startsWith('backups') &&
        /\.sqlite(-wal)?$/.test(path) &&
        !path.startsWith('tmp'),
    ),
  ).toEqual([]);
});
