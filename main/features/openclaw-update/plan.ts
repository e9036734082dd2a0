// Works out what an update would do. It installs the release, and writes to nothing of OpenClaw's.
import { basename } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import { nameOf, namesOf } from '../../../common/text.ts';
import { sizeInWords, type Plan, type CompatiblePlugin } from '../../../common/wording/upgrade.ts';
import { MB } from '../../base/files.ts';
import { pluginFolders } from '../../openclaw/config/plugin-marks.ts';
import type { Install } from '../../openclaw/locate.ts';
import { compareReleases, isRelease, type Release } from '../../openclaw/release.ts';
import { isTooOld } from '../../openclaw/supported.ts';
import { withBridgeAdvice } from './bridge.ts';
import { compatiblePluginWords } from './compatible-plugins.ts';
import { refuseIfAnchored, refuseIfEngineIsGone } from './engines.ts';
import { refuseIfNoRoom } from './files.ts';
import { bytesOf, filesOf, footprintOf } from './footprint.ts';
import { installCommand, whyNotOurGateway, whyNotOurInstall } from './owner.ts';
import type { Task, UpgradeParts } from './parts.ts';
import type { Side } from './record.ts';
import { rehearse } from './rehearsal.ts';
import { installOf, isBehindState, lookUp, stage } from './releases.ts';
import { backupKey, isPrivate, newName, workFolder } from './store.ts';

/** A plan, with what carrying it out takes. */
export interface Prepared {
  plan: Plan;
  from: Side;
  to: Side;
  spares?: CompatiblePlugin[];
  /** The plan said that the backup would be encrypted. */
  isEncrypted: boolean;
  /** Throws if what the person was shown no longer holds. */
  refuseIfStale(): Promise<void> | void;
}

type Current = Install & { version: string };

/** For the journal, logs, and what a release adds as it first starts. */
const SPARE = 16 * MB;

export const stalePlan = (): Error =>
  new Error(t('Something changed after the plan was made, so nothing was done. Review the plan again.'));

const olderThanState = (version: string): Error =>
  new Error(
    t(
      'OpenClaw {version} is older than your data, and may not be able to read it. To go back to it, you need a backup made with that version.',
      { version },
    ),
  );

/** The install in use. Throws what to do instead if it is not Clawtray's to replace. */
export async function ourInstall(parts: UpgradeParts): Promise<Current> {
  const ofGateway = whyNotOurGateway(parts);
  if (ofGateway) throw new Error(ofGateway);
  const install = await parts.openclaw.find(true);
  if ('missing' in install) throw new Error(install.problem);
  parts.config.reload();
  const ofInstall = whyNotOurInstall(parts, install);
  if (ofInstall) throw new Error(ofInstall);
  return install as Current;
}

/** `current` tells which install would be found with no choice. */
export function sideOf({ version, entry }: Release, current: Install): Side {
  const usual = current.inPlaceOf ?? current;
  return { version, entry, choice: usual.entry === entry ? null : { version, entry, over: usual.version } };
}

/** The size of a backup now. Throws if it would hold no rows, or there is no room for it and to rewrite the databases or put back `returning` bytes. */
export async function measureBackup(parts: UpgradeParts, returning = 0): Promise<number> {
  const files = await filesOf(footprintOf(parts));
  await refuseIfAnchored(files);
  const databases = bytesOf(files.filter(({ path }) => /\.(sqlite(-wal)?|jsonl)$/.test(path)));
  refuseIfNoRoom(
    [workFolder(parts), bytesOf(files) + SPARE],
    [parts.profile.stateDir, Math.max(2 * databases, returning) + SPARE],
  );
  return bytesOf(files);
}

/** For a switch that leaves the person's own `openclaw` at another release than the state. */
export function terminalWarnings(parts: UpgradeParts, current: Install, version: string): string[] {
  const { entry, version: found } = current.inPlaceOf ?? current;
  if (!entry || !found || found === version || isPrivate(parts, entry)) return [];
  return [
    t(
      'The “openclaw” command in your terminal stays at {found}, and could damage the updated data. After the update, run “{command}”.',
      {
        found: nameOf(found),
        command: installCommand(entry, version),
      },
    ),
  ];
}

