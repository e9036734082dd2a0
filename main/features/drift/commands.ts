import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { command, nameArg, noArgs, pathsArg, pathsInWords } from '../../base/commands.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import type { Drift } from './drift.ts';
import type { DriftReport, Opinions } from './opinions/opinions.ts';
import type { VerdictWatcher } from './verdict.ts';

export type DriftCommands = ReturnType<typeof driftCommands>;

/** With no paths, every change. An id can stand for a path. */
const selection = z.strictObject({ revision: nameArg, paths: pathsArg });

export function driftCommands(config: LiveConfig, drift: Drift, verdict: VerdictWatcher, opinions: Opinions) {
  /** Resolves to the paths that it was for, which are no longer listed by then. */
  async function settle(
    verb: 'accept' | 'revert',
    { revision, paths }: z.output<typeof selection>,
  ): Promise<string[]> {
    const { changes } = drift.state.get();
    const chosen = paths?.length
      ? paths.map((name) => changes.find(({ id }) => id === name)?.path ?? name)
      : changes.map(({ path }) => path);
    await drift[verb](revision, paths);
    return chosen;
  }

  return {
    readDrift: command({
      args: noArgs,
      callers: 'anyone',
      async run(): Promise<DriftReport> {
        await drift.opened;
        config.reload();
        verdict.listRejected();
        await opinions.ask();
        return opinions.state.get();
      },
    }),
    acceptDrift: command({
      args: selection,
      callers: 'deciders',
      page: 'config',
      run: (args) => settle('accept', args),
      announce: (_args, paths) => ({
        title: t('A config change was kept from the command line'),
        body: pathsInWords(paths),
      }),
    }),
    revertDrift: command({
      args: selection,
      callers: 'deciders',
      page: 'config',
      run: (args) => settle('revert', args),
      announce: (_args, paths) => ({
        title: t('A config change was reverted from the command line'),
        body: pathsInWords(paths),
      }),
    }),
    compareVersion: command({
      args: z.strictObject({ id: nameArg }),
      callers: 'desktop',
      run: ({ id }) => drift.compare(id, opinions.label),
    }),
    restoreVersion: command({
      args: z.strictObject({ revision: nameArg, id: nameArg, reviewed: z.boolean().optional() }),
      callers: 'desktop',
      run: ({ revision, id, reviewed }) => drift.restore(revision, id, reviewed),
    }),
    convertConfig: command({
      args: z.strictObject({ revision: nameArg, encoding: nameArg }),
      callers: 'desktop',
      run: ({ revision, encoding }) => drift.convert(revision, encoding),
    }),
  };
}
