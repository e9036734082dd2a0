// Keeps the record, and what has been concluded beside it, within its bounds and across launches.
import { join } from 'node:path';
import { z } from 'zod';
import { observable, sameData, type Watched } from '../../../../common/observable.ts';
import { createTimer } from '../../../../common/tasks.ts';
import { sha256 } from '../../../base/files.ts';
import { stored } from '../../../base/stored.ts';
import type { Deps } from '../../feature.ts';
import { storedLoss } from '../verdicts/losses.ts';
import { storedRun, timeOf, type Run } from './run.ts';

const agent = z.object({
  id: z.string(),
  name: z.string(),
  isDefault: z.boolean(),
  /** As `provider/model`. */
  model: z.string().nullable(),
  fallbacks: z.array(z.string()),
  workspace: z.string().nullable(),
});
export type KnownAgent = z.output<typeof agent>;

const content = z.object({
  /** Failures from up to this time were cleared by a check that is not in the record. */
  clearedUpTo: z.number(),
  /** The gateway has been asked about everything before this. */
  readUpTo: z.number().optional(),
  /** In the order of their ends. */
  runs: z.array(storedRun).default([]),
  /** As last listed, so that they can be named while the gateway is away. */
  agents: z.array(agent).default([]),
  losses: z.array(storedLoss).default([]),
  /** The workspaces that have been seen with their files. */
  workspaces: z.array(z.string()).default([]),
  /** What was known of each subject by that time raises no problem. */
  dismissed: z.array(z.object({ subject: z.string(), at: z.number() })).default([]),
});
export type Content = Omit<z.output<typeof content>, 'runs'> & { runs: Run[] };

export interface RunRecord extends Watched<Content> {
  find(id: string): Run | undefined;
  /** Adds or replaces those, and takes out the `removed`. */
  put(runs: Run[], removed?: string[]): void;
  patch(fields: Partial<Omit<Content, 'runs'>>): void;
  /** Those are what a problem or an agent's last answer rests on, and outlast the bound. */
  keep(ids: string[]): void;
  /** For what the gateway could not tell again. */
  saveNow(): void;
  stop(): void;
}

export const MOST_RUNS = 1000;
const MOST_KEPT = 300;
const SAVE_MS = 5000;

export function openRecord({
  profileHome,
  alerts,
  gateway,
}: Deps<'profileHome' | 'alerts' | 'gateway'>): RunRecord {
  const { remote } = gateway.state.get();
  const name = remote ? `assistant-${sha256(remote).slice(0, 12)}.json` : 'assistant.json';
  const file = stored(join(profileHome, name), 1, content, alerts.warn);
  const state = observable<Content>(file.initial ?? content.parse({ clearedUpTo: 0 }));
  let byId = new Map(state.get().runs.map((run) => [run.id, run]));
  let kept = new Set<string>();
  let isUnsaved = false;

  function saveNow(): void {
    // The schema leaves out what is not to be stored.
    if (isUnsaved) file.saveEventually(content.parse(state.get()));
    isUnsaved = false;
  }
  const timer = createTimer(saveNow);

  function patch(fields: Partial<Content>): void {
    const { readUpTo } = state.get();
    // Time alone passing is no reason to write.
    const isNews = !sameData({ ...state.get(), ...fields, readUpTo }, { ...state.get(), readUpTo });
    if (isNews && !isUnsaved) timer.set(SAVE_MS);
    isUnsaved ||= isNews;
    state.patch(fields);
  }

  return {
    ...state,
    find: (id) => byId.get(id),
    patch,
    put(runs, removed = []) {
      const changed = runs.filter((run) => !sameData(run, byId.get(run.id)));
      if (!changed.length && !removed.some((id) => byId.has(id))) return;
      for (const run of changed) byId.set(run.id, run);
      for (const id of removed) byId.delete(id);
      // The verdicts on the whole of it say what has to be kept.
      patch({ runs: [...byId.values()].toSorted((a, b) => timeOf(a) - timeOf(b)) });
      const bounded = state
        .get()
        .runs.filter((run, index, all) => index >= all.length - MOST_RUNS || kept.has(run.id));
      byId = new Map(bounded.map((run) => [run.id, run]));
      patch({ runs: bounded });
    },
    keep: (ids) => void (kept = new Set(ids.slice(0, MOST_KEPT))),
    saveNow,
    stop() {
      timer.dispose();
      saveNow();
    },
  };
}
