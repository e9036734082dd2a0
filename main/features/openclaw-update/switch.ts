// Switches release and state together, in journalled steps. An update and its undoing differ only in what `apply` does.
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { writeAtomic } from '../../base/files.ts';
import { configIssues } from '../../openclaw/cli/config.ts';
import { MIGRATION_MS, WITH_PLUGINS, migrate } from '../../openclaw/cli/doctor.ts';
import { withCommentsBack, writeFiles } from '../../openclaw/config/edit.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { makeBackup } from './backup.ts';
import { withBridgeAdvice } from './bridge.ts';
import { installCompatiblePlugins, neededPlugins } from './compatible-plugins.ts';
import { remove, sizeOf } from './files.ts';
import { filesOf, footprintOf, writtenSince } from './footprint.ts';
import { startGateway, stopGateway, unfreeze } from './hold.ts';
import type { Task, UpgradeParts } from './parts.ts';
import type { Touched } from './reach.ts';
import type { Content, Earlier, SwitchJournal } from './record.ts';
import { installOf } from './releases.ts';
import { restore, touchedSince } from './restore.ts';
import { keptFolder, keptWords } from './set-aside.ts';
import { backupNamed, isPrivate, packagesOf, removeRelease, workFolder } from './store.ts';
import { confirmVitals } from './vitals.ts';

/** The switch did not come about, and all is in order again. The record says the same. */
export class SwitchFailed extends Error {}

export interface Switch {
  /** `secret` encrypts the backup. */
  begin(journal: SwitchJournal, secret: string | undefined): Promise<void>;
  /** Finishes or undoes one that was interrupted. */
  recover(journal: SwitchJournal): Promise<void>;
}

/** No step writes for longer than this, so what was written later is somebody's use of the state. */
const LONGEST_STEP_MS = 2 * MIGRATION_MS;

/** What the last migration said, for whoever wants more than its last words. */
function keepOutput({ profileHome, redactor }: UpgradeParts, output: string): void {
  const file = join(profileHome, 'logs', 'update.log');
  // A full disk must not hide how the migration itself ended.
  attempt(() => writeAtomic(file, redactor.redact(stripVTControlCharacters(output))));
}