export const interruption = ({ services }: UpgradeParts): string =>
  services.statusOf('gateway')?.state === 'stopped'
    ? t('Clawtray will start the gateway to check it, then stop it again.')
    : t('The gateway will finish its current work, then be down for a few minutes.');

/** A sentence, where there is nothing to do. */
export async function planUpdate(
  parts: UpgradeParts,
  task: Task,
  wanted?: string,
): Promise<Prepared | string> {
  const { config, profile, record, drift } = parts;
  if (wanted !== undefined && !isRelease(wanted))
    throw new Error(
      t('“{version}” is not a version of OpenClaw. Use a version number such as 2026.9.6.', {
        version: nameOf(wanted),
      }),
    );
  const current = await ourInstall(parts);
  const { problem, revision } = config.get();
  if (problem) throw new Error(problem.message);
  const published = await lookUp(parts, task, wanted);
  const { version } = published;
  const order = compareReleases(version, current.version);
  if (!order || (order < 0 && !wanted))
    return wanted
      ? t('OpenClaw {version} is already in use.', { version })
      : t('OpenClaw {version} is up to date.', { version: current.version });
  const { earlier } = record.get();
  if (order < 0 && earlier?.version === version)
    throw new Error(
      t('That is the version from before the last update. Run “clawtray update undo” to go back to it.'),
    );
  if (order < 0 && isBehindState(published, current)) throw olderThanState(version);
  await measureBackup(parts);
  const isEncrypted = Boolean(await backupKey(parts));
  const release = await stage(parts, task, published);
  refuseIfEngineIsGone(release, config.value());
  const install = await installOf(parts, release);
  const { changes, database, warnings } = await rehearse(parts, task, install).catch((error) => {
    throw withBridgeAdvice(parts, error, current.version);
  });
  if (order < 0 && database !== 'fits') {
    record.update({ staged: null });
    throw olderThanState(version);
  }
  const plugins = pluginFolders(profile, config.value()).map((folder) => basename(folder));
  // The installer of a release that is too old cannot be told that capabilities have been accepted.
  const { spares = [], warnings: unfound = [] } = isTooOld(version)
    ? {}
    : await parts.compatiblePluginsFor(version);
  task.signal.throwIfAborted();
  const notes = [
    database === 'migrates' &&
      t('The update will migrate the database. After that, {from} cannot open it.', {
        from: current.version,
      }),
    database === 'fits' && t('The new version can use the database as it is.'),
    plugins.length > 0 &&
      t(
        'OpenClaw may also update its official plugins. Other plugins stay as they are. Changes to plugin settings cannot be shown in advance. Installed plugins: {names}.',
        {
          names: namesOf(...plugins),
        },
      ),
    ...spares.filter(({ added }) => !added.length).map(compatiblePluginWords),
    interruption(parts),
    t(
      'If the gateway, a channel, a plugin or a secret stops working afterwards, Clawtray undoes the update automatically.',
    ),
    t(
      'Disk space: {release} for the new version and {backup} for the backup. {from} is kept so that you can undo the update.',
      {
        release: sizeInWords(record.get().staged!.bytes),
        backup: sizeInWords(await measureBackup(parts)),
        from: current.version,
      },
    ),
  ];
  const cautions = [
    order < 0 && t('This version is older than the one you have.'),
    ...warnings,
    ...unfound,
    ...spares.filter(({ added }) => added.length).map(compatiblePluginWords),
    ...terminalWarnings(parts, current, version),
    !isEncrypted &&
      t(
        'The backup will not be encrypted, because there is no keychain. It contains OpenClaw’s credentials, and only your account can read it.',
      ),
    drift.state.get().state === 'changed' &&
      t(
        'Config changes are waiting for your review. They will be listed together with the update’s changes.',
      ),
    earlier && t('You will no longer be able to go back to {version}.', { version: earlier.version }),
  ];
  return {
    plan: {
      id: newName('plan'),
      kind: 'update',
      from: current.version,
      to: version,
      changes,
      warnings: compact(cautions),
      notes: compact(notes),
    },
    from: sideOf(current, current),
    to: sideOf(release, current),
    spares,
    isEncrypted,
    refuseIfStale() {
      if (config.reload().revision !== revision) throw stalePlan();
    },
  };
}
