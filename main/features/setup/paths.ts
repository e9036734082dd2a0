// The paths in Settings: each is tried before it is saved, and a variable may override it.
import { dirname } from 'node:path';
import satisfies from 'semver/functions/satisfies.js';
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { unquoted } from '../../../common/typed.ts';
import type { Env } from '../../../native/environment.ts';
import { statOf } from '../../base/files.ts';
import { run } from '../../base/run.ts';
import { PATH_SETTINGS, type PathSetting, type Settings } from '../../base/settings-schema.ts';
import { fullPath, requireFolder, requireProgram } from '../../base/typed-path.ts';
import { NODE_RANGE, entryAt, manifestOf } from '../../openclaw/locate.ts';
import type { SetupDeps } from './index.ts';

/** The environment variable that wins over a setting, for each that is set. */
export type Overrides = Partial<Record<PathSetting, string>>;

const VARIABLES: Overrides = {
  openclawPath: 'OPENCLAW_BIN',
  glovesPath: 'GLOVES_BIN',
  glovesRoot: 'GLOVES_ROOT',
};

export const overridesIn = (env: Env): Overrides =>
  Object.fromEntries(Object.entries(VARIABLES).filter(([, variable]) => env[variable]));

const versionOf = (env: Env, command: string, ...args: string[]): Promise<string> =>
  run({ command, args: [...args, '--version'], env }, { timeoutMs: 30_000 }).then(
    ({ stdout }) => stdout.trim(),
    () => '',
  );

const notThe = (field: PathSetting, path: string, program: string): FieldError =>
  new FieldError(field, t('{path} is not {program}.', { path, program }));

const CHECKS: Record<PathSetting, (path: string, deps: SetupDeps) => Promise<void> | void> = {
  async openclawPath(path, { env, openclaw }) {
    if (!statOf(path)) throw new FieldError('openclawPath', t('{file} does not exist.', { file: path }));
    const entry = entryAt(path);
    if (!entry) throw notThe('openclawPath', path, 'OpenClaw');
    const install = await openclaw.at(entry);
    const isPackage = manifestOf(entry).name === 'openclaw';
    // A Node that fits it may be the next thing that the person gives.
    if (isPackage && ('missing' in install || !install.wrapper)) return;
    if ('missing' in install) throw new FieldError('openclawPath', install.problem);
    const usual = await openclaw.environment().catch(() => env);
    const said = await (install.wrapper
      ? versionOf(usual, entry)
      : versionOf(usual, install.node!.path, entry));
    if (!/^(OpenClaw |\d{4}\.\d+\.\d+)/m.test(said)) throw notThe('openclawPath', path, 'OpenClaw');
  },
  async nodePath(path, { env, openclaw }) {
    requireProgram('nodePath', path);
    const version = await versionOf(env, path);
    if (!/^v\d+\.\d+\.\d+\S*$/.test(version)) throw notThe('nodePath', path, 'Node');
    const found = await openclaw.find();
    const range = ('entry' in found ? manifestOf(found.entry).engines?.node : found.range) ?? NODE_RANGE;
    if (!satisfies(version, range))
      throw new FieldError(
        'nodePath',
        t('That is Node {version}, and OpenClaw needs {range}.', { version, range }),
      );
  },
  async glovesPath(path, { env }) {
    requireProgram('glovesPath', path);
    if (!/^gloves\b/.test(await versionOf(env, path))) throw notThe('glovesPath', path, 'gloves');
  },
  // gloves makes its folder, but a parent that is missing is more likely a slip.
  glovesRoot: (path) => requireFolder('glovesRoot', statOf(path) ? path : dirname(path)),
};

/** The same settings with their paths tidied. Throws for a path that would not work. */
export async function withCheckedPaths(
  deps: SetupDeps,
  fields: Partial<Settings>,
): Promise<Partial<Settings>> {
  const checked = { ...fields };
  for (const key of PATH_SETTINGS.filter((name) => fields[name])) {
    const path = (checked[key] = unquoted(fields[key]!));
    if (path) await CHECKS[key](fullPath(key, path, deps.env), deps);
  }
  return checked;
}
