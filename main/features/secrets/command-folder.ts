// Where the resolver's command lies, given that OpenClaw is particular about the path of a program that it runs.
import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { visible } from '../../../common/text.ts';
import type { Env } from '../../../native/environment.ts';
import { systemProgram } from '../../../native/processes/windows.ts';
import { dataFolder } from '../../base/env.ts';
import { listFolder, sha256 } from '../../base/files.ts';

/** OpenClaw runs no provider whose path has one of these, though it uses no shell. */
const REFUSED_IN_COMMAND = /[;&|`$<>"'\r\n]/;

export const resolverFolder = (home: string): string => join(home, 'resolver');

/** For the resolver that the config names. It stays when Clawtray and its data folder are removed. */
export const lastingFolder = (env: Env): string =>
  join(dirname(dataFolder({ ...env, CLAWTRAY_HOME: undefined })), 'openclaw-keychain');

export const plainNameFor = (home: string): string => `clawtray-${sha256(home).slice(0, 16)}`;

/** Outside every home folder, open to every user, and kept through a restart. */
function commonFolder(platform: string): string {
  if (platform === 'win32') return process.env.ProgramData ?? 'C:\\ProgramData';
  return platform === 'darwin' ? '/Users/Shared' : '/var/tmp';
}

/** Every user may add files to a new folder in ProgramData, and Windows loads a library from beside a program. */
function closeOnWindows(folder: string): boolean {
  const mine = `${process.env.USERDOMAIN}\\${process.env.USERNAME}:(OI)(CI)F`;
  const args = [folder, '/inheritance:r', '/grant:r', mine];
  const { status } = spawnSync(systemProgram('icacls.exe'), args, { windowsHide: true, timeout: 10_000 });
  return status === 0 && listFolder(folder).every((name) => /^clawtray-resolver\.exe(\.|$)/.test(name));
}

/** Anyone could have made it first. */
function claim(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const [stats, uid] = [lstatSync(folder), process.getuid?.()];
    if (!stats.isDirectory()) return false;
    return uid === undefined ? closeOnWindows(folder) : stats.uid === uid && !(stats.mode & 0o077);
  } catch {
    return false;
  }
}

/** The resolver's own folder if OpenClaw takes that, or else a private one with a plain path. */
export function commandFolder(home: string, platform: string, common = commonFolder(platform)): string {
  const character = REFUSED_IN_COMMAND.exec(home)?.[0];
  if (!character) return resolverFolder(home);
  const folder = join(common, plainNameFor(home));
  if (claim(folder)) return folder;
  throw new Error(
    t(
      'OpenClaw will not run a program from {folder}, because the path contains “{character}”. The alternative, {other}, cannot be made private. Remove {other}, and try again.',
      { folder: visible(home), character: visible(character), other: folder },
    ),
  );
}
