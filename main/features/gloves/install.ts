// Finds gloves, its root and its config.
import { lstatSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'smol-toml';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { homeOf, type Env } from '../../../native/environment.ts';
import type { Launch } from '../../../native/processes/types.ts';
import { expandHome, pathOf } from '../../base/env.ts';
import { isFile, readText, statOf } from '../../base/files.ts';
import type { Settings } from '../../base/settings-schema.ts';

export interface GlovesInstall {
  /** Absent when gloves is not installed. */
  binary?: string;
  root: string;
  configFile?: string;
  host: string;
  port: number;
  /** Why its config cannot be used. */
  problem?: string;
}

const tomlSchema = z.object({
  paths: z.object({ root: z.string().optional() }).optional(),
  daemon: z.object({ bind: z.string().optional() }).optional(),
});

export const readToml = (file: string): unknown => parse((readText(file) ?? '').replace(/^\ufeff/, ''));

/** Changes when gloves is upgraded, downgraded or moved. */
export function stampOf({ binary }: GlovesInstall): string {
  const stats = binary ? statOf(binary) : undefined;
  return JSON.stringify([binary, stats?.size, stats?.mtimeMs]);
}

function nearestConfig(folder: string): string | undefined {
  const file = join(folder, '.gloves.toml');
  // gloves passes over a symlink.
  if (isFile(file) && !lstatSync(file).isSymbolicLink()) return file;
  return dirname(folder) === folder ? undefined : nearestConfig(dirname(folder));
}

/** gloves finds its root and config from its working folder, so both are settled here and passed in full. */
export function findGloves(env: Env, settings: Settings, stateDir: string): GlovesInstall {
  const home = homeOf(env);
  const absolute = (path: string, base = '.'): string => resolve(base, expandHome(path, home));
  const named = env.GLOVES_BIN || settings.glovesPath;
  const folders = [
    ...pathOf(env),
    join(env.CARGO_HOME ?? join(home, '.cargo'), 'bin'),
    join(home, '.local', 'bin'),
    '/opt/homebrew/bin',
    '/usr/local/bin',
  ];
  const program = process.platform === 'win32' ? 'gloves.exe' : 'gloves';
  const binary = (named ? [absolute(named)] : folders.map((folder) => join(folder, program))).find(isFile);

  const chosenRoot = env.GLOVES_ROOT || settings.glovesRoot;
  const root = absolute(chosenRoot || join(stateDir, 'secrets'));
  const configFile = env.GLOVES_CONFIG ? absolute(env.GLOVES_CONFIG) : nearestConfig(root);
  const install: GlovesInstall = { binary, root, configFile, host: '127.0.0.1', port: 7788 };
  if (!configFile) return install;
  try {
    const { paths, daemon } = tomlSchema.parse(readToml(configFile));
    if (!chosenRoot) install.root = absolute(paths?.root ?? '.openclaw/secrets', dirname(configFile));
    if (!daemon?.bind) return install;
    const [, v4, v6, port] = /^(?:(127(?:\.\d+){3})|\[(::1)\]):([1-9]\d{0,4})$/.exec(daemon.bind) ?? [];
    if (!(Number(port) < 65536))
      throw new Error(t('daemon.bind must be a loopback address and port, such as 127.0.0.1:7788'));
    return { ...install, host: v4 ?? v6!, port: Number(port) };
  } catch (error) {
    const cause = messageOf(error).split('\n')[0]!;
    return {
      ...install,
      problem: t('{file} cannot be used: {cause}. Fix it and choose Retry.', { file: configFile, cause }),
    };
  }
}

export function glovesCommand(install: GlovesInstall, env: Env, args: string[]): Launch {
  if (!install.binary) throw new Error(notInstalled());
  // GLOVES_SUGGEST_AUTORUN would have it run a guessed command in place of one that it does not know.
  const kept = Object.entries(env).filter(([name]) => !name.startsWith('GLOVES_SUGGEST_AUTORUN'));
  const config = install.configFile ? ['--config', install.configFile] : ['--no-config'];
  return {
    command: install.binary,
    args: ['--root', install.root, ...config, ...args],
    env: Object.fromEntries(kept),
    cwd: homeOf(env),
  };
}

export const notInstalled = (): string =>
  t('Optional, and not installed. To add it: cargo install gloves --locked');