export function createSwitch(parts: UpgradeParts, task: Task): Switch {
  const { record, config, openclaw, drift, redactor } = parts;
  const { signal, report, onSpawn, turn } = task;
  const wordsOf = (error: unknown): string =>
    signal.aborted ? t('The update was interrupted.') : redactor.safeError(error, 900);

  /** The journal and the release in use change in one write. */
  function enter(journal: SwitchJournal, step: SwitchJournal['step'], fields: Partial<Content> = {}): void {
    const { choice } = step === 'apply' || step === 'verify' ? journal.to : journal.from;
    record.update({ ...fields, choice, journal: { ...journal, step, stepAt: Date.now() } });
    journal.step = step;
    openclaw.choose(choice);
  }

  async function putBack(journal: SwitchJournal, name: string, touched?: Touched): Promise<void> {
    const backup = await backupNamed(parts, name);
    // The config that names a workspace may itself have been put back by a try that was cut off.
    const spared = [(await backupNamed(parts, journal.backup)).footprint, footprintOf(parts)].flatMap(
      (footprint) => footprint.spared,
    );
    turn.require('config');
    await restore(backup, touched ?? (await touchedSince(backup)), spared, keptFolder(parts, journal));
    config.reload();
  }

  function keepComments(before: Config): void {
    const now = config.reload();
    // The history has them, and they are not worth going back for.
    attempt(() => writeFiles(turn, now.files, withCommentsBack(before, now)));
    config.reload();
  }

  async function apply(journal: SwitchJournal): Promise<void> {
    enter(journal, 'apply');
    const { version } = journal.to;
    if (journal.kind === 'undo') {
      report(t('Restoring the data of OpenClaw {version}…', { version }));
      return putBack(journal, record.get().earlier!.backup, record.get().earlier!.touched);
    }
    report(t('OpenClaw {version} is migrating your config and data…', { version }));
    const options = { install: await installOf(parts, journal.to), signal, onSpawn, turn };
    const before = config.reload();
    // Doctor takes a config with includes and retired keys for damaged, and would put this older one over it.
    await remove(`${parts.profile.configPath}.last-good`);
    let output = '';
    await migrate(openclaw, { ...options, env: WITH_PLUGINS, onOutput: (text) => (output += text) })
      .catch((error) => Promise.reject(withBridgeAdvice(parts, error, journal.from.version)))
      .finally(() => keepOutput(parts, output));
    keepComments(before);
    const issues = await configIssues(openclaw, options);
    if (issues.length)
      throw new Error(t('OpenClaw would refuse the config. {issues}', { issues: issues.join(' ') }));
  }

  async function verify(journal: SwitchJournal): Promise<void> {
    if (journal.step !== 'verify') enter(journal, 'verify');
    report(t('Starting OpenClaw {version}, and checking it…', { version: journal.to.version }));
    await startGateway(parts);
    let spares: SwitchJournal['spares'] = [];
    const needsPlugin = (): boolean => (spares = neededPlugins(parts, journal)).length > 0;
    await confirmVitals(parts, signal, journal.vitals, journal.to.version, needsPlugin);
    if (!spares.length) return;
    await stopGateway(parts);
    enter(journal, 'apply');
    const before = config.reload();
    await installCompatiblePlugins(parts, task, journal, spares);
    keepComments(before);
    return verify(journal);
  }

  async function wayBack({ from, backup, reviewed, grants, at, wasUsed }: SwitchJournal): Promise<Earlier> {
    let bytes = await sizeOf(workFolder(parts, backup));
    if (isPrivate(parts, from.entry)) bytes += await sizeOf(packagesOf(from.entry));
    // Once the state has been used, the update's changes cannot be told from the person's.
    const touched = wasUsed ? {} : await touchedSince(await backupNamed(parts, backup));
    return { version: from.version, entry: from.entry, backup, reviewed, grants, at, bytes, touched };
  }

  async function commit(journal: SwitchJournal, failure: Content['failure'] = null): Promise<void> {
    const undone = journal.kind === 'undo' && record.get().earlier;
    const earlier = undone ? null : await wayBack(journal);
    record.update({ journal: null, staged: null, earlier, failure });
    await unfreeze(parts, task, journal, true);
    const { revision, state } = drift.state.get();
    if (journal.wasUsed || state !== 'changed') return;
    // That is the config which the person had accepted, and has just agreed to have back.
    if (undone && undone.reviewed === revision) await drift.accept(revision).catch(() => {});
    if (earlier?.reviewed)
      record.update({ earlier: { ...earlier, migrated: { revision, version: journal.to.version } } });
  }

  const titleOf = ({ kind, to: { version } }: SwitchJournal): string =>
    kind === 'update'
      ? t('The update to OpenClaw {version} failed', { version })
      : t('Going back to OpenClaw {version} failed', { version });

  /** The state is as it was. It is not said to work until that has been seen. */
  async function giveUp(journal: SwitchJournal, cause: string, wasRestored: boolean): Promise<never> {
    const { version } = journal.from;
    const outcome = wasRestored
      ? [
          t('Clawtray went back to OpenClaw {version}, and restored the data from before the update.', {
            version,
          }),
          ...keptWords(parts, journal),
        ].join(' ')
      : t('Nothing was changed.');
    const failure = { title: titleOf(journal), cause: `${cause}\n${outcome}`, wentBack: true };
    try {
      record.update({ journal: null, failure });
    } catch (error) {
      // A journal that is still at the backup has the next launch do nothing but this.
      if (wasRestored) throw error;
    }
    report(t('Starting OpenClaw {version}, and checking it…', { version }));
    let fault = '';
    if (!journal.vitals.wasStopped && !signal.aborted) {
      await startGateway(parts);
      fault = await confirmVitals(parts, signal, journal.vitals, version).then(() => '', wordsOf);
    }
    await unfreeze(parts, task, journal, false);
    const after =
      fault && !signal.aborted ? t('That version does not work now either: {cause}', { cause: fault }) : '';
    // The window has only the record to go by.
    if (after) attempt(() => record.update({ failure: { ...failure, cause: `${failure.cause}\n${after}` } }));
    throw new SwitchFailed([`${failure.title}.`, failure.cause, after].filter(Boolean).join('\n'));
  }

  async function goBack(journal: SwitchJournal, cause: string): Promise<never> {
    report(t('Going back to OpenClaw {version}…', { version: journal.from.version }));
    await stopGateway(parts);
    journal.cause = cause;
    // The release that failed goes first, which makes room on a full disk.
    if (journal.kind === 'update') await removeRelease(parts, journal.to.entry);
    enter(journal, 'back', { staged: null });
    await putBack(journal, journal.backup);
    return giveUp(journal, cause, true);
  }

  /** For a state that has been used since: putting the backup over it is for the person to choose. */
  async function leaveAsItIs(journal: SwitchJournal, cause: string): Promise<never> {
    const isFinished = journal.kind === 'update' || journal.step === 'verify';
    const advice =
      journal.kind === 'undo' && isFinished
        ? t('OpenClaw’s data has been used since then, so it was left unchanged.')
        : t(
            'OpenClaw’s data has been used since then, so it was left unchanged. Choose Undo update to restore the backup.',
          );
    const failure = { title: titleOf(journal), cause: `${cause}\n${advice}`, wentBack: false };
    if (isFinished) await commit(journal, failure);
    else {
      record.update({ journal: null, failure });
      await unfreeze(parts, task, journal, true);
    }
    throw new SwitchFailed(`${failure.title}.\n${failure.cause}`);
  }

  async function forward(journal: SwitchJournal): Promise<void> {
    try {
      if (journal.step !== 'verify') await apply(journal);
      await verify(journal);
    } catch (error) {
      // Clawtray is quitting, and the state is whole. The next launch checks it.
      if (signal.aborted && (journal.step === 'verify' || journal.wasUsed)) throw error;
      return (journal.wasUsed ? leaveAsItIs : goBack)(journal, wordsOf(error));
    }
    await commit(journal);
  }

  return {
    async begin(journal, secret) {
      enter(journal, 'backup', { failure: null });
      try {
        report(t('Stopping the gateway…'));
        await stopGateway(parts);
        report(t('Making a backup…'));
        await makeBackup(workFolder(parts, journal.backup), footprintOf(parts), secret, signal);
        report(t('Checking the backup…'));
        await (await backupNamed(parts, journal.backup)).verify();
        journal.at = Date.now();
      } catch (error) {
        await remove(workFolder(parts, journal.backup)).catch(() => {});
        return giveUp(journal, wordsOf(error), false);
      }
      await forward(journal);
    },
    async recover(journal) {
      const cause = journal.cause ?? t('The update was interrupted.');
      if (journal.step === 'backup') {
        // It may be half way through the stop, and would then be taken for one that somebody wants stopped.
        await stopGateway(parts).catch(() => {});
        return giveUp(journal, cause, false);
      }
      if (journal.step !== 'verify') await stopGateway(parts);
      journal.wasUsed ||=
        writtenSince(await filesOf(footprintOf(parts)), journal.stepAt + LONGEST_STEP_MS).length > 0;
      const isUpdate = journal.kind === 'update';
      if (journal.step === 'back') return (journal.wasUsed ? leaveAsItIs : goBack)(journal, cause);
      // A migration that was cut off may have left anything behind. Putting files back can simply be done again.
      if (journal.step === 'apply' && isUpdate !== journal.wasUsed)
        return (isUpdate ? goBack : leaveAsItIs)(journal, cause);
      await forward(journal);
    },
  };
}
