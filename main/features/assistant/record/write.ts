// Turns what is known of the recent runs, jobs and messages into entries of the record.
import { get, type Json } from '../../../base/json.ts';
import { jobOutcomes } from '../../../openclaw/api/jobs.ts';
import type { Agents } from '../agents.ts';
import { plainWords } from '../causes.ts';
import type { AssistantDeps } from '../index.ts';
import { deliveriesOf, deliveryOfWebhook, type LastSent } from './deliveries.ts';
import { describe } from './describe.ts';
import type { Signs } from './ending.ts';
import type { RecentRuns } from './facts.ts';
import {
  deliveryOfJob,
  deliveryOfWaking,
  describeJobRun,
  idOfJobRun,
  isDuring,
  isRunOf,
  wasWoken,
  type Beat,
  type TimedJobRun,
} from './job-runs.ts';
import type { Run, RunError } from './run.ts';
import type { RunRecord } from './store.ts';

export interface Writer {
  /** Masks and cuts its words. */
  put(runs: Run[]): void;
  write(jobRuns: TimedJobRun[], beats: Beat[], lastSent: LastSent): void;
}

interface Sources {
  record: RunRecord;
  agents: Agents;
  recent: RecentRuns;
  signs: Signs;
}

function isFree(config: Json, model: string): boolean {
  const [provider = '', ...id] = model.split('/');
  const models = get(config, `models.providers.${provider}.models`);
  const cost =
    Array.isArray(models) &&
    get(
      models.find((one) => get(one, 'id') === id.join('/')),
      'cost',
    );
  return get(cost, 'input') === 0 && get(cost, 'output') === 0;
}

export function createWriter(
  { config, lists, redactor }: AssistantDeps,
  { record, agents, recent, signs }: Sources,
): Writer {
  const safe = (words: string): string => redactor.safeLine(plainWords(words.slice(0, 2000)), 300);
  const safeError = <Error extends RunError>(error?: Error): Error | undefined =>
    error && { ...error, words: safe(error.words) };
  const cleaned = (run: Run): Run => ({
    ...run,
    error: safeError(run.error),
    passedOver: safeError(run.passedOver),
    deliveryError: run.deliveryError && safe(run.deliveryError),
    toolUses: run.toolUses?.map((use) => ({
      ...use,
      name: redactor.safeLine(use.name, 60),
      words: use.words && safe(use.words),
    })),
    repeats: run.repeats && redactor.safeLine(run.repeats, 60),
  });

  function write(jobRuns: TimedJobRun[], beats: Beat[], lastSent: LastSent): void {
    const listed = lists.jobs.value();
    const jobs = new Map((listed ? jobOutcomes(listed) : []).map((job) => [job.id, job]));
    for (const ran of jobRuns) {
      const facts = recent.all().findLast((one) => isRunOf(ran, jobs.get(ran.jobId), one));
      if (facts) facts.job = ran;
    }
    const { lines, steps } = signs;
    const setting = {
      lines,
      steps,
      jobs,
      agents: agents.get(),
      isFree: (model: string) => isFree(config.value(), model),
    };
    const runs = recent.all().flatMap((facts) => {
      const before = record.find(facts.id);
      // Its turn to be read is still to come.
      if (facts.isOver && facts.isStale && before) return [];
      const run = describe(facts, setting, before);
      const reported = facts.job && deliveryOfJob(facts.job);
      return {
        ...run,
        ...reported,
        ...deliveryOfWebhook(run, signs),
        ...(wasWoken(facts) && deliveryOfWaking(run, beats)),
      };
    });
    const deliveries = deliveriesOf(runs, signs, lastSent, Date.now());
    const delivered = runs.map((run) =>
      deliveries.has(run.id) ? { ...run, deliveryError: undefined, ...deliveries.get(run.id) } : run,
    );

    const ofAgents = [...runs, ...record.get().runs].filter(({ job, session }) => job && session);
    const isJoined = (ran: TimedJobRun): boolean =>
      ofAgents.some(({ job, at }) => job === ran.jobId && isDuring(ran, at));
    const alone = jobRuns.flatMap(
      (ran) =>
        (!isJoined(ran) && !record.find(idOfJobRun(ran)) && describeJobRun(ran, jobs.get(ran.jobId))) || [],
    );
    record.put([...delivered, ...alone].map(cleaned), jobRuns.filter(isJoined).map(idOfJobRun));
  }

  return {
    put: (runs) => record.put(runs.map(cleaned)),
    write,
  };
}
