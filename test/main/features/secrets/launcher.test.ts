import { chmodSync, readFileSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { commandFolder } from '../../../../main/features/secrets/command-folder.ts';
import { installResolver, realNode } from '../../../../main/features/secrets/launcher.ts';
import { ROOT } from '../../../support/clawtray.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { isUnix } from '../../../support/system.ts';

const bundles = join(ROOT, 'dist');

test.runIf(isUnix)('the resolver runs on the Node behind a shim, and not on the shim', async () => {
  const { folder, env } = await scratchHome();
  const shim = writeFile(join(folder, 'shims/node'), `#!/bin/sh\nexec '${process.execPath}' "$@"\n`, 0o755);
  const node = await realNode(shim, env);
  expect(node).toEqual({ path: realpathSync(process.execPath), arch: process.arch });
  const { command } = installResolver({ home: folder, bundles, node }, 'key', 'linux');
  expect(readFileSync(command, 'utf8')).toContain(`for runtime in '${node.path}' `);
});

test('on Windows it is a copy of that Node, and one of another architecture is named', async () => {
  const { folder } = await scratchHome();
  const path = writeFile(join(folder, 'node.exe'), 'a Node');
  const install = (arch) => installResolver({ home: folder, bundles, node: { path, arch } }, 'key', 'win32');
  const { command, args } = install(process.arch);
  expect([command, readFileSync(command, 'utf8'), args[1]]).toEqual([
    join(folder, 'resolver/clawtray-resolver.exe'),
    'a Node',
    'key',
  ]);
  expect(() => install('mips')).toThrow(/built for mips/);
});

test('its command leaves the data folder only if it must', async () => {
  const { folder } = await scratchHome();
  const folderFor = (home) => commandFolder(home, process.platform, folder);
  expect(folderFor('/home/a b/爪')).toBe(join('/home/a b/爪', 'resolver'));
  expect(relative(folder, folderFor('/home/r&d'))).toMatch(/^clawtray-\w+$/);
});

test.runIf(isUnix)('its command goes to no folder that others can write', async () => {
  const { folder } = await scratchHome();
  const other = commandFolder('/home/r&d', 'linux', folder);
  chmodSync(other, 0o777);
  expect(() => commandFolder('/home/r&d', 'linux', folder)).toThrow(/“&”.*cannot be made private/);
});
