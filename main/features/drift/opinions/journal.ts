// Who changed a setting, by OpenClaw's journal of its config.
import { z } from 'zod';
import type { Path } from '../../../openclaw/config/tree.ts';
import type { Link } from '../../../openclaw/connection/connection.ts';
import type { Opinion } from '../changes.ts';

const journal = z.object({
  entries: z.array(
    z.object({
      at: z.number().min(0).max(8e15),
      source: z.string().max(40),
      changedPaths: z.array(z.string()).default([]),
    }),
  ),
});
export type JournalEntry = z.output<typeof journal>['entries'][number];

/** Newest first. Empty if the gateway cannot be asked. */
export const readJournal = async (link: Link): Promise<JournalEntry[]> =>
  link.state.get().phase === 'connected' && link.has('openclaw.changes.list')
    ? link
        .request('openclaw.changes.list', { limit: 100 })
        .then(journal.parse)
        .then(
          ({ entries }) => entries,
          () => [],
        )
    : [];

/** An entry from before `since` is about an earlier value. */
export function authorOf(entries: JournalEntry[], path: Path, since: number): Opinion['by'] {
  const own = `${path.join('.')}.`;
  const touches = (changed: string): boolean => {
    const other = `${changed.replace(/\[(\d+)\]/g, '.$1')}.`;
    return own.startsWith(other) || other.startsWith(own);
  };
  const entry = entries.find(({ at, changedPaths }) => at >= since && changedPaths.some(touches));
  return entry && entry.source !== 'unknown'
    ? { source: entry.source, at: new Date(entry.at).toISOString() }
    : null;
}
