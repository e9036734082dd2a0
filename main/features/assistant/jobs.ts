// The scheduled jobs: whose each is, and those that do not do their work.
import { t } from '../../../common/i18n.ts';
import { observable, watchField, type Watched } from '../../../common/observable.ts';
import { localTime } from '../../../common/time.ts';
import { gatewayNow, toOurTime } from '../../openclaw/api/clock.ts';
import { jobOutcomes, type JobOutcome } from '../../openclaw/api/jobs.ts';
import { RESYNC_MS } from '../../openclaw/api/lists.ts';
import { derive, type Resource } from '../../runtime/resource.ts';
import type { AssistantDeps } from './index.ts';
import { isHeartbeat, jobName } from './record/describe.ts';
import type { Run } from './record/run.ts';
import type { RunRecord } from './record/store.ts';
import { dismissedAt } from './verdicts/index.ts';
import { troubleOf, type JobTrouble } from './verdicts/jobs.ts';

export interface FailingJob extends JobTrouble {
  id: string;
  name: string;
  agent: string | null;
  /** OpenClaw made it for its own upkeep. */
  isOwn: boolean;
  /** It does not run again by itself. */
  isOneOff: boolean;
  /** The gateway has removed it as done. */
  isGone: boolean;
}

export interface Jobs {
  failing: Watched<FailingJob[]>;
  reader: Resource<JobOutcome[]>;
}

const MOST = 10;

export function watchJobs({ redactor, lists, gateway: { link } }: AssistantDeps, record: RunRecord): Jobs {
  const failing = observable<FailingJob[]>([]);
  const reader = derive(lists.jobs, jobOutcomes);
  /** The readings have followed each other since then, with no sleep or restart between. */
  let awake = { since: 0, at: 0, session: 0 };

  function judge(job: JobOutcome, runs: Run[]): FailingJob[] {
    const undelivered = runs.length - 1 - runs.findLastIndex(({ delivered }) => delivered !== false);
    const last = runs.at(-1);
    // The gateway takes a job for the main conversation as done once the agent has been woken.
    const state = job.state && {
      ...job.state,
      lastDeliveryError: job.state.lastDeliveryError ?? (last?.isLost ? last.deliveryError : null),
    };
    const trouble = troubleOf(
      { ...job, state },
      { now: gatewayNow(link), awakeMs: awake.at - awake.since, undelivered },
    );
    const at = toOurTime(
      link,
      (trouble?.kind === 'overdue' ? state?.nextRunAtMs : state?.lastRunAtMs) ?? gatewayNow(link),
    );
    if (!trouble || at <= dismissedAt(record.get(), `job:${job.id}`)) return [];
    const words =
      (isHeartbeat(job) && last?.error?.words) || redactor.safeLine(trouble.words.slice(0, 2000), 300);
    return [
      {
        ...trouble,
        words,
        id: job.id,
        name: isHeartbeat(job) ? t('Heartbeat') : jobName(job),
        agent: job.agentId ?? last?.agent ?? null,
        isOwn: Boolean(job.declarationKey),
        isOneOff: job.schedule?.kind === 'at',
        isGone: false,
      },
    ];
  }

  function update(): void {
    const jobs = reader.value() ?? [];
    const runs = new Map<string, Run[]>();
    for (const run of record.get().runs) {
      // One that waited for the next heartbeat is no longer known as any job's.
      const id = run.job ?? (run.isLost ? run.id : undefined);
      if (id && run.outcome !== 'running') runs.set(id, [...(runs.get(id) ?? []), run]);
    }
    const ids = new Set(jobs.map(({ id }) => id));
    const lost = [...runs].flatMap(([id, [run, ...later]]): FailingJob[] => {
      if (
        !reader.value() ||
        ids.has(id) ||
        later.length ||
        !run!.isLost ||
        run!.at <= dismissedAt(record.get(), `job:${id}`)
      )
        return [];
      const trouble = { kind: 'undelivered', count: 1, words: run!.deliveryError!, cause: 'other' } as const;
      return [
        {
          ...trouble,
          id,
          name: run!.from ?? localTime(run!.at),
          agent: run!.agent ?? null,
          isOwn: false,
          isOneOff: true,
          isGone: true,
        },
      ];
    });
    const all = [...lost, ...jobs.flatMap((job) => judge(job, runs.get(job.id) ?? []))];
    // A reminder has no other chance to be told.
    failing.set(
      all
        .toSorted((a, b) => Number(b.isOneOff) - Number(a.isOneOff) || Number(a.isOwn) - Number(b.isOwn))
        .slice(0, MOST),
    );
  }

  reader.onRead(() => {
    const [at, { session }] = [Date.now(), link.state.get()];
    const isUnbroken = session === awake.session && Math.abs(at - awake.at) < 2 * RESYNC_MS;
    awake = { since: isUnbroken ? awake.since : at, at, session };
    update();
  });
  watchField(record, 'runs', update);
  watchField(record, 'dismissed', update);
  return { failing, reader };
}
