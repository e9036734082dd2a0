// A service's log. That of a gateway which we did not start is asked of it, or read from its journal or its file.
import type { Owner } from '../../../common/wording/services.ts';
import { lastLines } from '../../base/run.ts';
import { MOST_LINES, tailLog } from '../../openclaw/api/log.ts';
import { safeLines } from '../../supervisor/log.ts';
import type { GatewayDeps } from './index.ts';
import { linesOnDisk, readable } from './log-file.ts';
import { unitOf } from './manager/find.ts';

/** An open log is read every second, and reading the journal starts a program. */
const JOURNAL_MS = 10_000;

export type ReadLog = (id: string, count: number, search?: string) => Promise<string[]>;

export function logReader(deps: GatewayDeps): ReadLog {
  const { services, gateway, redactor } = deps;
  let journal = { at: -Infinity, lines: [] as string[] };
  let owner: Owner | null = null;
  services.state.watch(() => (owner = services.statusOf('gateway')?.owner ?? owner));

  async function fromJournal(): Promise<string[]> {
    if (performance.now() - journal.at > JOURNAL_MS) {
      const text = await unitOf(deps, services.statusOf('gateway')?.pid ?? undefined)?.journal(MOST_LINES);
      journal = { at: performance.now(), lines: lastLines(text ?? '', MOST_LINES) };
    }
    return journal.lines;
  }

  async function ofAnothers(count: number): Promise<string[]> {
    try {
      const lines = await tailLog(gateway.link, count);
      return lines.flatMap((line) => readable(line).text.split('\n'));
    } catch (error) {
      if ('target' in gateway) throw error;
    }
    // The journal also has what went wrong before OpenClaw could open its file.
    const kept = await fromJournal();
    return kept.length ? kept : linesOnDisk(deps, count);
  }

  return async (id, count, search) => {
    const { log, status } = services.get(id);
    await log.settled();
    const isAnothers =
      id === 'gateway' && ['service', 'external'].includes(status.get().owner ?? owner ?? '');
    return isAnothers
      ? safeLines(await ofAnothers(search ? Infinity : count), redactor, count, search)
      : log.read(count, search);
  };
}
