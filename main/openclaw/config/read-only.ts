// Whether the config is someone else's to change.
import { accessSync, constants } from 'node:fs';
import { dirname } from 'node:path';
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { linkTarget, statOf } from '../../base/files.ts';
import { inServiceFile, serviceText } from '../service-file.ts';
import type { Profile } from './profile.ts';
import type { Config } from './read.ts';
import { variablesOf } from './variables.ts';

const SWITCHES = ['OPENCLAW_NIX_MODE', 'OPENCLAW_CONFIG_READONLY'];
const OWNER_WRITES = 0o200;

/** A rename would replace such a file all the same, so it has to be looked at. */
export function isReadOnlyFile(file: string): boolean {
  const stats = statOf(file);
  if (!stats) return false;
  try {
    for (const path of [file, dirname(linkTarget(file))]) accessSync(path, constants.W_OK);
  } catch {
    return true;
  }
  return !(stats.mode & OWNER_WRITES) || linkTarget(file).startsWith('/nix/store/');
}

/** `others` are files that a write would touch besides the config's own. */
export function whyReadOnly(
  env: Env,
  profile: Profile,
  config: Config,
  others: string[] = [],
): string | null {
  const variables = variablesOf(env, profile, config.value ?? {});
  const ofService = serviceText(env, profile);
  const name = SWITCHES.find((found) => [variables[found], inServiceFile(ofService, found)].includes('1'));
  if (name) return t('The config is read-only, because {name}=1 marks it as managed elsewhere.', { name });
  const file = [...config.files.keys(), ...others].find(isReadOnlyFile);
  return file ? t('{file} is read-only.', { file }) : null;
}

/** `byHand` is the change that the person has to make. */
export const managedError = (reason: string, ...byHand: string[]): Error =>
  new Error([reason, t('Nothing was changed. Make the change where it is managed.'), ...byHand].join(' '));

export function refuseIfReadOnly(env: Env, profile: Profile, config: Config, ...byHand: string[]): void {
  const reason = whyReadOnly(env, profile, config);
  if (reason) throw managedError(reason, ...byHand);
}
