// Watches the assistant itself: whether its runs succeed, its model, plugins and jobs, providers' logins, and spend.
import type { Granting } from '../../../common/claims.ts';
import type { Watched } from '../../../common/observable.ts';
import type { Reading } from '../../../common/reading.ts';
import { combine } from '../../base/combine.ts';
import type { Deps, Feature } from '../feature.ts';
import { createCheck, type Check, type CheckState } from './check.ts';
import { assistantCommands, type AssistantCommands } from './commands.ts';
import { watchComponents, type ComponentsState } from './components.ts';
import { componentProblems, unreadProblems, runProblems } from './problems.ts';
import { watchRuns, type RunsState } from './runs.ts';
import { watchStalledRuns, type StalledRun } from './stalled-runs.ts';
import { unreadableProblems, usageProblems, type AssistantProblem } from './usage-problems.ts';
import { watchUsage, type UsageState } from './usage.ts';

export interface AssistantState {
  runs: RunsState;
  components: ComponentsState;
  readings: Reading[];
  check: CheckState;
  stalled: StalledRun[];
  usage: UsageState;
}

export interface AssistantDeps extends Deps<
  'profileHome' | 'settings' | 'alerts' | 'redactor' | 'gateway' | 'lists' | 'services' | 'isGatewayServing'
> {
  granting: Granting;
  channelFaults(): Promise<string[]>;
}

export interface AssistantFeature extends Feature<AssistantState, AssistantCommands> {
  reviewCheck: Check['review'];
  /** After a click that may have mended it. Only an answer clears a failure. */
  checkIfFailing(): void;
}

export function assistantFeature(deps: AssistantDeps): AssistantFeature {
  const stalled = watchStalledRuns(deps);
  const usage = watchUsage(deps);
  const runs = watchRuns(deps);
  const components = watchComponents(deps);
  const check = createCheck(deps, runs);
  const readers = [runs.reader, ...components.readers];
  const readings = combine(
    { ...readers.map(({ reading }) => reading) } as Record<number, Watched<Reading>>,
    Object.values<Reading>,
  );

  /** These outlast a restart of the gateway, or each would be announced again after it. */
  const known = (): AssistantProblem[] => [
    ...runProblems(runs.state.get().failures, stalled.state.get()),
    ...componentProblems(components.state.get(), runs.state.get()),
    ...usageProblems(stalled.state.get(), usage.state.get(), deps.settings.get().dailyLimit),
  ];
  const unknown = (): AssistantProblem[] => [
    ...unreadProblems(readings.get()),
    ...unreadableProblems(usage.state.get()),
  ];

  return {
    state: {
      runs: runs.state,
      components: components.state,
      readings,
      check: check.state,
      stalled: stalled.state,
      usage: usage.state,
    },
    commands: assistantCommands(deps, { stalled, usage, runs, check, components, readers }),
    problems: () => [...known(), ...(deps.isGatewayServing() ? unknown() : [])],
    stop: () => [usage, runs, ...components.readers].forEach((part) => part.stop()),
    reviewCheck: check.review,
    checkIfFailing: () => void (runs.state.get().failures.length && check.run()),
  };
}
