import { join } from 'node:path';
import { z } from 'zod';
import { cell, type Watched } from '../base/cell.ts';
import { stored } from '../base/stored.ts';
import { alarm } from '../base/tasks.ts';

const decision = z.object({
  at: z.number(),
  kind: z.string(),
  title: z.string(),
  detail: z.string().optional(),
  outcome: z.enum(['approved', 'always', 'owner', 'denied', 'answered', 'skipped', 'withdrawn', 'expired']),
  /** Absent when it was not decided through Clawtray. */
  origin: z.enum(['notification', 'menu', 'window', 'cli']).optional(),
});
export type Decision = z.output<typeof decision>;

export interface DecisionHistory {
  /** Newest first. */
  state: Watched<Decision[]>;
  record(decision: Decision): void;
  stop(): void;
}

/** Version 1 lacks only the outcomes of questions, so it opens as it is. */
const VERSION = 2;
const MOST_DECIDED = 500;
/** Counted apart, so that a flood of requests cannot push decisions out of the record. */
const MOST_UNDECIDED = 100;

export function openDecisionHistory(folder: string, warn: (message: string) => void): DecisionHistory {
  const file = stored(
    join(folder, 'decisions.json'),
    VERSION,
    z.object({ decisions: z.array(decision) }),
    warn,
  );
  const state = cell(file.initial?.decisions ?? []);
  let saved = state.get();
  function save(): void {
    if (saved !== state.get()) file.saveEventually({ decisions: (saved = state.get()) });
  }
  const soon = alarm(save);
  return {
    state,
    record(latest) {
      let [decided, undecided] = [0, 0];
      const fits = ({ origin }: Decision): boolean =>
        origin ? ++decided <= MOST_DECIDED : ++undecided <= MOST_UNDECIDED;
      state.set([latest, ...state.get()].filter(fits));
      soon.set(latest.origin ? 0 : 500);
    },
    stop() {
      soon.dispose();
      save();
    },
  };
}
