// The person's own .npmrc, for what has to be known of it before any program is started.
import { join } from 'node:path';
import { parse } from 'ini';
import { homeOf, type Env } from '../../native/environment.ts';
import { expandHome } from './env.ts';
import { readText } from './files.ts';

const VARIABLE = /\$\{([^${}?]+)\??\}/g;

/** npm takes these in either case. */
const ofEnv = (env: Env, key: string): string | undefined =>
  Object.entries(env).findLast(([name, value]) => value && name.toLowerCase() === `npm_config_${key}`)?.[1];

function settingsIn(env: Env): Record<string, unknown> {
  const home = homeOf(env);
  return parse(readText(expandHome(ofEnv(env, 'userconfig') ?? join(home, '.npmrc'), home)) ?? '');
}

/** Where npm has been told to put global packages. */
export function npmPrefixes(env: Env): string[] {
  const home = homeOf(env);
  const known: Env = { HOME: home, ...env };
  return [ofEnv(env, 'prefix'), settingsIn(env).prefix]
    .filter((prefix) => typeof prefix === 'string')
    .map((prefix) => prefix.replace(/^\$HOME\b/, '~').replace(VARIABLE, (_, name) => known[name] ?? ''))
    .map((prefix) => expandHome(prefix, home));
}

/** The variables that it names, as in `_authToken=${NPM_TOKEN}`. */
export const npmVariables = (env: Env): string[] =>
  [...Object.entries(settingsIn(env)).flat(2).join('\n').matchAll(VARIABLE)].map(([, name]) => name!);
