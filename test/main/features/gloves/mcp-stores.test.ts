import { join } from 'node:path';
import { expect, test } from 'vitest';
import { foldersOf, mcpConfigs } from '../../../../main/features/gloves/mcp-stores.ts';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('a server is found through variables, and one that cannot be is not passed over', async () => {
  const { env, folder, stateDir } = await scratchHome();
  const file = writeFile(join(folder, 'vault', 'gloves.toml'), '');
  writeFile(join(stateDir, '.env'), 'VAULT=vault\nSERVER=/opt/gloves-mcp');
  const storeOf = (entry) => {
    const config = { mcp: { servers: { gloves: { command: 'gloves-mcp', ...entry } } } };
    return mcpConfigs(config, env, profileOf(env)).map((found) => foldersOf(found, folder)?.store);
  };
  for (const entry of [
    { args: ['--config', '${HOME}/vault/gloves.toml'] },
    { args: ['--config=gloves.toml'], cwd: '${HOME}/${VAULT}' },
    { command: '${SERVER}', args: ['--config', file] },
    { command: '/usr/bin/env', args: ['X=1', 'gloves-mcp', '--config', file] },
    { command: 'wrap', args: ['--config', 'its-own', '--', '/opt/gloves-mcp', `--config=${file}`] },
    { command: 'sh', args: ['-c', 'exec gloves-mcp --config "$HOME/$VAULT/gloves.toml" 2>>log'] },
    { command: '/bin/bash', args: ['-lc', "cd ~/vault&&gloves-mcp --config='gloves.toml'"] },
    { command: 'env', args: ['zsh', '-c', 'gloves-mcp --config=~/vault/gloves.toml'] },
  ])
    expect(storeOf(entry)).toEqual([join(folder, 'vault', 'store')]);
  expect(storeOf({ command: 'other-mcp', args: ['--config', file] })).toEqual([]);
  expect(() => storeOf({ args: ['--config', '${UNSET}/gloves.toml'] })).toThrow(
    /UNSET.*that variable is not set/,
  );
});
