// The local gateway's configured credential, and every other copy that it might be running with.
import { randomBytes } from 'node:crypto';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Context } from '../../base/context.ts';
import { get, isTree, textAt, type Json, type Tree } from '../../base/json.ts';
import type { Profile } from '../config/profile.ts';
import { resolveSecret } from '../config/resolve.ts';
import { refOf } from '../config/secret-keys.ts';
import { hasVariable, substitute, variablesOf } from '../config/variables.ts';
import { inServiceFile, serviceText } from '../service-file.ts';

/** Where a copy of the gateway's credential is. `memory` is the one it last accepted from us. */
export type Place = 'config' | 'environment' | 'dotenv' | 'service' | 'keychain' | 'memory';

export interface Credential {
  place: Place;
  token?: string;
  password?: string;
}

export interface Credentials {
  /** The one that a gateway started now would use. */
  configured?: Credential;
  /** Why there is no such one. */
  problem?: string;
  /** Token mode, and no token anywhere. */
  absent?: boolean;
  others: Credential[];
}

/** The keychain entry for a credential that the person pasted. */
export const PASTED_CREDENTIAL = 'gateway-credential';

/** A credential in the config, unless it is blank. */
function written(config: Tree, path: string): Json | undefined {
  const value = get(config, path) ?? undefined;
  return typeof value === 'string' ? value.trim() || undefined : value;
}

/** Neither a reference, nor in need of a variable that is not set. */
function isText(value: Json | undefined, variables: Context['env']): boolean {
  if (typeof value !== 'string' || (refOf(value) && !hasVariable(value))) return false;
  const filled = substitute(value, (name) => variables[name] || '\0');
  return filled.trim() !== '' && !filled.includes('\0');
}

/** With no mode, a reference to a password is not followed while there is a token. */
function passwordOf(config: Tree, variables: Context['env']): Json | undefined {
  const password = written(config, 'gateway.auth.password');
  const hasToken =
    variables.OPENCLAW_GATEWAY_TOKEN?.trim() ||
    written(config, 'gateway.auth.token') ||
    written(config, 'gateway.remote.token');
  return textAt(config, 'gateway.auth.mode') || !hasToken || isText(password, variables)
    ? password
    : undefined;
}

/** With no mode, a password wins over a token. */
export function authModeOf(config: Tree, variables: Context['env']): string {
  const hasRemote =
    !isTree(get(config, 'gateway.auth.password')) &&
    isText(written(config, 'gateway.remote.password'), variables);
  const hasPassword =
    passwordOf(config, variables) ?? (variables.OPENCLAW_GATEWAY_PASSWORD?.trim() || hasRemote);
  return textAt(config, 'gateway.auth.mode') ?? (hasPassword ? 'password' : 'token');
}

export async function localCredentials(
  context: Context,
  profile: Profile,
  config: Tree,
): Promise<Credentials> {
  const hasPasted = context.settings.get().pastedFor.includes(profile.key);
  const variables = variablesOf(context.env, profile, config);
  const mode = authModeOf(config, variables);
  if (mode === 'none') return { configured: { place: 'config' }, others: [] };
  // Behind a trusted proxy, local clients use the password.
  const field = mode === 'token' ? 'token' : 'password';
  const name = `OPENCLAW_GATEWAY_${field.toUpperCase()}`;
  const copy = (place: Place, text: string | null | undefined): Credential[] => {
    const value = text?.trim();
    if (value) context.redactor.remember(value);
    return value ? [{ place, [field]: value }] : [];
  };
  const ambient = [
    ...copy('environment', context.env[name]),
    ...copy('dotenv', context.env[name]?.trim() ? variablesOf({}, profile, config)[name] : variables[name]),
  ];
  const others = [...ambient, ...copy('service', inServiceFile(serviceText(context.env, profile), name))];
  const input = field === 'token' ? written(config, 'gateway.auth.token') : passwordOf(config, variables);
  if (hasPasted) {
    const [pasted] = await context.keychain.get('own', [PASTED_CREDENTIAL]).catch(() => []);
    others.push(...copy('keychain', pasted));
  }
  const result: Credentials = { others };
  try {
    const scope = { config, variables, home: profile.home };
    const resolved = async (value: Json | undefined): Promise<Credential | undefined> =>
      value === undefined ? undefined : copy('config', await resolveSecret(value, scope))[0];
    const forRemote = mode === 'trusted-proxy' ? undefined : written(config, `gateway.remote.${field}`);
    const fallback = async (): Promise<Credential | undefined> =>
      ambient[0] ??
      (typeof forRemote === 'string' ? await resolved(forRemote).catch(() => undefined) : undefined);
    // A reference that does not resolve stops the gateway. A longer text with a missing variable is passed over.
    const passOver = async (error: unknown): Promise<Credential> =>
      (!refOf(input) && (await fallback())) || Promise.reject(error);
    result.configured = (await resolved(input).catch(passOver)) ?? (await fallback());
    result.absent = !result.configured && field === 'token';
    if (!result.configured) result.problem = t('The config has no gateway.auth.{field}.', { field });
  } catch (error) {
    result.problem = t('gateway.auth.{field} cannot be read. {cause}', { field, cause: messageOf(error) });
  }
  return result;
}

export const newToken = (): string => randomBytes(24).toString('hex');
