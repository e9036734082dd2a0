import { z } from 'zod';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { checkStepLabel } from '../../../common/wording/assistant.ts';
import { once } from '../../base/alerts.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import { jobOutcomes, runJob, setJobEnabled } from '../../openclaw/api/jobs.ts';
import { reloadPlugin } from '../../openclaw/api/plugins.ts';
import { Unsupported, type Resource } from '../../runtime/resource.ts';
import { desktopCommand } from '../declare.ts';
import type { Check, CheckResult } from './check.ts';
import type { Components } from './components.ts';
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
  components: Components;
  readers: Resource<unknown>[];
}

export function assistantCommands(
  { gateway: { link }, lists, alerts, granting }: AssistantDeps,
  { stalled, usage, runs, check, components, readers }: AssistantParts,
) {
  const readAll = async (): Promise<void> =>
    void (await Promise.all(readers.map(({ refresh }) => refresh())));

  async function switchJob(id: string, isOn: boolean): Promise<void> {
    await setJobEnabled(link, id, isOn);
    await lists.jobs.refresh();
    const job = jobOutcomes(lists.jobs.current()).find((one) => one.id === id);
    if (Boolean(job && job.enabled !== false) !== isOn)
      throw new Error(t('The gateway agreed, and lists the job as it was. Change it in the dashboard.'));
  }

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
        const isWithdrawn = once(check.state, ({ last }) => last !== result);
        alerts.raise(title, broken?.detail ?? '', 'status', true, isWithdrawn);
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
        const subject = SUBJECTS.job(id);
        if (verb === 'run') await runJob(link, id).then(readAll);
        else if (verb === 'enable')
          await granting.during([{ subject }], { origin }, () => switchJob(id, true));
        else await granting.taking([subject], { origin }, () => switchJob(id, false));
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
        const broken = components.state.get().brokenPlugins.find((plugin) => plugin.id === id);
        if (broken) throw new Error(t('It still does not load: {cause}', { cause: broken.error }));
      },
    }),
    readAssistant: desktopCommand({ run: readAll }),
    refreshUsage: desktopCommand({ run: usage.refresh }),
  };
}
