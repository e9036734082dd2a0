// What a check can tell of agents and their chats without calling a model.
import { t } from '../../../common/i18n.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { causeWords } from './causes.ts';
import { readModels } from './components.ts';
import { undeliveredProblem, fallbackProblem } from './problems/answers.ts';
import { failureProblems } from './problems/failures.ts';
import { about, type AssistantProblem, type Household } from './problems/wording.ts';
import type { Verdicts } from './verdicts/index.ts';

const inWords = ({ title, cause }: AssistantProblem): string => `${title}. ${cause.replaceAll('\n', ' ')}`;

/** With no `agent`, of all. */
export const deliveryFaults = (household: Household, { undelivered }: Verdicts, agent?: string): string[] =>
  undelivered
    .filter(
      ({ extent, runs }) =>
        extent === 'account' ||
        (extent === 'chats' && runs.some((run) => (agent ?? run.agent) === run.agent)),
    )
    .map((lost) => inWords(undeliveredProblem(household, lost)));

/** Of the agents with those ids. The models of the `called` have just answered. */
export async function agentFaults(
  link: Link,
  household: Household,
  verdicts: Verdicts,
  ids: string[],
  called: string[],
): Promise<string[]> {
  const failures = verdicts.failures.filter(({ extent, cause }) => extent === 'agent' && cause !== 'context');
  const fallbacks = verdicts.fallbacks.filter(({ isLasting }) => isLasting);
  const faults = [
    ...failureProblems(household, failures),
    ...fallbacks.map((one) => fallbackProblem(household, one)),
  ]
    .filter(({ agents = [] }) => !agents.length || agents.some((id) => ids.includes(id)))
    .map(({ nextStep, ...problem }) =>
      `${inWords(problem)} ${nextStep?.replace(problem.cause.split('\n').at(-1)!, '') ?? ''}`.trim(),
    );
  const proven = household.agents.filter(
    ({ id }) => called.includes(id) || verdicts.answers.some(({ agent }) => agent === id),
  );
  // A model may run on another program's login, which the gateway does not list.
  for (const { id } of household.agents.filter(
    (agent) => ids.includes(agent.id) && !proven.some(({ model }) => model === agent.model),
  ))
    if ((await readModels(link, id).catch(() => undefined))?.lacksModel)
      faults.push(
        t('{title}. Run “{command}” to test it.', {
          title: about(household, [id], causeWords('no-model').title).title,
          command: `clawtray check --agent ${id}`,
        }),
      );
  return faults;
}
