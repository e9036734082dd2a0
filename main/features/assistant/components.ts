// What the assistant works with, as the gateway reports it: its model and its plugins.
import { observable, type Watched } from '../../../common/observable.ts';
import { clip, nameOf } from '../../../common/text.ts';
import { onConfigChanged } from '../../openclaw/api/config.ts';
import type { Health } from '../../openclaw/api/gateway.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { canVerifyModel, listModels, onModelsChanged } from '../../openclaw/api/models.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { derive, type Resource } from '../../runtime/resource.ts';
import type { AssistantDeps } from './index.ts';

export interface ComponentsState {
  /** The gateway has a credential for neither the default model nor a fallback. */
  lacksModel: boolean;
  /** The default agent's, as `provider/model`. */
  model: string | null;
  brokenPlugins: { id: string; error: string }[];
}

export interface Components {
  state: Watched<ComponentsState>;
  readers: Resource<unknown>[];
}

const MOST = 10;

/** With no agent, the default one's. */
export async function readModels(
  link: Link,
  agentId?: string,
): Promise<Pick<ComponentsState, 'model' | 'lacksModel'>> {
  const { rows: models, unknown } = await listModels(link, agentId);
  const chosen = models.find(({ tags }) => tags.includes('default'));
  // A key for a model that no run would use is no help.
  const used = models.filter(({ tags }) =>
    tags.some((tag) => tag === 'default' || tag.startsWith('fallback')),
  );
  // One that cannot be read may be the one in use, and a gateway that cannot verify a model may tag none.
  const isClear = !unknown.length && (used.length > 0 || canVerifyModel(link));
  return {
    model: chosen ? nameOf(`${chosen.provider}/${chosen.id.replace(`${chosen.provider}/`, '')}`) : null,
    lacksModel: isClear && used.every(({ unavailableReason }) => unavailableReason === 'missing-auth'),
  };
}

export function watchComponents({ redactor, lists, gateway: { link } }: AssistantDeps): Components {
  const state = observable<ComponentsState>({
    lacksModel: false,
    model: null,
    brokenPlugins: [],
  });
  const plain = (words: string): string => redactor.safeLine(words.slice(0, 2000), 300);

  function notePlugins({ brokenPlugins }: Health): void {
    const all = brokenPlugins.filter(({ isInUse }) => isInUse);
    const byId = new Map(all.map(({ id, error }) => [id, { id: clip(id, 200), error: plain(error) }]));
    state.patch({ brokenPlugins: [...byId.values()].slice(0, MOST) });
  }

  const models = keepListed(link, {
    events: [onConfigChanged, onModelsChanged],
    read: async () => state.patch(await readModels(link)),
  });
  return { state, readers: [models, derive(lists.health, notePlugins)] };
}
