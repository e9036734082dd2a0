// Reads the ends of the transcripts that have more of a run than its events told.
import { readTranscript, type Entry } from '../../../openclaw/api/transcript.ts';
import { isConnected, type Link } from '../../../openclaw/connection/connection.ts';
import type { Facts } from './facts.ts';

/** A transcript holds tools' whole output, so little is asked for until that proves too little. */
const LENGTHS = [12, 100, 1000];
const AT_ONCE = 15;
/** Of older runs, only those that went wrong are worth the gateway's work. */
const DETAIL_MS = 24 * 3600_000;
const PROMPT_MS = 10 * 60_000;

function promptOf(facts: Facts, entries: Entry[]): Facts['prompt'] {
  const first = entries.findIndex(({ runId }) => runId === facts.id);
  const before =
    first >= 0 ? entries.slice(0, first) : entries.filter(({ at }) => at <= (facts.endedAt ?? Infinity));
  const last = before.at(-1);
  return last?.kind === 'prompt' && (first >= 0 || last.at > facts.at - PROMPT_MS) ? last : undefined;
}

async function readFor(link: Link, runs: Facts[]): Promise<void> {
  const { key, agent: agentId } = runs[0]!;
  const has = (entries: Entry[], facts: Facts): boolean =>
    entries[0] !== undefined &&
    ((entries[0].at < facts.at && entries[0].runId !== facts.id) ||
      (facts.prompt !== undefined &&
        entries.some(({ seq, kind }) => kind === 'result' && facts.entries.has(seq))));
  for (const length of LENGTHS) {
    const { entries, isWhole } = await readTranscript(link, { key, agentId }, length);
    if (!isWhole && length !== LENGTHS.at(-1) && !runs.every((facts) => has(entries, facts))) continue;
    for (const facts of runs) {
      facts.prompt ??= promptOf(facts, entries);
      for (const entry of entries) if (entry.runId === facts.id) facts.entries.set(entry.seq, entry);
    }
    return;
  }
}

/** The latest first, and only so many: the others stay stale. One that cannot be read costs only its figures. */
export async function readTranscripts(link: Link, recent: Facts[]): Promise<void> {
  const conversations = new Map<string, Facts[]>();
  for (const facts of recent.filter(({ isStale }) => isStale).toSorted((a, b) => b.at - a.at)) {
    const wentWell = facts.ledger === 'succeeded' || (facts.hasRowEnded && facts.row?.status === 'done');
    const name = `${facts.key} ${facts.agent}`;
    if (wentWell && facts.at < Date.now() - DETAIL_MS) facts.isStale = false;
    else conversations.set(name, [...(conversations.get(name) ?? []), facts]);
  }
  for (const runs of [...conversations.values()].slice(0, AT_ONCE)) {
    for (const facts of runs) facts.isStale = false;
    await readFor(link, runs).catch(() => runs.forEach((facts) => (facts.isStale ||= !isConnected(link))));
  }
}
