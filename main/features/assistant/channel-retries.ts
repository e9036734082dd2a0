// Notices that a run from a chat channel is being retried. Of such a run the gateway tells only each start and its end.
import { tailLog } from '../../openclaw/api/gateway.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Outcome } from './outcomes.ts';
import { PERSISTENT_TRY, stillRetrying } from './run-events.ts';

const RETRY = /retry (\d+)\/\d+ for ([^/\s]+)\/\S+ reason=(\w+)/;
const MOST_RUNS = 100;

export interface ChannelRetries {
  started(run: string, agent: string): void;
  /** It has ended. */
  forget(run: string): void;
}

export function watchChannelRetries(link: Link, tell: (outcome: Outcome) => void): ChannelRetries {
  const starts = new Map<string, number>();

  /** A run also starts again for a fallback or after a compaction. The log tells which it is, and why. */
  async function lookInto(run: string, agent: string): Promise<void> {
    const lines = await tailLog(link, 200);
    const [, retries, provider, reason] = RETRY.exec(lines.findLast((line) => RETRY.test(line)) ?? '') ?? [];
    const error = stillRetrying(Number(retries) + 1, reason);
    if (error && starts.has(run)) tell({ run, agent, provider, at: 0, error });
  }

  return {
    started(run, agent) {
      if (starts.size >= MOST_RUNS) starts.clear();
      const count = (starts.get(run) ?? 0) + 1;
      starts.set(run, count);
      // Without it, the failure is still told when the run ends.
      if (count >= PERSISTENT_TRY) lookInto(run, agent).catch(() => {});
    },
    forget: (run) => void starts.delete(run),
  };
}
