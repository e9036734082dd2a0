// Takes grants back, and reads their lists again to see that they have gone.
import type { Origin } from '../../../common/commands.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import type { AccessKind } from '../../../common/wording/access.ts';
import type { Clicks } from './clicks.ts';
import type { AccessRecord } from './record.ts';
import { isInForce, rowOf } from './rows.ts';
import type { SourceName } from './sources.ts';
import { isNew, type GrantTracker, type TrackedGrant } from './tracker.ts';
import { inDashboard } from './unknown.ts';

export interface Revoked {
  title: string;
  /** What the person should know besides. */
  notes: string[];
  /** The other grants that let the same person in. */
  remaining: string[];
}

export interface RevokeParts {
  tracker: GrantTracker;
  clicks: Clicks;
  record: AccessRecord;
  refresh(sources: string[]): Promise<void>;
  /** Reads a source afresh, and fails if that does. */
  readBack(source: string): Promise<void>;
}

/** Where else something may go with a grant of that kind. */
const ALSO_READ: Partial<Record<AccessKind, SourceName[]>> = {
  device: ['devices', 'nodes'],
  node: ['devices', 'nodes'],
  job: ['standing'],
};

async function revokeOne(
  { tracker, clicks, record, refresh, readBack }: RevokeParts,
  turn: Turn,
  held: TrackedGrant,
  origin: Origin,
): Promise<string | void> {
  const { grant, entry } = held;
  const { id } = entry;
  const { revoke, config, subjects = [] } = grant;
  if (typeof revoke === 'string' || !isInForce(held))
    throw new Error(t('It cannot be revoked from here. {how}', { how: rowOf(held).howToRevoke! }));
  if (config?.path) tracker.takeOverList(config.path, id);
  const note = await clicks.taking([id, ...subjects], { origin }, async () => {
    const agreed = isNew(held) && entry.accepted;
    const said = await revoke(turn, agreed ? (power) => agreed.includes(power) : undefined);
    await readBack(entry.source);
    await refresh(ALSO_READ[grant.kind] ?? []);
    return said;
  });
  const after = tracker.find(id);
  // Its source lists nothing at all now, and so its record has stayed.
  if (!after && record.get().entries.some((other) => other.id === id))
    throw new Error(t('Clawtray could not confirm the result. {cause}', { cause: inDashboard() }));
  if (after && isInForce(after))
    throw new Error(t('{title} still has access after being revoked. Try again.', { title: grant.title }));
  return note;
}

/** Who still has access is told only once all have gone. */
export async function revokeAll(
  parts: RevokeParts,
  turn: Turn,
  grants: TrackedGrant[],
  origin: Origin,
): Promise<Revoked> {
  const notes = new Set<string>();
  for (const { entry } of grants) {
    // It may have gone with an earlier one.
    const held = parts.tracker.find(entry.id);
    const note = held && (await revokeOne(parts, turn, held, origin));
    if (note) notes.add(note);
  }
  const people = grants.flatMap(({ grant }) => grant.person ?? []);
  const others = parts.tracker.all().filter(({ grant }) => grant.person && people.includes(grant.person));
  for (const { grant } of others) notes.add(t('They still have access: {detail}', { detail: grant.detail }));
  return { title: grants[0]!.grant.title, notes: [...notes], remaining: others.map(({ entry }) => entry.id) };
}
