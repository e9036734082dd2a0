import { z } from 'zod';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { checkStepLabel } from '../../../common/wording/assistant.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import { runJob, setJobEnabled } from '../../openclaw/api/jobs.ts';
import { reloadPlugin } from '../../openclaw/api/plugins.ts';
import { Unsupported, type Resource } from '../../runtime/resource.ts';
import { desktopCommand } from '../declare.ts';
import type { Check, CheckResult } from './check.ts';
import type { AssistantDeps } from './index.ts';
import type { Runs } from './runs.ts';
import type { StalledRuns } from './stalled-runs.ts';
import type { Usage } from './usage.ts';

export type AssistantCommands = ReturnType<typeof assistantCommands>;

export interface AssistantParts {
  stalled: StalledRuns;
  usage: Usage;
  runs: Runs;
  check: Check;
  readers: Resource<unknown>[];
}

export function assistantCommands(
  { gateway: { link }, alerts, granting }: AssistantDeps,
  { stalled, usage, runs, check, readers }: AssistantParts,
) {
  const readAll = async (): Promise<void> =>
    void (await Promise.all(readers.map(({ refresh }) => refresh())));
  return {
    check: command({
      args: noArgs,
      callers: 'anyone',
      async run(_args, origin): Promise<CheckResult> {
        const result = await check.run();
        const broken = result.steps.find(({ ok }) => ok === false);
        // These have no place of their own for the result.
        if (origin !== 'menu' && origin !== 'notification') return result;
        const title = broken
          ? t('The check failed at: {step}', { step: checkStepLabel(broken.id) })
          : t('The assistant answers');
        alerts.raise(title, broken?.detail ?? '', 'status', true);
        return result;
      },
    }),
    stopRun: desktopCommand({
      args: z.strictObject({ sessionKey: nameArg, agentId: nameArg.nullish() }),
      run: ({ sessionKey: key, agentId }) => runs.abort({ key, agentId }),
    }),
    continueRun: desktopCommand({
      args: z.strictObject({ sessionKey: nameArg }),
      run: ({ sessionKey }) => stalled.resume(sessionKey),
    }),
    job: desktopCommand({
      args: z.strictObject({ id: nameArg, verb: z.enum(['run', 'enable', 'disable']) }),
      writes: () => ({ reason: t('A job is being changed.') }),
      async run({ id, verb }, origin): Promise<void> {
        await granting.during(verb === 'enable' ? [{ subject: SUBJECTS.job(id) }] : [], { origin }, () =>
          verb === 'run' ? runJob(link, id) : setJobEnabled(link, id, verb === 'enable'),
        );
        await readAll();
      },
    }),
    reloadPlugin: desktopCommand({
      args: z.strictObject({ id: nameArg }),
      writes: () => ({ reason: t('A plugin is being loaded.') }),
      async run({ id }): Promise<void> {
        await reloadPlugin(link, id).catch((error) => {
          throw error instanceof Unsupported
            ? new Error(t('This gateway loads plugins only as it starts. Restart it.'))
            : error;
        });
        await readAll();
      },
    }),
    readAssistant: desktopCommand({ run: readAll }),
    refreshUsage: desktopCommand({ run: usage.refresh }),
  };
}
