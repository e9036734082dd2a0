import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { TurnRequest } from '../../../common/turn.ts';
import { command, nameArg, noArgs, pathsArg } from '../../base/commands.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { announcePaths, desktopCommand } from '../declare.ts';
import type { DriftReport, Annotations } from './annotations/report.ts';
import type { Drift } from './drift.ts';
import type { History } from './history.ts';
import type { VerdictWatcher } from './verdict.ts';

export type DriftCommands = ReturnType<typeof driftCommands>;

/** With no paths, every change. An id can stand for a path. */
const selection = z.strictObject({ revision: nameArg, paths: pathsArg });

const goingBack = (): TurnRequest => ({ ...editingConfig(), parts: ['config', 'baseline'] });

export function driftCommands(
  config: LiveConfig,
  drift: Drift,
  verdict: VerdictWatcher,
  annotations: Annotations,
  history: History,
) {
  /** Resolves to the paths that it was for, which are no longer listed by then. */
  async function settle(
    { paths }: z.output<typeof selection>,
    decide: () => Promise<void>,
  ): Promise<string[]> {
    const { changes } = drift.state.get();
    const chosen = paths?.length
      ? paths.map((name) => changes.find(({ id }) => id === name)?.path ?? name)
      : changes.map(({ path }) => path);
    await decide();
    return chosen;
  }

  return {
    readDrift: command({
      args: noArgs,
      callers: 'anyone',
      async run(): Promise<DriftReport & { issues: string[] }> {
        await drift.opened;
        config.reload();
        verdict.listRejected();
        void history.markUnreadable().catch(() => {});
        // A pending change is listed at once. With none, the verdict is all that there is to tell.
        await Promise.all([annotations.ask(), drift.state.get().state === 'clean' && verdict.settle()]);
        return { ...annotations.state.get(), issues: verdict.state.get().issues ?? [] };
      },
    }),
    acceptDrift: command({
      args: selection,
      callers: 'deciders',
      page: 'config',
      writes: () => ({ reason: t('A change to the config is being kept.'), parts: ['baseline'] }),
      run: (args) => settle(args, () => drift.accept(args.revision, args.paths)),
      announce: (_args, paths) => announcePaths(t('A config change was kept from the command line'), paths),
    }),
    revertDrift: command({
      args: selection,
      callers: 'deciders',
      page: 'config',
      writes: goingBack,
      run: (args, _origin, turn) => settle(args, () => drift.revert(turn, args.revision, args.paths)),
      announce: (_args, paths) =>
        announcePaths(t('A config change was reverted from the command line'), paths),
    }),
    compareVersion: desktopCommand({
      args: z.strictObject({ id: nameArg }),
      run: ({ id }) => drift.compare(id, annotations.label),
    }),
    checkVersion: desktopCommand({
      args: z.strictObject({ id: nameArg }),
      run: ({ id }) => drift.check(id),
    }),
    copyVersion: desktopCommand({
      args: z.strictObject({ id: nameArg }),
      writes: editingConfig,
      run: ({ id }, _origin, turn) => drift.copy(turn, id),
    }),
    restoreVersion: desktopCommand({
      args: z.strictObject({ revision: nameArg, id: nameArg, reviewed: z.boolean().optional() }),
      writes: goingBack,
      run: ({ revision, id, reviewed }, _origin, turn) => drift.restore(turn, revision, id, reviewed),
    }),
    convertConfig: desktopCommand({
      args: z.strictObject({ revision: nameArg, encoding: nameArg }),
      writes: editingConfig,
      run: ({ revision, encoding }, _origin, turn) => drift.convert(turn, revision, encoding),
    }),
  };
}
