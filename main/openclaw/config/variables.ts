// The environment variables that OpenClaw sees, from the process, `.env` and the config.
import { join } from 'node:path';
import { parse } from 'dotenv';
import type { Env } from '../../../native/environment.ts';
import { expandHome } from '../../base/env.ts';
import { readText } from '../../base/files.ts';
import { entriesOf, get, type Tree } from '../../base/json.ts';
import type { Profile } from './profile.ts';

const NAME = /^[A-Za-z_]\w*$/;
/** `${NAME}`, or `$${NAME}`, which stands for that text itself. */
const TEMPLATE = /\$(\$)?\{([A-Z_][A-Z0-9_]*)\}/g;

/** The text with each `${NAME}` replaced. */
export const substitute = (text: string, valueOf: (name: string) => string): string =>
  text.replace(TEMPLATE, (whole, escaped, name: string) => (escaped ? whole.slice(1) : valueOf(name)));

export const hasVariable = (text: string): boolean =>
  text.includes('${') && [...text.matchAll(TEMPLATE)].some(([, escaped]) => !escaped);

export const parseDotEnv = (text: string): Record<string, string> =>
  Object.fromEntries(Object.entries(parse(text)).filter(([name]) => NAME.test(name)));

/** Each file is parsed alone, so that an open quote in one does not reach into the next. */
export const dotEnvOf = ({ envFiles }: Profile): Record<string, string> =>
  Object.fromEntries(
    envFiles.toReversed().flatMap((file) => Object.entries(parseDotEnv(readText(file) ?? ''))),
  );

/** The variables a gateway sees: its environment, then `.env`, then the config's for any that is unset or blank. */
export function variablesOf(env: Env, profile: Profile, config: Tree): Env {
  const variables: Env = { ...dotEnvOf(profile), ...env };
  const inline = new Map<string, string>();
  for (const [name, value] of [...entriesOf(get(config, 'env.vars')), ...entriesOf(config.env)])
    if (typeof value === 'string' && value.trim() && !hasVariable(value)) inline.set(name.trim(), value);
  for (const [name, value] of inline)
    if (NAME.test(name) && !(Object.hasOwn(variables, name) && variables[name]?.trim()))
      variables[name] = value;
  return variables;
}

/** Where WeChat's plugin keeps its list of senders. */
export function credentialsFolder(env: Env, profile: Profile, config: Tree): string {
  const named = variablesOf(env, profile, config).OPENCLAW_OAUTH_DIR?.trim();
  return named ? expandHome(named, profile.home) : join(profile.stateDir, 'credentials');
}
