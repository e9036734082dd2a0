import { chmodSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandFolder } from '../../../../main/features/secrets/command-folder.ts';
import { installResolver, realNode } from '../../../../main/features/secrets/launcher.ts';
import { ROOT } from '../../../support/clawtray.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

const bundles = join(ROOT, 'dist');

test('the resolver runs on the Node behind a shim, and not on the shim', async () => {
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

test('its command leaves the data folder only if it must, and only for a private one', async () => {
  const { folder } = await scratchHome();
  expect(commandFolder('/home/a b/爪', 'linux', folder)).toBe('/home/a b/爪/resolver');
  const other = commandFolder('/home/r&d', 'linux', folder);
  expect(other).toMatch(new RegExp(`^${folder}/clawtray-\\w+$`));
  chmodSync(other, 0o777);
  expect(() => commandFolder('/home/r&d', 'linux', folder)).toThrow(/“&”.*CLAWTRAY_HOME/);
});
