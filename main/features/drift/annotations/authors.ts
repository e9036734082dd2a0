// Who changed a setting, by OpenClaw's journal of its config.
import type { Path } from '../../../base/json.ts';
import { listConfigChanges, type ConfigChange } from '../../../openclaw/api/config.ts';
import type { Link } from '../../../openclaw/connection/connection.ts';
import type { Annotation } from '../changes.ts';

/** Newest first. Empty if the gateway cannot be asked. */
export const readJournal = (link: Link): Promise<ConfigChange[]> => listConfigChanges(link).catch(() => []);

/** An entry from before `since` is about an earlier value. */
export function authorOf(entries: ConfigChange[], path: Path, since: number): Annotation['by'] {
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
