// The models that one agent has passed over for a fallback, and that have not answered since. Pure.
import type { Agent } from '../agents.ts';
import { isLasting } from '../causes.ts';
import { isAnswer, mostTelling, type Run, type RunError } from '../record/run.ts';

export interface Fallback extends RunError {
  agent: string;
  /** The model that answers instead, or will. */
  instead: string | undefined;
  /** It is more than one error that may pass. */
  isLasting: boolean;
  runs: Run[];
}

/** `runs` are in the order of their ends. */
export function fallbackOf(agent: Agent, runs: Run[], counts: (run: Run) => boolean): Fallback[] {
  let open: Run[] = [];
  for (const run of runs) {
    if (isAnswer(run) && open.length) open = open.filter(({ passedOver }) => passedOver!.model !== run.model);
    // One that is no longer the agent's model is not missed.
    if (run.passedOver && (run.passedOver.chosen ?? agent.model) === agent.model && counts(run))
      open.push(run);
  }
  const model = (open.find(({ passedOver }) => passedOver!.model === agent.model) ?? open.at(-1))?.passedOver!
    .model;
  const ofModel = open.filter(({ passedOver }) => passedOver!.model === model);
  const errors = ofModel.map(({ passedOver }) => passedOver!);
  const error = mostTelling(errors);
  if (!error) return [];
  return [
    {
      ...error,
      agent: agent.id,
      instead: ofModel.findLast(isAnswer)?.model ?? agent.fallbacks[0],
      isLasting:
        errors.length > 1 ||
        isLasting(error.cause) ||
        error.cause === 'unreachable' ||
        error.isPersistent === true,
      runs: ofModel,
    },
  ];
}
