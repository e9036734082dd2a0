// Saves a sidecar from its form, whole or not at all.
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { z } from 'zod';
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { unquoted } from '../../../common/typed.ts';
import { homeOf } from '../../../native/environment.ts';
import { nameArg, secretArg } from '../../base/commands.ts';
import { expandHome, pathOf } from '../../base/env.ts';
import { MOST_SIDECARS, sidecarSchema, variableName, type Sidecar } from '../../base/settings-schema.ts';
import { fullPath, isProgram, requireFolder, requireProgram } from '../../base/typed-path.ts';
import type { GatewayDeps } from './index.ts';
import { sidecarEntry } from './sidecar-secrets.ts';
import { sidecarEnv, whyNotRunnable } from './sidecars.ts';

export const saveSidecarArgs = z.strictObject({
  /** The name of the one that it replaces. */
  was: nameArg.optional(),
  sidecar: sidecarSchema,
  /** New values, by variable. */
  secrets: z.record(variableName, secretArg.min(1)).default({}),
});

async function checkPaths({ env }: GatewayDeps, sidecar: Sidecar): Promise<void> {
  const { command } = sidecar;
  const cwd = fullPath('cwd', sidecar.cwd || '~', env);
  requireFolder('cwd', cwd);
  const variables = await sidecarEnv(env, sidecar);
  const refusal = whyNotRunnable(command, variables);
  if (refusal) throw new FieldError('command', refusal);
  const isBare = !/[\\/]/.test(command);
  const places = isBare
    ? pathOf(variables).map((folder) => resolve(cwd, folder, command))
    : [resolve(cwd, expandHome(command, homeOf(env)))];
  const endings = process.platform === 'win32' ? ['', '.exe', '.com'] : [''];
  if (places.some((place) => endings.some((ending) => isProgram(place + ending)))) return;
  if (/\s/.test(command))
    throw new FieldError(
      'command',
      t('No program has that name. Enter only the program here, and its arguments below.'),
    );
  if (isBare)
    throw new FieldError('command', t('{command} was not found on PATH. Enter its full path.', { command }));
  requireProgram('command', places[0]!);
}

export async function saveSidecar(
  deps: GatewayDeps,
  { was, sidecar: typed, secrets }: z.output<typeof saveSidecarArgs>,
): Promise<void> {
  const { settings, keychain } = deps;
  const sidecar = {
    ...typed,
    command: unquoted(typed.command),
    cwd: unquoted(typed.cwd),
    env: { ...typed.env },
  };

  function list(): Sidecar[] {
    const all = settings.get().sidecars;
    if (all.some(({ id }) => id === sidecar.id && id !== was))
      throw new FieldError('id', t('Another sidecar has that name.'));
    const at = all.findIndex(({ id }) => id === was);
    if (at >= 0) return all.with(at, sidecar);
    if (all.length >= MOST_SIDECARS)
      throw new Error(t('The list is too long. The limit is {limit} items.', { limit: MOST_SIDECARS }));
    return [...all, sidecar];
  }

  list();
  await checkPaths(deps, sidecar);
  // Each value gets an entry that nothing has had, so none is overwritten. The old one goes once it is unused.
  const entries: Record<string, string> = {};
  for (const [name, value] of Object.entries(secrets)) {
    const entry = `${sidecar.id}/${name}/${randomBytes(4).toString('hex')}`;
    sidecar.env[name] = { keychain: entry };
    entries[sidecarEntry(entry)] = value;
  }
  const added = Object.keys(entries);
  if (added.length) await keychain.set('own', entries);
  try {
    settings.update({ sidecars: list() });
  } catch (error) {
    if (added.length) await keychain.delete('own', added).catch(() => {});
    throw error;
  }
}
