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
  new Error(t('Things have changed since that plan was made, so nothing was done. Look at it once more.'));

const olderThanState = (version: string): Error =>
  new Error(
    t(
      'OpenClaw {version} is older than your state, and cannot show that it reads it. Going back to it takes a backup from that release.',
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
      'The “openclaw” in your terminal stays at {found}, and is not to be used on this state. Afterwards, run “{command}”.',
      {
        found: nameOf(found),
        command: installCommand(entry, version),
      },
    ),
  ];
}

export const interruption = ({ services }: UpgradeParts): string =>
  services.statusOf('gateway')?.state === 'stopped'
    ? t('The gateway is started to be checked, and then stopped again.')
    : t('Running work finishes first. Then the gateway is down for a few minutes.');

/** A sentence, where there is nothing to do. */
export async function planUpdate(
  parts: UpgradeParts,
  task: Task,
  wanted?: string,
): Promise<Prepared | string> {
  const { config, profile, record, drift } = parts;
  if (wanted !== undefined && !isRelease(wanted))
    throw new Error(
      t('“{version}” is not a release of OpenClaw. Give one such as 2026.9.6.', { version: nameOf(wanted) }),
    );
  const current = await ourInstall(parts);
  const { problem, revision } = config.get();
  if (problem) throw new Error(problem.message);
  const published = await lookUp(parts, task, wanted);
  const { version } = published;
  const order = compareReleases(version, current.version);
  if (!order || (order < 0 && !wanted))
    return wanted
      ? t('OpenClaw {version} is in use already.', { version })
      : t('OpenClaw {version} is up to date.', { version: current.version });
  const { earlier } = record.get();
  if (order < 0 && earlier?.version === version)
    throw new Error(
      t('That is the release from before the last update. Go back to it with “clawtray update undo”.'),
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
      t('It will migrate the database, which {from} can then no longer open.', { from: current.version }),
    database === 'fits' && t('Its preflight accepts the database as it is.'),
    plugins.length > 0 &&
      t(
        'OpenClaw may update its own plugins with it, and leaves others as they are. Changes to their settings cannot be shown beforehand. Installed: {names}.',
        {
          names: namesOf(...plugins),
        },
      ),
    ...spares.filter(({ added }) => !added.length).map(compatiblePluginWords),
    interruption(parts),
    t('If the gateway, a channel, a plugin or a secret then stops working, Clawtray goes back by itself.'),
    t('On disk: {release} for the release, and {backup} for the backup. {from} is kept for Undo update.', {
      release: sizeInWords(record.get().staged!.bytes),
      backup: sizeInWords(await measureBackup(parts)),
      from: current.version,
    }),
  ];
  const cautions = [
    order < 0 && t('This is an older release.'),
    ...warnings,
    ...unfound,
    ...spares.filter(({ added }) => added.length).map(compatiblePluginWords),
    ...terminalWarnings(parts, current, version),
    !isEncrypted &&
      t(
        'With no keychain, the backup is not encrypted. It holds OpenClaw’s credentials, and only your account can read it.',
      ),
    drift.state.get().state === 'changed' &&
      t('Changes to the config are waiting for review, and will be listed together with the release’s.'),
    earlier && t('The way back to {version} is given up.', { version: earlier.version }),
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
