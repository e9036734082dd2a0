// What the assistant works with, as the gateway reports it: its model, its plugins and its scheduled jobs.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { clip, nameOf, safeLine } from '../../../common/text.ts';
import type { Context } from '../../base/context.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { askOfDefaultAgent } from '../../openclaw/connection/default-agent.ts';
import { causeOf, type RunCause } from './causes.ts';
import { keepReading, type Reader } from './reader.ts';

export interface Job {
  id: string;
  name: string;
  failures: number;
  error: string;
  cause: RunCause;
  /** The gateway has turned it off for failing. */
  givenUp: boolean;
}

export interface EquipmentState {
  /** The gateway has a credential for neither the default model nor a fallback. */
  lacksModel: boolean;
  /** The default agent's, as `provider/model`. */
  model: string | null;
  brokenPlugins: { id: string; error: string }[];
  failingJobs: Job[];
}

export interface Equipment {
  state: Watched<EquipmentState>;
  readers: Reader[];
}

export const modelList = z.object({
  models: z.array(
    z.object({
      id: z.string(),
      provider: z.string(),
      tags: z.array(z.string()).catch([]),
      unavailableReason: z.string().nullish(),
      unavailableUntil: z.number().nullish(),
    }),
  ),
});
const health = z.object({
  plugins: z
    .object({
      errors: z
        .array(z.object({ id: z.string(), error: z.string(), activated: z.boolean().nullish() }))
        .default([]),
      unavailable: z
        .array(z.object({ id: z.string(), diagnostic: z.object({ detail: z.string() }) }))
        .default([]),
    })
    .nullish(),
});
const jobList = z.object({
  nextOffset: z.number().nullish(),
  jobs: z.array(
    z.object({
      id: z.string(),
      name: z.string().nullish(),
      displayName: z.string().nullish(),
      enabled: z.boolean().nullish(),
      state: z
        .object({
          consecutiveErrors: z.number().nullish(),
          lastError: z.string().nullish(),
          lastErrorReason: z.string().nullish(),
          autoDisabled: z.unknown().optional(),
        })
        .nullish(),
    }),
  ),
});

const FAILURES_IN_A_ROW = 2;
const MOST = 10;
const MOST_PAGES = 10;
const RESYNC_MS = 5 * 60_000;

export function watchEquipment({ redactor }: Context, link: Link): Equipment {
  const state = observable<EquipmentState>({
    lacksModel: false,
    model: null,
    brokenPlugins: [],
    failingJobs: [],
  });
  const plain = (words: string): string => safeLine(words.slice(0, 2000), redactor.redact, 300);

  async function readModels(): Promise<void> {
    const { models } = modelList.parse(await askOfDefaultAgent(link, 'models.list', { view: 'configured' }));
    const chosen = models.find(({ tags }) => tags.includes('default'));
    // A key for a model that no run would use is no help. Releases that cannot verify a model tag none as used.
    const used = link.has('openclaw.setup.verify')
      ? models.filter(({ tags }) => tags.some((tag) => tag === 'default' || tag.startsWith('fallback')))
      : models;
    state.patch({
      model: chosen ? nameOf(`${chosen.provider}/${chosen.id.replace(`${chosen.provider}/`, '')}`) : null,
      lacksModel: used.every(({ unavailableReason }) => unavailableReason === 'missing-auth'),
    });
  }

  function notePlugins({ plugins }: z.output<typeof health>): void {
    const { errors = [], unavailable = [] } = plugins ?? {};
    // One that is installed and not in use harms nothing.
    const all = [
      ...errors.filter(({ activated }) => activated !== false),
      ...unavailable.map(({ id, diagnostic }) => ({ id, error: diagnostic.detail })),
    ];
    const byId = new Map(all.map(({ id, error }) => [id, { id: clip(id, 200), error: plain(error) }]));
    state.patch({ brokenPlugins: [...byId.values()].slice(0, MOST) });
  }

  async function readJobs(): Promise<void> {
    const failing: Job[] = [];
    for (
      let page = 0, offset: number | null | undefined = 0;
      typeof offset === 'number' && page < MOST_PAGES;
      page++
    ) {
      const { jobs, nextOffset } = jobList.parse(
        await link.request('cron.list', { includeDisabled: true, offset }),
      );
      offset = nextOffset;
      for (const { id, name, displayName, enabled, state: last } of jobs) {
        const [failures, givenUp] = [
          last?.consecutiveErrors ?? 0,
          enabled === false && Boolean(last?.autoDisabled),
        ];
        if (!givenUp && (enabled === false || failures < FAILURES_IN_A_ROW)) continue;
        const error = plain(last?.lastError ?? t('The gateway gives no reason.'));
        failing.push({
          id,
          name: nameOf(displayName ?? name ?? id),
          failures,
          error,
          cause: causeOf(error, last?.lastErrorReason),
          givenUp,
        });
      }
    }
    state.patch({ failingJobs: failing.slice(0, MOST) });
  }

  // It carries the report. Asking in turn could make an older gateway send another, without end.
  link.onEvent((event, payload) => {
    const report = event === 'health' && health.safeParse(payload).data;
    if (report) notePlugins(report);
  });

  const sources = [
    {
      method: 'models.list',
      events: ['config.changed', 'chat.metadata.changed'],
      read: readModels,
    },
    {
      method: 'health',
      events: ['plugins.changed'],
      read: () => link.request('health').then(health.parse).then(notePlugins),
    },
    { method: 'cron.list', events: ['cron'], read: readJobs },
  ];
  return { state, readers: sources.map((source) => keepReading(link, { ...source, everyMs: RESYNC_MS })) };
}
