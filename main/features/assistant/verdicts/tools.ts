// The tools of one agent that keep failing or say that they are unavailable, and have not worked since. Pure.
import type { Run } from '../record/run.ts';

export interface FailingTool {
  agent: string;
  name: string;
  failures: number;
  isUnavailable: boolean;
  words?: string;
  runs: Run[];
}

/** A model tries a wrong path or two in any run. */
const OVER_RUNS = 3;
const IN_ONE_RUN = 5;

/** `runs` are in the order of their ends. */
export function failingToolsOf(
  agent: string,
  runs: Run[],
  counts: (run: Run, tool: string) => boolean,
): FailingTool[] {
  const failing = new Map<string, FailingTool>();
  for (const run of runs)
    for (const { name, calls, failures, isUnavailable = false, words } of run.toolUses ?? []) {
      const before = failing.get(name);
      if (failures < calls) failing.delete(name);
      else if (counts(run, name) && run.outcome !== 'stopped')
        failing.set(name, {
          agent,
          name,
          failures: (before?.failures ?? 0) + failures,
          isUnavailable,
          words: words ?? before?.words,
          runs: [...(before?.runs ?? []), run],
        });
    }
  return [...failing.values()].filter(
    ({ isUnavailable, failures, runs: failed }) =>
      isUnavailable || failures >= (failed.length > 1 ? OVER_RUNS : IN_ONE_RUN),
  );
}
