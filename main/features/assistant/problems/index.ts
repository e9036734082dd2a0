// The problems that follow from the record.
import type { FailingJob } from '../jobs.ts';
import type { Content } from '../record/store.ts';
import type { StalledRun } from '../stalled-runs.ts';
import { dismissedAt, type Verdicts } from '../verdicts/index.ts';
import { isShown } from '../verdicts/losses.ts';
import { fallbackProblem, loopProblem, undeliveredProblem } from './answers.ts';
import { failureProblems } from './failures.ts';
import { jobProblems } from './jobs.ts';
import { lossProblem, toolProblem } from './losses.ts';
import type { AssistantProblem, Household } from './wording.ts';

export interface Findings {
  /** What was amiss at the last launch may be over, and is not announced before that is known. */
  isCaughtUp: boolean;
  verdicts: Verdicts;
  content: Content;
  jobs: FailingJob[];
  stalled: StalledRun[];
  /** They have problems of their own. */
  brokenPlugins: string[];
}

const MOST_OF_A_KIND = 8;

export function runProblems(
  household: Household,
  { isCaughtUp, verdicts, content, jobs, stalled, brokenPlugins }: Findings,
): AssistantProblem[] {
  const { failures, undelivered, fallbacks, loops, tools } = verdicts;
  // A dismissed loss stays so, though OpenClaw reports it with every run.
  const losses = content.losses.filter(
    (loss) =>
      isShown(loss) &&
      dismissedAt(content, `loss:${loss.id}`) < 0 &&
      !brokenPlugins.some((id) => loss.words.includes(id)),
  );
  const failing = tools.filter(({ name }) => !loops.some(({ repeats }) => repeats === name));
  return [
    // The run that can be continued has the notification for this cause.
    ...failureProblems(household, failures).map((problem) =>
      stalled.length && problem.id === 'assistant:provider-error'
        ? { ...problem, notice: undefined }
        : problem,
    ),
    ...undelivered.map((lost) => undeliveredProblem(household, lost)),
    ...loops.map((run) => loopProblem(household, run)),
    ...fallbacks.map((fallback) => fallbackProblem(household, fallback)),
    ...jobProblems(household, jobs, failures),
    ...failing.slice(0, MOST_OF_A_KIND).map((tool) => toolProblem(household, tool)),
    ...losses.slice(-MOST_OF_A_KIND).map((loss) => lossProblem(household, loss)),
  ].map((problem) => (isCaughtUp ? problem : { ...problem, notice: undefined }));
}
