// Which OpenClaw profile is meant, and where its state and config are.
import { delimiter, dirname, join, resolve } from 'node:path';
import { homeOf, type Env } from '../../../native/environment.ts';
import { expandHome } from '../../base/env.ts';
import { isFile, listFolder, sha256 } from '../../base/files.ts';

/** One OpenClaw state folder and its config. */
export interface Profile {
  name: string;
  /** Tells profiles apart in the keychain and in Clawtray's data. */
  key: string;
  /** What `~` means to OpenClaw. */
  home: string;
  stateDir: string;
  configPath: string;
  includeRoots: string[];
  /** The files that OpenClaw takes variables from. The first that has a name decides. */
  envFiles: string[];
}

export function profileOf(env: Env): Profile {
  // OpenClaw prefers HOME on Windows too.
  const user = env.HOME || homeOf(env);
  const home = env.OPENCLAW_HOME ? resolve(expandHome(env.OPENCLAW_HOME, user)) : user;
  const absolute = (path: string): string => resolve(expandHome(path, home));
  const name = env.OPENCLAW_PROFILE?.trim().replace(/^default$/i, '') || 'default';
  const stateDir = absolute(
    env.OPENCLAW_STATE_DIR || (name === 'default' ? '~/.openclaw' : `~/.openclaw-${name}`),
  );
  const configPath = absolute(env.OPENCLAW_CONFIG_PATH || join(stateDir, 'openclaw.json'));
  const isStatePinned = Boolean(env.OPENCLAW_STATE_DIR) || name !== 'default';
  const envFiles = [
    join(stateDir, '.env'),
    ...(stateDir === absolute('~/.openclaw') ? [absolute('~/.config/openclaw/gateway.env')] : []),
    ...(isStatePinned ? [] : [join(dirname(configPath), '.env')]),
  ];
  return {
    name,
    key: `${name.replace(/[^\w-]/g, '_')}-${sha256(configPath).slice(0, 8)}`,
    home,
    stateDir,
    configPath,
    includeRoots: (env.OPENCLAW_INCLUDE_ROOTS ?? '').split(delimiter).filter(Boolean).map(absolute),
    envFiles: [...new Set(envFiles)],
  };
}

/** Where that profile would be if no variable moved it. OpenClaw's service is for that one. */
export const usualProfile = (env: Env, { name }: Profile): Profile =>
  profileOf({ HOME: homeOf(env), OPENCLAW_PROFILE: name });

export const databaseIn = (stateDir: string): string => join(stateDir, 'state', 'openclaw.sqlite');

export const isPinned = (env: Env): boolean =>
  Boolean(env.OPENCLAW_PROFILE || env.OPENCLAW_STATE_DIR || env.OPENCLAW_CONFIG_PATH);

/** The environment with the profile chosen in Settings, unless it names one itself. */
export const withProfile = (env: Env, name: string): Env =>
  isPinned(env) || ['', 'default'].includes(name) ? env : { ...env, OPENCLAW_PROFILE: name };

/** The profiles that Settings can choose among. */
export function listProfiles(env: Env): string[] {
  const { home, name } = profileOf(env);
  if (isPinned(env)) return [name];
  const named = listFolder(home).flatMap((folder) => /^\.openclaw-([\w-]{1,64})$/.exec(folder)?.[1] ?? []);
  return [
    'default',
    ...named.filter((found) => isFile(join(home, `.openclaw-${found}`, 'openclaw.json'))).toSorted(),
  ];
}
