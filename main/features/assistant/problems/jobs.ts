// A job that does not do its work.
import { t } from '../../../../common/i18n.ts';
import { button, stepToRetry } from '../../../../common/problems.ts';
import { nameOf } from '../../../../common/text.ts';
import type { FailingJob } from '../jobs.ts';
import type { Failure } from '../verdicts/failures.ts';
import { about, dismiss, route, type AssistantProblem, type Fix, type Household } from './wording.ts';

/** The run that failed is judged a moment later, and may show that its whole agent is down. */
const VERDICT_MS = 2000;

function titleOf({ kind, name, count, isOneOff }: FailingJob): string {
  if (kind === 'given-up') return t('The job “{name}” was turned off after repeated failures', { name });
  if (kind === 'overdue') return t('The job “{name}” is overdue', { name });
  if (kind === 'interrupted') return t('The job “{name}” was interrupted by a restart', { name });
  if (kind === 'undelivered')
    return isOneOff
      ? t('The reminder “{name}” was not delivered', { name })
      : t('The report of the job “{name}” was not delivered', { name });
  if (kind === 'skipped')
    return count > 1
      ? t('The job “{name}” keeps being skipped', { name })
      : t('The job “{name}” was skipped', { name });
  return count > 1 ? t('The job “{name}” keeps failing', { name }) : t('The job “{name}” failed', { name });
}

function jobProblem(household: Household, job: FailingJob, isTold: boolean): AssistantProblem {
  const { id, kind, count, words, cause, isOneOff, isGone } = job;
  const key = `job:${nameOf(id)}`;
  const action = (verb: 'run' | 'enable' | 'disable', label: string): Fix =>
    button(verb, label, 'job', { id, verb });
  const isAdvice = kind === 'interrupted' && !isOneOff;
  const problem = {
    id: key,
    severity: isAdvice ? 'advice' : 'attention',
    ...about(household, [job.agent], titleOf(job)),
    cause:
      kind === 'failed' && count > 1
        ? t('It has failed {count} times in a row: {error}', { count, error: words })
        : words,
    route,
    notice: isAdvice || isTold ? undefined : { key, afterMs: cause === 'other' ? undefined : VERDICT_MS },
  } as const;
  if (isGone)
    return {
      ...problem,
      fix: dismiss(`job:${id}`),
      nextStep: t('OpenClaw has removed the job. Fix the error above, then schedule it again.'),
    };
  if (kind === 'given-up')
    return {
      ...problem,
      fix: action('enable', t('Turn on')),
      nextStep: t('Fix the error above, then run “{command}”, or remove the job.', {
        command: `openclaw cron enable ${nameOf(id)}`,
      }),
    };
  return {
    ...problem,
    fix: action('run', t('Run now')),
    alternative:
      count > 1 && !isOneOff && !job.isOwn ? action('disable', t('Turn off')) : dismiss(`job:${id}`),
    nextStep: stepToRetry(`openclaw cron run ${nameOf(id)}`),
  };
}

/** One cause is one notification. OpenClaw's own jobs are not even listed beside their agent's outage. */
export function jobProblems(
  household: Household,
  jobs: FailingJob[],
  failures: Failure[],
): AssistantProblem[] {
  return jobs.flatMap((found) => {
    const job = {
      ...found,
      agent: found.agent ?? household.agents.find(({ isDefault }) => isDefault)?.id ?? null,
    };
    const outage = failures.find(
      ({ agent, extent }) => extent === 'agent' && (agent === job.agent || !job.agent),
    );
    const isGone = household.agents.some(({ id, isWorkspaceGone }) => id === job.agent && isWorkspaceGone);
    if (job.isOwn && (outage || isGone)) return [];
    return jobProblem(
      household,
      job,
      job.cause !== 'other' && (outage?.cause === job.cause || (isGone && job.cause === 'workspace')),
    );
  });
}
