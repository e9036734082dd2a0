// Watches the assistant itself: runs that stopped on a provider error, providers' logins and quotas, and spend.
import type { Feature } from '../feature.ts';
import type { Given } from '../given.ts';
import { assistantCommands, type AssistantCommands } from './commands.ts';
import { assistantProblems, unreadableProblems } from './problems.ts';
import { watchStalledRuns, type StalledRun } from './stalled-runs.ts';
import { watchUsage, type UsageState } from './usage.ts';

export interface AssistantState {
  stalled: StalledRun[];
  usage: UsageState;
}

export function assistantFeature(given: Given): Feature<AssistantState, AssistantCommands> {
  const { gateway, openclaw, settings } = given;
  const stalled = watchStalledRuns(given, gateway.link, openclaw);
  const usage = watchUsage(given, gateway.link);
  return {
    state: { stalled: stalled.state, usage: usage.state },
    commands: assistantCommands(stalled, usage),
    problems: () => [
      ...assistantProblems(stalled.state.get(), usage.state.get(), settings.get().dailyLimit),
      ...(given.isGatewayServing() ? unreadableProblems(usage.state.get()) : []),
    ],
    stop: usage.stop,
  };
}
