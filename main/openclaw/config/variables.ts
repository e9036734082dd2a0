// The environment variables that OpenClaw sees, from the process, `.env` and the config.
import { join } from 'node:path';
import type { Env } from '../../../native/environment.ts';
import { expandHome } from '../../base/env.ts';
import { readText } from '../../base/files.ts';
import type { Profile } from './profile.ts';
import { entriesOf, get, type Tree } from './tree.ts';

const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([A-Za-z_]\w*)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|([^#\r\n]*))/gm;

export function parseDotEnv(text: string): Env {
  const found = [...text.replace(/^\ufeff/gm, '').matchAll(ASSIGNMENT)];
  return Object.fromEntries(
    found.map(([, name, double, single, bare]) => [name, double ?? single ?? bare!.trim()]),
  );
}

export function dotEnvOf({ home, stateDir }: Profile): Env {
  const fallback =
    stateDir === join(home, '.openclaw') ? [join(home, '.config', 'openclaw', 'gateway.env')] : [];
  return parseDotEnv([...fallback, join(stateDir, '.env')].map(readText).join('\n'));
}

/** The variables a gateway sees: its environment, then the state folder's `.env`, then the config's. */
export function variablesOf(env: Env, profile: Profile, config: Tree): Env {
  const inline = [...entriesOf(config.env), ...entriesOf(get(config, 'env.vars'))];
  const texts = inline.filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  return { ...Object.fromEntries(texts), ...dotEnvOf(profile), ...env };
}

/** Where older releases keep pairing requests and approved senders, and WeChat's plugin its list. */
export function credentialsFolder(env: Env, profile: Profile, config: Tree): string {
  const named = variablesOf(env, profile, config).OPENCLAW_OAUTH_DIR?.trim();
  return named ? expandHome(named, profile.home) : join(profile.stateDir, 'credentials');
}
