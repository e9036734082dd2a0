import { z } from 'zod';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import type { Reading } from '../../../common/reading.ts';
import { nameOf, namesOf } from '../../../common/text.ts';
import { checkStepLabel } from '../../../common/wording/assistant.ts';
import { once } from '../../base/alerts.ts';
import { command, nameArg } from '../../base/commands.ts';
import { jobOutcomes, runJob, setJobEnabled } from '../../openclaw/api/jobs.ts';
import { reloadPlugin } from '../../openclaw/api/plugins.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { Unsupported, type Resource } from '../../runtime/resource.ts';
import { announcePaths, desktopCommand } from '../declare.ts';
import type { Agents } from './agents.ts';
import type { Check, CheckResult } from './check.ts';
import type { Components } from './components.ts';
import type { AssistantDeps } from './index.ts';
import type { Jobs } from './jobs.ts';
import { listedRuns, type ListedRun } from './overview.ts';
import type { RunRecord } from './record/store.ts';
import type { Runs } from './runs.ts';
import type { StalledRuns } from './stalled-runs.ts';
import type { Usage } from './usage.ts';

export type AssistantCommands = ReturnType<typeof assistantCommands>;

export interface AssistantParts {
  stalled: StalledRuns;
  usage: Usage;
  runs: Runs;
  record: RunRecord;
  agents: Agents;
  jobs: Jobs;
  check: Check;
  components: Components;
  readers: Resource<unknown>[];
}

export function assistantCommands(
  { gateway: { link }, lists, alerts, granting }: AssistantDeps,
  { stalled, usage, runs, record, agents, jobs, check, components, readers }: AssistantParts,
) {
  const readAll = async (): Promise<void> =>
    void (await Promise.all([runs.look(), ...readers.map(({ refresh }) => refresh())]));

  /** By its id or its name, in any case. One that is gone may still be in the `record`. */
  async function agentNamed(typed: string | undefined, mayBeGone = false): Promise<string | undefined> {
    if (typed === undefined) return undefined;
    const isIt = (name: string): boolean => name.toLowerCase() === typed.trim().toLowerCase();
    const find = (): string | undefined =>
      (agents.get().find(({ id }) => isIt(id)) ?? agents.get().find(({ name }) => isIt(name)))?.id;
    if (!find()) await agents.reader.refresh();
    const id =
      find() ?? (mayBeGone ? record.get().runs.find(({ agent }) => isIt(agent ?? ''))?.agent : undefined);
    if (id || !agents.get().length) return id ?? typed;
    const ids = namesOf(...agents.get().map((agent) => agent.id));
    throw new Error(t('There is no agent “{name}”. The agents are: {ids}.', { name: nameOf(typed), ids }));
  }

  async function switchJob(id: string, isOn: boolean): Promise<void> {
    await setJobEnabled(link, id, isOn);
    await lists.jobs.refresh();
    const job = jobOutcomes(lists.jobs.current()).find((one) => one.id === id);
    if (Boolean(job && job.enabled !== false) !== isOn)
      throw new Error(
        t('The gateway accepted the change, but the job is unchanged. Change it in the dashboard.'),
      );
  }

  return {
    check: command({
      args: z.strictObject({ agent: nameArg.optional(), all: z.boolean().optional() }),
      callers: 'anyone',
      async run({ agent, all }, origin): Promise<CheckResult> {
        const result = await check.run({ agent: await agentNamed(agent), all });
        const broken = result.steps.find(({ ok }) => ok === false);
        // These have no place of their own for the result.
        if (origin !== 'menu' && origin !== 'notification') return result;
        const title = broken
          ? t('The check failed at: {step}', { step: checkStepLabel(broken.id) })
          : t('The assistant is answering');
        const isWithdrawn = once(check.state, ({ last }) => last !== result);
        alerts.raise(title, broken?.detail ?? '', 'status', true, isWithdrawn);
        return result;
      },
    }),
    listRuns: command({
      args: z.strictObject({
        agent: nameArg.optional(),
        since: z.number().optional(),
        limit: z.number().int().min(1).optional(),
      }),
      callers: 'anyone',
      async run({ agent, ...filter }, origin): Promise<{ runs: ListedRun[]; reading: Reading }> {
        // The window reads it again when it changes, and a command has one reading.
        if (origin === 'cli') await runs.reader.refresh();
        const of = { ...filter, agent: await agentNamed(agent, true) };
        const listed = listedRuns(record.get().runs, jobs.reader.value() ?? [], isConnected(link), of);
        return { runs: listed, reading: runs.reader.reading.get() };
      },
    }),
    dismissProblem: command({
      args: z.strictObject({ subjects: z.array(z.string().max(1000)).max(100) }),
      callers: 'deciders',
      announce: ({ subjects }) => announcePaths(t('A problem was dismissed from the command line'), subjects),
      run: ({ subjects }) => subjects.forEach(runs.dismiss),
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
            ? new Error(t('This gateway loads plugins only at startup. Restart the gateway.'))
            : error;
        });
        await readAll();
        const broken = components.state.get().brokenPlugins.find((plugin) => plugin.id === id);
        if (broken) throw new Error(t('The plugin still does not load: {cause}', { cause: broken.error }));
      },
    }),
    readAssistant: desktopCommand({ run: readAll }),
    refreshUsage: desktopCommand({ run: usage.refresh }),
  };
}
