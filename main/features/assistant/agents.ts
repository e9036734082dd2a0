// The gateway's agents: their models, who reaches each, and whether its workspace is there.
import { observable, type Watched } from '../../../common/observable.ts';
import { nameOf } from '../../../common/text.ts';
import { hasInstructions, listAgents, type Roster } from '../../openclaw/api/agents.ts';
import { onConfigChanged } from '../../openclaw/api/config.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { onModelsChanged } from '../../openclaw/api/models.ts';
import type { Resource } from '../../runtime/resource.ts';
import { causeWords } from './causes.ts';
import type { AssistantDeps } from './index.ts';
import { isAnswer, type Run } from './record/run.ts';
import type { KnownAgent, RunRecord } from './record/store.ts';

export interface Agent extends KnownAgent {
  /** Its files were there and are not. One that has never run has none yet. */
  isWorkspaceGone: boolean;
}

export interface Agents extends Watched<Agent[]> {
  reader: Resource<Roster>;
  readWorkspaces(): Promise<void>;
  /** Gives a message that was turned away its cause, where that is a missing workspace. */
  explain(run: Run): Run;
  stop(): void;
}

const RESYNC_MS = 30 * 60_000;

export function watchAgents({ config, gateway: { link } }: AssistantDeps, record: RunRecord): Agents {
  const state = observable<Agent[]>([]);
  /** For each folder without its files, when that was first seen. */
  const missing = new Map<string, number>();
  const reader = keepListed(link, {
    events: [onConfigChanged, onModelsChanged],
    everyMs: () => RESYNC_MS,
    read: () => listAgents(link),
  });

  function publish(): void {
    const { agents, workspaces } = record.get();
    const isGone = (folder: string | null): boolean =>
      folder !== null && missing.has(folder) && workspaces.includes(folder);
    state.set(agents.map((agent) => ({ ...agent, isWorkspaceGone: isGone(agent.workspace) })));
  }

  function noteRoster(): void {
    const roster = reader.value();
    const agents = roster?.agents.map(({ id, name, model, workspace = null }) => ({
      id,
      name: nameOf(name ?? id),
      isDefault: id === roster.defaultId,
      model: model?.primary ?? null,
      fallbacks: model?.fallbacks ?? [],
      workspace,
    }));
    if (agents) record.patch({ agents });
    publish();
  }

  async function readWorkspaces(): Promise<void> {
    const agents = state.get();
    const seen = new Set(
      record
        .get()
        .workspaces.filter(
          (folder) => !agents.length || agents.some(({ workspace }) => workspace === folder),
        ),
    );
    for (const { id, workspace } of agents) {
      const isThere = workspace ? await hasInstructions(link, id).catch(() => undefined) : undefined;
      if (!workspace || isThere === undefined) continue;
      const since = missing.get(workspace) ?? Date.now();
      if (isThere) seen.add(workspace);
      if (isThere) missing.delete(workspace);
      else missing.set(workspace, since);
      // It does without them.
      const hasAnswered = (run: Run): boolean =>
        run.agent === id && isAnswer(run) && !run.isCheck && run.at > since;
      if (!isThere && record.get().runs.some(hasAnswered)) seen.delete(workspace);
    }
    record.patch({ workspaces: [...seen] });
    publish();
  }

  function explain(run: Run): Run {
    const suspects = state
      .get()
      .filter(({ id, workspace, isWorkspaceGone }) =>
        run.agent ? id === run.agent && missing.has(workspace ?? '') : isWorkspaceGone,
      );
    if (run.outcome !== 'failed' || !suspects.length) return run;
    record.patch({ workspaces: [...new Set([...record.get().workspaces, suspects[0]!.workspace!])] });
    publish();
    const error = { cause: 'workspace', words: causeWords('workspace').title } as const;
    return { ...run, agent: suspects.length === 1 ? suspects[0]!.id : undefined, error };
  }

  publish();
  reader.onRead(noteRoster);
  // The gateway takes a moment to apply a file that was saved.
  const unwatch = config.watch(() => reader.hint(3000));
  return { ...state, reader, readWorkspaces, explain, stop: () => (unwatch(), reader.stop()) };
}
