// Works out what going back to the release before, and to the state as it was then, would lose.
import { relative, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { t } from '../../../common/i18n.ts';
import { compact, firstFew } from '../../../common/lists.ts';
import { clip, namesOf } from '../../../common/text.ts';
import { localTime } from '../../../common/time.ts';
import { kindLabel } from '../../../common/wording/access.ts';
import type { PlannedChange, Standing } from '../../../common/wording/upgrade.ts';
import { linkTarget } from '../../base/files.ts';
import { get } from '../../base/json.ts';
import { listRecentSessions } from '../../openclaw/api/sessions.ts';
import { configOf, type Config } from '../../openclaw/config/read.ts';
import { isTooOld } from '../../openclaw/supported.ts';
import type { Backup } from './backup.ts';
import { refuseIfRowless } from './engines.ts';
import { isWithin, look } from './files.ts';
import { footprintOf, writtenSince, type Found } from './footprint.ts';
import type { Task, UpgradeParts } from './parts.ts';
import {
  interruption,
  measureBackup,
  ourInstall,
  sideOf,
  stalePlan,
  terminalWarnings,
  type Prepared,
} from './plan.ts';
import { reachOf } from './reach.ts';
import type { Earlier } from './record.ts';
import { installOf, isThere, lookUp, stage } from './releases.ts';
import { keptIn } from './set-aside.ts';
import { backupKey, backupNamed, newName } from './store.ts';

const MOST_NAMED = 20;
const MOST_SESSIONS = 500;
/** The kinds of access that are not read from a release that is too old. */
const UNREAD_WHEN_OLD: Standing['kind'][] = ['sender', 'policy', 'command'];

const listed = (names: string[]): string => firstFew(names, MOST_NAMED).join('; ');

/** Those of `all` that allow something which `other` does not. Releases word a job differently. */
function beyond(all: Standing[], other: Standing[]): string[] {
  const powersOf = new Map(other.map(({ id, powers }) => [id, powers]));
  return all
    .filter(({ id, kind, powers }) => {
      const known = powersOf.get(id);
      return !known || (kind !== 'job' && powers.some((power) => !known.includes(power)));
    })
    .map(({ kind, title }) => `${kindLabel(kind)}: ${clip(title, 80)}`);
}

async function accessWarnings({ access }: UpgradeParts, earlier: Earlier): Promise<string[]> {
  const { grants, isWhole } = await access.standing();
  const wasUnread = isTooOld(earlier.version);
  const comparable = grants.filter(({ kind }) => !wasUnread || !UNREAD_WHEN_OLD.includes(kind));
  const [returning, lost] = [beyond(earlier.grants, grants), beyond(comparable, earlier.grants)];
  return compact([
    wasUnread &&
      t(
        'Approved senders and the command policy will be restored from OpenClaw {version}, whose format Clawtray cannot read. Anyone you have revoked since the update will have access again.',
        { version: earlier.version },
      ),
    returning.length > 0 &&
      t('Access that was revoked since the update will be restored. {list}', { list: listed(returning) }),
    lost.length > 0 &&
      t('Access that was granted since the update will be lost. {list}', { list: listed(lost) }),
    !isWhole &&
      t(
        'Clawtray cannot read the full access list right now, so more access may be restored or lost than is shown.',
      ),
  ]);
}

async function settingsIn({ profile }: UpgradeParts, backup: Backup): Promise<Config> {
  const files: Config['files'] = new Map();
  const stored = new Map(backup.entries.map((entry) => [entry.path, entry]));
  // Each reading shows which included files it still lacks.
  for (;;) {
    const config = configOf(profile.configPath, files);
    const path = [...config.files.keys()].find((one) => !files.has(one));
    if (!path) return config;
    const entry = stored.get(linkTarget(path));
    files.set(
      path,
      entry?.kind === 'file' ? { bytes: await buffer(backup.read(entry)), mode: entry.mode } : null,
    );
  }
}

/** The files that are there now and would be set aside. Throws if there is no room for those that come back. */
async function filesAtStake(parts: UpgradeParts, backup: Backup, { touched }: Earlier): Promise<Found[]> {
  const { added, wanted } = await reachOf(backup, touched, footprintOf(parts).spared);
  const files = [...added];
  let returning = 0;
  for (const entry of wanted) {
    const stats = await look(entry.path);
    if (stats) files.push({ path: entry.path, stats, inWorkspace: false });
    if (entry.kind === 'file' && stats?.mtimeMs !== entry.modifiedAt) returning += entry.size;
  }
  await measureBackup(parts, returning);
  return files;
}

async function lossesSince(parts: UpgradeParts, files: Found[], { at }: Earlier): Promise<string[]> {
  const stateDir = linkTarget(parts.profile.stateDir);
  const places = writtenSince(files, at).map(({ path }) =>
    isWithin(stateDir, path) ? relative(stateDir, path).split(sep)[0]! : path,
  );
  const sessions = await listRecentSessions(parts.gateway.link, MOST_SESSIONS).catch(() => []);
  const count = sessions.filter(({ updatedAt }) => (updatedAt ?? 0) > at).length;
  return compact([
    t(
      'OpenClaw’s data will be restored to {when}. Messages, jobs, logins and plugins added after that will be lost.',
      {
        when: localTime(at),
      },
    ),
    count > 0 && t('Conversations with new messages since then: {count}.', { count }),
    places.length > 0 &&
      t('Changed since then: {list}', { list: listed([...new Set(places)].map((place) => namesOf(place))) }),
  ]);
}

export async function planUndo(parts: UpgradeParts, task: Task): Promise<Prepared> {
  const { record, config, drift } = parts;
  const { earlier } = record.get();
  if (!earlier) throw new Error(t('There is no update to undo.'));
  const current = await ourInstall(parts);
  const { revision } = config.get();
  task.report(t('Checking the backup…'));
  const backup = await backupNamed(parts, earlier.backup);
  const [was, is] = [backup.footprint.roots[0]!, linkTarget(parts.profile.stateDir)];
  if (was !== is)
    throw new Error(
      t(
        'OpenClaw’s data folder has moved from {was} to {is} since the update. Move it back before you undo the update.',
        {
          was,
          is,
        },
      ),
    );
  await backup.verify();
  const { value: then = {} } = await settingsIn(parts, backup);
  await refuseIfRowless(backup, then);
  const files = await filesAtStake(parts, backup, earlier);
  // The person may have updated their own install since.
  const release = isThere(earlier)
    ? earlier
    : await stage(parts, task, await lookUp(parts, task, earlier.version));
  await installOf(parts, release);
  const changes: PlannedChange[] = drift.preview(config.value(), then);
  const ofAccess = await accessWarnings(parts, earlier);
  const warnings = [
    ...(await lossesSince(parts, files, earlier)),
    ...ofAccess,
    changes.some(({ before, after }) => `${before}${after}`.includes('•')) &&
      t(
        'Secrets that were replaced or moved to the keychain since the update will be restored as they were.',
      ),
    get(then, 'channels.whatsapp') !== undefined && t('WhatsApp may have to be linked again.'),
    ...terminalWarnings(parts, current, earlier.version),
  ];
  return {
    plan: {
      id: newName('plan'),
      kind: 'undo',
      from: current.version,
      to: earlier.version,
      changes,
      warnings: compact(warnings),
      notes: [
        t(
          'Only OpenClaw’s own data is restored. Workspaces, Git repositories, secrets in gloves and your other files stay as they are.',
        ),
        t('Nothing is deleted. The files that are replaced are kept in a new folder in {folder}.', {
          folder: keptIn(parts),
        }),
        interruption(parts),
      ],
    },
    from: sideOf(current, current),
    to: sideOf(release, current),
    isEncrypted: Boolean(await backupKey(parts)),
    async refuseIfStale() {
      const now = await accessWarnings(parts, earlier);
      if (config.reload().revision !== revision || now.join() !== ofAccess.join()) throw stalePlan();
    },
  };
}
