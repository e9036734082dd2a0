// Scheduled jobs.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { isTree } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { event, method } from './call.ts';
import { ifOffered } from './errors.ts';
import { PAGING, pager } from './paging.ts';
import { flag, listOf, number, optionalObject, rowsOf, strictText, text, type Rows } from './shapes.ts';

const words = z.array(z.string()).nullish().catch(undefined);
const route = z.looseObject({ mode: strictText, channel: strictText, to: strictText, target: strictText });
const job = z.object({
  id: z.string(),
  name: text,
  displayName: text,
  enabled: flag,
  declarationKey: text,
  agentId: strictText,
  sessionKey: text,
  sessionTarget: strictText,
  createdAtMs: number,
  /** OpenClaw's own digest of all that the job does. */
  configRevision: text,
  owner: optionalObject({ sessionKey: text }),
  // Fields that Clawtray does not know still count as what the job does.
  schedule: z.looseObject({
    kind: z.string(),
    expr: strictText,
    at: strictText,
    everyMs: z.number().nullish(),
  }),
  payload: z.looseObject({
    kind: z.string(),
    message: strictText,
    text: strictText,
    script: strictText,
    argv: words,
    toolsAllow: words,
  }),
  trigger: z.unknown().optional(),
  delivery: route
    .extend({ completionDestination: route.nullish(), failureDestination: route.nullish() })
    .nullish(),
  // `false` turns it off.
  failureAlert: route.nullish().catch(undefined),
  state: optionalObject({
    consecutiveErrors: number,
    lastError: text,
    lastErrorReason: text,
    lastRunAtMs: number,
    /** `ok`, `error` or `skipped`. */
    lastRunStatus: text,
    lastDeliveryError: text,
    lastDiagnosticSummary: text,
    consecutiveSkipped: number,
    nextRunAtMs: number,
    runningAtMs: number,
    autoDisabled: z.unknown().optional(),
  }),
});
export type Job = z.output<typeof job>;
const outcome = job
  .pick({ id: true, name: true, displayName: true, enabled: true, declarationKey: true, state: true })
  .extend({
    agentId: text,
    schedule: optionalObject({ kind: text }),
    payload: optionalObject({ kind: text }),
  });
export type JobOutcome = z.output<typeof outcome>;

/** One run of a job, once it is over. */
const jobRun = z.object({
  jobId: z.string(),
  runAtMs: z.number(),
  durationMs: number,
  status: text,
  error: text,
  errorReason: text,
  delivered: flag,
  deliveryError: text,
  /** The conversation of its agent's run, if that had one of its own. */
  sessionKey: text,
  usage: optionalObject({ total_tokens: number }),
  jobName: text,
  job: optionalObject({ name: text, agentId: text }),
});
export type JobRun = z.output<typeof jobRun>;
export type JobRoute = z.output<typeof route>;

const list = method({
  name: 'cron.list',
  params: ['limit', 'offset', 'includeDisabled'],
  optional: ['sortBy', 'includeDeliveryPreviews'],
  reply: z.object({ jobs: rowsOf(job), total: number, ...PAGING }),
});
const update = method({ name: 'cron.update', params: ['id', 'patch'] });
const run = method({
  name: 'cron.run',
  params: ['id', 'mode'],
  reply: z.object({ ok: flag, ran: flag, reason: text }).catch({}),
});

const history = method({
  name: 'cron.runs',
  params: ['scope', 'limit'],
  reply: z.object({ entries: listOf(jobRun) }),
});

const PAGE_SIZE = 200;
const MOST_JOBS = 10_000;
const TRIES = 4;

export const canListJobs = list.isOffered;

/** A job that merely starts is no change. */
export const onJobsChanged = event(
  { names: ['cron'], payload: z.unknown() },
  (payload) => (payload as { action?: unknown } | null)?.action !== 'started',
);

export const onJobRun = event(
  { names: ['cron'], payload: jobRun },
  (payload) => (payload as { action?: unknown } | null)?.action === 'finished',
);

/** The latest first. */
export const listJobRuns = async (link: Link): Promise<JobRun[]> =>
  (await ifOffered(history(link, { scope: 'all', limit: PAGE_SIZE })))?.entries ?? [];

/** Nothing if the list changed between its pages, since a job that was skipped would count as removed. */
async function listOnce(link: Link): Promise<Rows<Job> | undefined> {
  const params = { limit: PAGE_SIZE, includeDisabled: true, sortBy: 'name', includeDeliveryPreviews: false };
  const found: Rows<Job> = { rows: [], unknown: [] };
  const totals = new Set<unknown>();
  const offsetAfter = pager();
  for (let offset = 0; offset < MOST_JOBS;) {
    const { jobs, total, ...page } = await list(link, { ...params, offset });
    found.rows.push(...jobs.rows);
    found.unknown.push(...jobs.unknown);
    if (totals.add(total).size > 1) return undefined;
    const ids = [...jobs.rows.map(({ id }) => id), ...jobs.unknown.map(({ key }) => key)];
    const nextOffset = offsetAfter(offset, page, ids);
    if (!nextOffset) {
      const count = new Set(found.rows.map(({ id }) => id)).size + found.unknown.length;
      return !offset || count >= (total ?? 0) ? found : undefined;
    }
    offset = nextOffset;
  }
  throw new Error(t('There are more than {count} jobs.', { count: MOST_JOBS }));
}

export async function listJobs(link: Link): Promise<Rows<Job>> {
  for (let tries = 0; tries < TRIES; tries++) {
    const jobs = await listOnce(link);
    if (jobs) return jobs;
  }
  throw new Error(t('The jobs kept changing while Clawtray was listing them.'));
}

/** How each job has fared, which can be told without knowing what it does. */
export const jobOutcomes = ({ rows, unknown }: Rows<Job>): JobOutcome[] => [
  ...rows,
  ...unknown.flatMap(({ raw }) => outcome.safeParse(raw).data ?? []),
];

export const enabledJobs = ({ rows, unknown }: Rows<Job>): Rows<Job> => ({
  rows: rows.filter(({ enabled }) => enabled !== false),
  unknown: unknown.filter(({ raw }) => !isTree(raw) || raw.enabled !== false),
});

export const setJobEnabled = (link: Link, id: string, enabled: boolean): Promise<void> =>
  update(link, { id, patch: { enabled } });

/** Resolves once the gateway has queued it. */
export async function runJob(link: Link, id: string): Promise<void> {
  const { ok, ran, reason } = await run(link, { id, mode: 'force' });
  if (ok === false || ran === false)
    throw new Error(
      t('The gateway did not run the job ({reason}). See it in the dashboard.', {
        reason: nameOf(reason ?? t('unknown')),
      }),
    );
}
