import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCore } from '../../../support/core.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('a path is tried before it is saved, and none depends on the working directory', async () => {
  const home = await scratchHome({ audit: false });
  home.settings({ attachOnly: true, glovesRoot: 'by-hand' });
  const core = startCore(home);
  onTestFinished(() => core.quit());
  const before = (await core.snapshot()).settings;
  expect((await core.snapshot()).gloves.root).toBe(join(home.folder, 'by-hand'));
  expect((await core.snapshot()).overrides).toEqual({
    openclawPath: 'OPENCLAW_BIN',
    glovesPath: 'GLOVES_BIN',
  });

  const oldNode = writeFile(join(home.folder, 'old node'), '#!/bin/sh\necho v18.0.0\n', 0o700);
  for (const [field, path, cause] of [
    ['nodePath', '~/nowhere', `${home.folder}/nowhere does not exist`],
    ['nodePath', 'node', 'full path'],
    ['nodePath', dirname(process.execPath), 'is a folder'],
    ['nodePath', home.configPath, 'not an executable program'],
    ['nodePath', process.env.TEST_GLOVES, 'is not Node'],
    ['nodePath', '"~/old node"', 'That is Node v18.0.0, and OpenClaw needs'],
    ['openclawPath', '~', 'is not OpenClaw'],
    ['openclawPath', process.execPath, 'is not OpenClaw'],
    ['glovesPath', oldNode, 'is not gloves'],
    ['glovesRoot', 'secrets', 'full path'],
    ['glovesRoot', oldNode, 'is a file'],
    ['glovesRoot', '~/no/such', 'does not exist'],
  ])
    await expect(core.call('updateSettings', { [field]: path })).rejects.toMatchObject({
      field,
      message: expect.stringContaining(cause),
    });
  expect((await core.snapshot()).settings).toEqual(before);

  const wrapper = `#!/bin/sh\nexec '${process.execPath}' '${home.env.OPENCLAW_BIN}' "$@"\n`;
  await core.call('updateSettings', {
    openclawPath: writeFile(join(home.folder, 'wrapper'), wrapper, 0o700),
  });
  await core.call('updateSettings', { glovesPath: process.env.TEST_GLOVES, glovesRoot: '~/new' });
  await core.until(({ gloves }) => gloves.root === join(home.folder, 'new'));
  const openclawPath = dirname(home.env.OPENCLAW_BIN);
  await core.call('updateSettings', { nodePath: ` "${process.execPath}" `, openclawPath });
  expect((await core.snapshot()).settings).toMatchObject({ nodePath: process.execPath, openclawPath });
});
