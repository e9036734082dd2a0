// Watches the assistant itself: what becomes of its agents' messages and jobs, its model and plugins, providers' logins, and spend.
import type { Granting } from '../../../common/claims.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import type { Reading } from '../../../common/reading.ts';
import { combine } from '../../base/combine.ts';
import type { Deps, Feature } from '../feature.ts';
import { watchAgents } from './agents.ts';
import { createCheck, type Check, type CheckState } from './check.ts';
import { assistantCommands, type AssistantCommands } from './commands.ts';
import { watchComponents, type ComponentsState } from './components.ts';
import { watchJobs, type FailingJob } from './jobs.ts';
import { agentViews, type AgentView } from './overview.ts';
import { componentProblems, unreadProblems } from './problems/components.ts';
import { runProblems } from './problems/index.ts';
import { unreadableProblems, usageProblems } from './problems/usage.ts';
import type { AssistantProblem, Household } from './problems/wording.ts';
import { openRecord } from './record/store.ts';
import { watchRuns, type RunsState } from './runs.ts';
import { watchStalledRuns, type StalledRun } from './stalled-runs.ts';
import { watchUsage, type UsageState } from './usage.ts';

export interface AssistantState {
  runs: RunsState;
  agents: AgentView[];
  failingJobs: FailingJob[];
  components: ComponentsState;
  readings: Reading[];
  check: CheckState;
  stalled: StalledRun[];
  usage: UsageState;
}

export interface AssistantDeps extends Deps<
  | 'profileHome'
  | 'settings'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'gateway'
  | 'lists'
  | 'services'
  | 'isGatewayServing'
> {
  granting: Granting;
  channelFaults(): Promise<string[]>;
  channelsInWords(): string;
}

export interface AssistantFeature extends Feature<AssistantState, AssistantCommands> {
  reviewCheck: Check['review'];
  /** After a click that may have mended it. Only an answer clears a failure. */
  checkIfFailing(): void;
}

export function assistantFeature(deps: AssistantDeps): AssistantFeature {
  const stalled = watchStalledRuns(deps);
  const usage = watchUsage(deps);
  const record = openRecord(deps);
  const agents = watchAgents(deps, record);
  const runs = watchRuns(deps, record, agents);
  const jobs = watchJobs(deps, record);
  const components = watchComponents(deps);
  const household = (): Household => ({
    agents: agents.get(),
    config: deps.gateway.state.get().remote ? undefined : deps.config.value(),
  });
  const check = createCheck(deps, runs, agents, household);
  const readers = [runs.reader, agents.reader, jobs.reader, ...components.readers];
  const readings = combine(
    { ...readers.map(({ reading }) => reading) } as Record<number, Watched<Reading>>,
    Object.values<Reading>,
  );
  const views = observable<AgentView[]>([]);
  const show = (): void =>
    views.set(
      agentViews(agents.get(), {
        ...household(),
        runs: record.get().runs,
        verdicts: runs.verdicts.get(),
        jobs: jobs.reader.value() ?? [],
      }),
    );
  const unwatch = disposeAll(
    agents.watch(show),
    runs.verdicts.watch(show),
    jobs.reader.onRead(show),
    deps.config.watch(show),
  );

  /** These outlast a restart of the gateway, or each would be announced again after it. */
  const known = (): AssistantProblem[] => [
    ...runProblems(household(), {
      isCaughtUp: runs.state.get().isCaughtUp,
      verdicts: runs.verdicts.get(),
      content: record.get(),
      jobs: jobs.failing.get(),
      stalled: stalled.state.get(),
      brokenPlugins: components.state.get().brokenPlugins.map(({ id }) => id),
    }),
    ...componentProblems(components.state.get(), runs.state.get()),
    ...usageProblems(household(), stalled.state.get(), usage.state.get(), deps.settings.get().dailyLimit),
  ];
  const unknown = (): AssistantProblem[] => [
    ...unreadProblems(readings.get()),
    ...unreadableProblems(usage.state.get()),
  ];

  return {
    state: {
      runs: runs.state,
      agents: views,
      failingJobs: jobs.failing,
      components: components.state,
      readings,
      check: check.state,
      stalled: stalled.state,
      usage: usage.state,
    },
    commands: assistantCommands(deps, {
      stalled,
      usage,
      runs,
      record,
      agents,
      jobs,
      check,
      components,
      readers,
    }),
    problems: () => [...known(), ...(deps.isGatewayServing() ? unknown() : [])],
    stop: disposeAll(
      unwatch,
      ...[usage, runs, agents, jobs.reader, ...components.readers, record].map((part) => part.stop),
    ),
    reviewCheck: check.review,
    checkIfFailing: check.runIfFailing,
  };
}
