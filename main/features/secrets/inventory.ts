// Finds every credential of OpenClaw's, and says where it lives and whether it can move.
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { visible } from '../../../common/text.ts';
import type { SecretRow } from '../../../common/wording/secrets.ts';
import { linkTarget, readText } from '../../base/files.ts';
import { isTree, matches, type Json, type Path } from '../../base/json.ts';
import { listOf } from '../../openclaw/api/shapes.ts';
import { readServiceStatus } from '../../openclaw/cli/gateway.ts';
import { eachSecret } from '../../openclaw/config/find-secrets.ts';
import { resolveSecret, type Scope } from '../../openclaw/config/resolve.ts';
import { isSecretPath, refOf, secrecyOf } from '../../openclaw/config/secret-keys.ts';
import { dotEnvOf, hasVariable, variablesOf } from '../../openclaw/config/variables.ts';
import { readAuthProfiles, type AuthProfile } from './auth-store.ts';
import type { SecretsDeps } from './index.ts';
import { keychainIdOf } from './launcher.ts';

/** A credential's place and what is written there. It never leaves this feature. */
export interface Slot {
  name: string;
  value: Json | undefined;
  /** In the config… */
  path?: Path;
  /** …or in an auth store. With neither, it is in the .env file. */
  profile?: AuthProfile;
  /** OpenClaw's name for this kind of place, if it accepts a reference there. */
  type?: string;
}

const matrix = z.object({
  entries: listOf(z.object({ id: z.string(), configFile: z.string(), path: z.string() })),
});
const MATRIX = 'docs/reference/secretref-user-supplied-credentials-matrix.json';

/** From the list that the installed OpenClaw ships, so it is right for that release. */
export async function referenceTypes({ openclaw }: SecretsDeps): Promise<(path: Path) => string | undefined> {
  const install = await openclaw.find();
  if ('missing' in install) throw new Error(install.problem);
  const entry = install.wrapper ? (await readServiceStatus(openclaw)).cli?.entrypoint : install.entry;
  const folder = dirname(linkTarget(entry ?? install.entry));
  const text = readText(join(folder, MATRIX)) ?? readText(join(folder, '..', MATRIX));
  if (!text)
    throw new Error(
      t('This version of OpenClaw does not list which settings accept a secret reference. Update OpenClaw.'),
    );
  const types = matrix
    .parse(JSON.parse(text))
    .entries.filter(({ configFile }) => configFile === 'openclaw.json');
  return (path) => types.find((type) => matches(type.path.replaceAll('[]', '.*').split('.'), path))?.id;
}

export async function findSlots(deps: SecretsDeps): Promise<Slot[]> {
  const config = deps.config.reload();
  if (config.problem) throw new Error(config.problem.message);
  const typeOf = await referenceTypes(deps);
  const slots: Slot[] = [];
  const profiles = await readAuthProfiles(deps);
  eachSecret(config.value, (path, value) => {
    // A provider's `apiKey` may be the name of the auth profile that holds its key.
    if (path[0] === 'models' && profiles.some(({ profileId }) => profileId === value)) return;
    // A `${VAR}` in an ordinary setting is no credential.
    if (!refOf(value) || isTree(value) || isSecretPath(path) || typeOf(path))
      slots.push({ name: path.join('.'), value, path, type: typeOf(path) });
  });
  for (const profile of profiles) {
    const type = profile.field === 'oauth' ? undefined : 'auth-profile';
    if (profile.value ?? !type) slots.push({ name: profile.name, value: profile.value, profile, type });
  }
  for (const [name, value] of Object.entries(dotEnvOf(deps.profile))) {
    if (value && secrecyOf(['env', name], value) === 'secret') slots.push({ name: `.env.${name}`, value });
  }
  for (const { value } of slots)
    if (typeof value === 'string' && !refOf(value)) deps.redactor.remember(value);
  return slots;
}

function locationOf({ value }: Slot): SecretRow['location'] {
  if (keychainIdOf(value)) return 'keychain';
  return refOf(value)?.source ?? (typeof value === 'string' && hasVariable(value) ? 'env' : 'plaintext');
}

export function whyNoReference({ type, path, profile }: Slot): string | null {
  if (type) return null;
  if (profile) return t('OpenClaw renews this login itself, so it cannot be moved to the keychain.');
  return path
    ? t('OpenClaw does not accept a secret reference here.')
    : t('OpenClaw reads it from the .env file by name.');
}

export const isMovable = (slot: Slot): boolean =>
  Boolean(slot.type) && locationOf(slot) === 'plaintext' && slot.value !== '__OPENCLAW_REDACTED__';

export function scopeOf({ env, profile, config: live }: SecretsDeps, config = live.value()): Scope {
  return { config, variables: variablesOf(env, profile, config), home: profile.home };
}

export async function describeSlots(deps: SecretsDeps, slots: Slot[]): Promise<SecretRow[]> {
  const scope = scopeOf(deps);
  const ids = slots.flatMap(({ value }) => keychainIdOf(value) ?? []);
  const stored = ids.length ? await deps.keychain.get('gateway', ids).catch(messageOf) : [];

  async function failureOf(slot: Slot, location: SecretRow['location']): Promise<string | null> {
    if (location === 'plaintext' || location === 'store') return null;
    if (location !== 'keychain') return resolveSecret(slot.value!, scope).then(() => null, messageOf);
    if (typeof stored === 'string') return stored;
    return stored[ids.indexOf(keychainIdOf(slot.value)!)]
      ? null
      : t('The keychain no longer has this secret. Set it again.');
  }

  const rows: SecretRow[] = [];
  for (const slot of slots) {
    const location = locationOf(slot);
    const failure = await failureOf(slot, location);
    const provider = refOf(slot.value)?.provider;
    rows.push({
      path: visible(slot.name),
      location,
      provider: provider ? visible(provider) : null,
      resolves: location === 'store' ? null : failure === null,
      movable: isMovable(slot),
      replaceable: Boolean(slot.type),
      reason: failure ?? (location === 'plaintext' ? whyNoReference(slot) : null),
    });
  }
  return rows;
}
