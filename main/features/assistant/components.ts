// What the assistant works with, as the gateway reports it: its model, its plugins and its scheduled jobs.
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { clip, nameOf } from '../../../common/text.ts';
import { onConfigChanged } from '../../openclaw/api/config.ts';
import type { Health } from '../../openclaw/api/gateway.ts';
import { jobOutcomes } from '../../openclaw/api/jobs.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { canVerifyModel, listModels, onModelsChanged } from '../../openclaw/api/models.ts';
import { derive, type Resource } from '../../runtime/resource.ts';
import { causeOf, type RunCause } from './causes.ts';
import type { AssistantDeps } from './index.ts';

export interface Job {
  id: string;
  name: string;
  failures: number;
  error: string;
  cause: RunCause;
  /** The gateway has turned it off for failing. */
  givenUp: boolean;
}

export interface ComponentsState {
  /** The gateway has a credential for neither the default model nor a fallback. */
  lacksModel: boolean;
  /** The default agent's, as `provider/model`. */
  model: string | null;
  brokenPlugins: { id: string; error: string }[];
  failingJobs: Job[];
}

export interface Components {
  state: Watched<ComponentsState>;
  readers: Resource<unknown>[];
}

const FAILURES_IN_A_ROW = 2;
const MOST = 10;

export function watchComponents({ redactor, lists, gateway: { link } }: AssistantDeps): Components {
  const state = observable<ComponentsState>({
    lacksModel: false,
    model: null,
    brokenPlugins: [],
    failingJobs: [],
  });
  const plain = (words: string): string => redactor.safeLine(words.slice(0, 2000), 300);

  async function readModels(): Promise<void> {
    const { rows: models, unknown } = await listModels(link);
    const chosen = models.find(({ tags }) => tags.includes('default'));
    // A key for a model that no run would use is no help.
    const used = models.filter(({ tags }) =>
      tags.some((tag) => tag === 'default' || tag.startsWith('fallback')),
    );
    // One that cannot be read may be the one in use, and a gateway that cannot verify a model may tag none.
    const isClear = !unknown.length && (used.length > 0 || canVerifyModel(link));
    state.patch({
      model: chosen ? nameOf(`${chosen.provider}/${chosen.id.replace(`${chosen.provider}/`, '')}`) : null,
      lacksModel: isClear && used.every(({ unavailableReason }) => unavailableReason === 'missing-auth'),
    });
  }

  function notePlugins({ brokenPlugins }: Health): void {
    const all = brokenPlugins.filter(({ isInUse }) => isInUse);
    const byId = new Map(all.map(({ id, error }) => [id, { id: clip(id, 200), error: plain(error) }]));
    state.patch({ brokenPlugins: [...byId.values()].slice(0, MOST) });
  }

  function noteJobs(jobs: Parameters<typeof jobOutcomes>[0]): void {
    const failing: Job[] = [];
    for (const { id, name, displayName, enabled, state: last } of jobOutcomes(jobs)) {
      const failures = last?.consecutiveErrors ?? 0;
      const givenUp = enabled === false && Boolean(last?.autoDisabled);
      if (!givenUp && (enabled === false || failures < FAILURES_IN_A_ROW)) continue;
      const error = plain(last?.lastError ?? t('The gateway gives no reason.'));
      const cause = causeOf(error, last?.lastErrorReason);
      failing.push({ id, name: nameOf(displayName ?? name ?? id), failures, error, cause, givenUp });
    }
    state.patch({ failingJobs: failing.slice(0, MOST) });
  }

  const models = keepListed(link, { events: [onConfigChanged, onModelsChanged], read: readModels });
  return { state, readers: [models, derive(lists.health, notePlugins), derive(lists.jobs, noteJobs)] };
}
