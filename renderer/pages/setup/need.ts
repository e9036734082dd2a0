// Whether Setup is offered. A person whose OpenClaw works never meets it.
import type { Snapshot } from '../../../main/app.ts';

/** There has never been one: a config that has gone missing is a change to revert. */
export const lacksConfig = ({ drift }: Snapshot): boolean => drift.state === 'missing' && !drift.count;

export const lacksModel = ({ components, runs }: Snapshot): boolean =>
  components.lacksModel && runs.answeredAt === null;

export function hasGap(state: Snapshot): boolean {
  const isAbsent = state.services[0]?.state === 'absent' || lacksConfig(state);
  return (state.gateway.remote === null && isAbsent) || lacksModel(state);
}

export const needsSetup = (state: Snapshot): boolean =>
  !state.settings.setupSeen && (state.guide.begun || hasGap(state));
