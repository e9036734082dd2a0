// What became of each request, kept in `decisions.json`.
import { join } from 'node:path';
import { z } from 'zod';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import { createTimer } from '../../../common/tasks.ts';
import { OUTCOMES } from '../../../common/wording/decisions.ts';
import { stored } from '../../base/stored.ts';

const decision = z.object({
  at: z.number(),
  kind: z.string(),
  title: z.string(),
  detail: z.string().optional(),
  outcome: z.enum(OUTCOMES),
  /** Absent when it was not decided through Clawtray. */
  origin: z.enum(['notification', 'menu', 'window', 'cli']).optional(),
  /** The request's id, if approving it granted lasting access. */
  request: z.string().optional(),
  /** The name under which its source recorded the decision, where it keeps one. */
  reviewer: z.string().optional(),
});
const content = z.object({ decisions: z.array(decision) });
export type Decision = z.output<typeof decision>;

export interface DecisionHistory {
  /** Newest first. */
  state: Watched<Decision[]>;
  /** Why those from before this launch are missing. */
  problem: string | undefined;
  record(decision: Decision): void;
  stop(): void;
}

/** Version 1 lacks only the outcomes of questions, and version 2 the reviewer, so they open as they are. */
const VERSION = 3;
const MOST_DECIDED = 500;
/** Counted apart, so that a flood of requests cannot push decisions out of the record. */
const MOST_UNDECIDED = 100;

export function openDecisionHistory(folder: string, warn: (message: string) => void): DecisionHistory {
  const file = stored(join(folder, 'decisions.json'), VERSION, content, warn);
  const state = observable(file.initial?.decisions ?? []);
  let saved = state.get();
  function save(): void {
    if (saved === state.get()) return;
    saved = state.get();
    file.saveEventually({ decisions: saved });
  }
  const soon = createTimer(save);
  return {
    state,
    problem: file.problem,
    record(latest) {
      let [decided, undecided] = [0, 0];
      const fits = ({ origin }: Decision): boolean =>
        origin ? ++decided <= MOST_DECIDED : ++undecided <= MOST_UNDECIDED;
      state.set([latest, ...state.get()].filter(fits));
      soon.set(latest.origin ? 0 : 500);
    },
    stop: disposeAll(soon.dispose, save),
  };
}
