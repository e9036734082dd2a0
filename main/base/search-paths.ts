// Where to look for programs that a launch from the desktop does not have on its PATH.
import { join } from 'node:path';
import { homeOf, type Env } from '../../native/environment.ts';
import { pathOf } from './env.ts';
import { asdfDefault, fnmDefault, miseDefault, nvmDefault, versions, voltaDefault } from './node-managers.ts';
import { npmPrefixes } from './npmrc.ts';

/** PATH, then the folders that a login shell would have added and a desktop launch lacks. */
export function searchPaths(env: Env, platform = process.platform): string[] {
  const home = homeOf(env);
  const prefixes = npmPrefixes(env);
  const more = platform === 'win32' ? onWindows(env, home, prefixes) : onUnix(env, home, prefixes);
  return [...new Set([...pathOf(env), ...more])];
}

function onWindows(env: Env, home: string, prefixes: string[]): string[] {
  const roaming = env.APPDATA ?? join(home, 'AppData', 'Roaming');
  const local = env.LOCALAPPDATA ?? join(home, 'AppData', 'Local');
  const volta = join(env.VOLTA_HOME ?? join(local, 'Volta'), 'tools', 'image');
  return [
    ...prefixes,
    join(roaming, 'npm'),
    join(home, '.local', 'bin'),
    env.PNPM_HOME ?? join(local, 'pnpm'),
    join(volta, 'packages', 'openclaw'),
    ...versions(join(volta, 'node')),
    ...[env.NVM_HOME ?? join(local, 'nvm'), join(roaming, 'nvm')].flatMap((folder) => versions(folder)),
    ...versions(join(env.FNM_DIR ?? join(roaming, 'fnm'), 'node-versions'), ['installation']),
    join(env.ProgramFiles ?? 'C:\\Program Files', 'nodejs'),
    // Where OpenClaw's installer puts a Node when no package manager gives it one.
    join(local, 'OpenClaw', 'deps', 'portable-node'),
  ];
}

function onUnix(env: Env, home: string, prefixes: string[]): string[] {
  const data = env.XDG_DATA_HOME ?? join(home, '.local', 'share');
  const voltaHome = env.VOLTA_HOME ?? join(home, '.volta');
  const volta = join(voltaHome, 'tools', 'image');
  const fnm = [
    env.FNM_DIR ?? join(data, 'fnm'),
    join(home, '.fnm'),
    join(home, 'Library/Application Support/fnm'),
  ];
  const pnpm = [env.PNPM_HOME ?? join(data, 'pnpm'), join(home, 'Library/pnpm')];
  const brews = [env.HOMEBREW_PREFIX ?? '/opt/homebrew', '/usr/local', '/home/linuxbrew/.linuxbrew'];
  return [
    ...[...prefixes, ...['.npm-global', '.local', '.openclaw', '.bun'].map((name) => join(home, name))].map(
      (prefix) => join(prefix, 'bin'),
    ),
    ...versions(join(home, '.openclaw', 'tools'), ['bin']),
    ...pnpm.flatMap((folder) => [folder, join(folder, 'bin')]),
    join(volta, 'packages', 'openclaw', 'bin'),
    ...versions(join(volta, 'node'), ['bin'], voltaDefault(voltaHome)),
    ...[env.NVM_DIR ?? join(home, '.nvm'), join(home, '.config', 'nvm')].flatMap((folder) =>
      versions(join(folder, 'versions', 'node'), ['bin'], nvmDefault(folder)),
    ),
    ...fnm.flatMap((folder) =>
      versions(join(folder, 'node-versions'), ['installation', 'bin'], fnmDefault(folder)),
    ),
    ...versions(
      join(data, 'mise', 'installs', 'node'),
      ['bin'],
      miseDefault(env.XDG_CONFIG_HOME ?? join(home, '.config')) ?? asdfDefault(home),
    ),
    ...versions(join(home, '.asdf', 'installs', 'nodejs'), ['bin'], asdfDefault(home)),
    // Homebrew keeps node@24 and its like off PATH.
    ...brews.flatMap((brew) => [
      join(brew, 'bin'),
      ...versions(join(brew, 'opt'), ['bin']).filter((folder) => /\/node(@\d+)?\/bin$/.test(folder)),
    ]),
    '/usr/bin',
  ];
}
