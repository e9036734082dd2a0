// Where releases and backups are kept, and clearing away those that no profile needs.
import { randomBytes } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { linkTarget, listFolder } from '../../base/files.ts';
import { ownSecret } from '../../base/keychain.ts';
import { privateFolderOf } from '../../openclaw/command.ts';
import { listProfiles, profileOf } from '../../openclaw/config/profile.ts';
import { serviceText } from '../../openclaw/service-file.ts';
import { openBackup, type Backup } from './backup.ts';
import { isWithin, remove } from './files.ts';
import type { UpgradeParts } from './parts.ts';
import { everyRecord } from './record.ts';

const KEY_ENTRY = 'backup-key';

export const newName = (prefix: string): string => `${prefix}-${randomBytes(4).toString('hex')}`;

export const releasesFolder = ({ home }: UpgradeParts): string => join(privateFolderOf(home), 'releases');

/** For a backup, or the copy that a release is tried on. */
export const workFolder = ({ profileHome }: UpgradeParts, name = ''): string =>
  join(profileHome, 'update', name);

export const isPrivate = ({ home }: UpgradeParts, entry: string): boolean =>
  isWithin(linkTarget(privateFolderOf(home)), linkTarget(entry));

/** The `node_modules` that a release's script is in. */
export const packagesOf = (entry: string): string => dirname(dirname(entry));

/** Nothing on a computer that has no keychain. One that is only locked is a reason to wait. */
export async function backupKey({ keychain }: UpgradeParts): Promise<string | undefined> {
  try {
    return await ownSecret(keychain, KEY_ENTRY, 'base64');
  } catch (error) {
    if (keychain.state.get().status === 'missing') return undefined;
    throw error;
  }
}

export const backupNamed = (parts: UpgradeParts, name: string): Promise<Backup> =>
  openBackup(workFolder(parts, name), async () => {
    const [secret] = await parts.keychain.get('own', [KEY_ENTRY]);
    if (secret) return secret;
    throw new Error(t('The backup cannot be opened: its key is gone from the keychain.'));
  });

/** Of one that was installed for an update. */
export async function removeRelease(parts: UpgradeParts, entry: string): Promise<void> {
  const folder = dirname(packagesOf(entry));
  if (dirname(folder) === releasesFolder(parts)) await remove(folder).catch(() => {});
}

/** What cannot be removed now, as a file in use on Windows, is tried again the next time. */
export async function tidy(parts: UpgradeParts): Promise<void> {
  const { record, env, home, settings } = parts;
  if (record.problem) return;
  const { earlier, journal } = record.get();
  const unneeded = listFolder(workFolder(parts))
    .filter((name) => name !== earlier?.backup && name !== journal?.backup)
    .map((name) => workFolder(parts, name));

  const releases = listFolder(releasesFolder(parts)).map((name) => join(releasesFolder(parts), name));
  const records = releases.length ? everyRecord(parts) : undefined;
  if (records) {
    const needed = records
      .flatMap((one) => [one.choice, one.staged, one.earlier, one.journal?.from, one.journal?.to])
      .flatMap((release) => release?.entry ?? []);
    // A service, or a path in Settings, may have been pointed at one.
    const named = [
      ...listProfiles(env).map((name) => serviceText(env, profileOf({ ...env, OPENCLAW_PROFILE: name }))),
      env.OPENCLAW_BIN,
      settings.get().openclawPath,
      settings.get().nodePath,
    ].join('\n');
    unneeded.push(
      ...releases.filter((folder) => ![...needed, named].some((text) => text.includes(basename(folder)))),
    );
    // The one that Setup installed serves every profile that has not been updated.
    const first = join(privateFolderOf(home), 'node_modules');
    const isFirstNeeded =
      records.some(({ choice, journal: busy }) => !choice || busy) ||
      needed.some((entry) => isWithin(linkTarget(first), linkTarget(entry))) ||
      named.includes(first);
    if (!isFirstNeeded) unneeded.push(first);
  }
  for (const folder of unneeded) await remove(folder).catch(() => {});
}
