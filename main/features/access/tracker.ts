// Holds what each source lists against the record: what is new, what a click accounts for, and what has gone.
import { isDeepStrictEqual } from 'node:util';
import type { Clicks } from './clicks.ts';
import { digestOf, idOf, type Grant } from './grant.ts';
import type { AccessRecord, Entry, OpenClaim, Removal } from './record.ts';

export interface TrackedGrant {
  grant: Grant;
  entry: Entry;
}

export interface GrantTracker {
  /** The grants of the sources that have been read since launch. */
  all(): TrackedGrant[];
  find(id: string): TrackedGrant | undefined;
  /** Without grants, the source does not apply for now: it lists nothing, and its record stays. */
  reconcile(source: string, grants: Grant[] | undefined): void;
  keep(ids: string[]): void;
  /** Writing a list of the config accepts all of it as far as drift goes, so those who are new in it are announced here. */
  takeOverList(path: string, except?: string): void;
  /** Another release words the same job in other fields. Each is taken as it is at its source's next reading. */
  expectRewordedJobs(): void;
}

const MOST_REMOVALS = 200;

export const isNew = ({ entry }: TrackedGrant): boolean => entry.announcer !== undefined;
export const markOf = ({ grant }: TrackedGrant): string => digestOf(grant.powers?.toSorted());

/** Two rows with one id are one grant, which allows what either does. */
function together(a: Grant, b: Grant): Grant {
  if (a.isUnknown === b.isUnknown && isDeepStrictEqual(a.powers, b.powers)) return b;
  const powers = [a, b].flatMap((one) => (one.isUnknown ? 'unknown' : (one.powers ?? [])));
  return {
    ...(b.isUnknown ? a : b),
    detail: `${a.detail} ${b.detail}`,
    powers: [...new Set(powers)],
    revision: undefined,
    isUnknown: a.isUnknown || b.isUnknown,
    routine: a.routine && b.routine,
    unasked: a.unasked || b.unasked,
  };
}

/** `isOwnConfig` tells whether it was Clawtray that wrote the config as it is now. */
export function createGrantTracker(
  record: AccessRecord,
  clicks: Clicks,
  isOwnConfig: () => boolean,
): GrantTracker {
  const entries = new Map(record.get().entries.map((entry) => [entry.id, entry]));
  const listed = new Map<string, Map<string, Grant>>();
  const reworded = new Set<string>();

  const takerOf = (id: string, grant: Grant | undefined): Removal['origin'] =>
    clicks.takerOf([id, ...(grant?.goesWith ?? [])]);

  function judge(source: string, id: string, grant: Grant, isFirst: boolean, spent: OpenClaim[]): Entry {
    const { kind, title, group, powers = [], config, revision } = grant;
    const before = entries.get(id);
    // What the person agreed to stands, and what was new stays so, while it cannot be read, unless
    // what can be read of it shows a change.
    const basis = before?.basis ?? revision;
    if (grant.isUnknown && before && (revision ? revision === basis : !powers.length))
      return { ...before, basis };
    const accepted = before?.accepted?.filter((power) => powers.includes(power)) ?? null;
    const gained = powers.filter((power) => !accepted?.includes(power));
    const since = before?.since ?? Math.min(grant.seenBy ?? Infinity, Date.now());
    const common = { id, source, kind, title, group, basis: config?.basis ?? revision };
    const settled = { ...common, since, request: before?.request, asked: before?.asked, accepted: powers };
    const isBack = Boolean(before?.announcer && accepted && !gained.length);
    if (kind === 'policy' && !gained.length && (isBack || powers.length < (before?.accepted?.length ?? 0)))
      return { ...settled, since: Date.now(), provenance: takerOf(id, grant) ?? 'tightened' };
    const isSame = revision !== undefined && revision === before?.basis && !before.announcer;
    const isReworded = reworded.delete(id) || isSame;
    if (before && accepted && (!gained.length || isReworded))
      return { ...settled, provenance: before.provenance, ...(isBack && before.earlier) };
    const claims = clicks.claimsFor(grant, gained, spent);
    const [claim] = claims;
    if (isFirst && !claim) return { ...settled, provenance: 'found' };

    const widened = { ...settled, since: before && !before.announcer ? Date.now() : since };
    if (claim) {
      spent.push(...claims);
      return { ...widened, provenance: claim.origin, request: claim.request, asked: claim.asked };
    }
    const isOfConfig =
      config &&
      before?.announcer !== 'access' &&
      (!before || before.basis === config.basis) &&
      !isLost(source);
    const provenance = isOfConfig ? 'config' : 'outside';
    if (grant.routine || (isOfConfig && !config.unreviewed)) return { ...widened, provenance };
    const earlier = before && !before.announcer ? { since, provenance: before.provenance } : before?.earlier;
    return { ...widened, provenance, accepted, earlier, announcer: isOfConfig ? 'drift' : 'access' };
  }

  const hasBeenRead = (source: string): boolean => record.get().sources.includes(source);
  const isLost = (source: string): boolean => !hasBeenRead(source) && record.get().wasLost === true;

  const removalOf = (
    { id, source, kind, title, group, since, provenance }: Entry,
    grant: Grant | undefined,
  ): Removal => ({
    kind,
    title,
    group,
    since,
    provenance,
    at: Date.now(),
    origin: takerOf(id, grant),
    // One that went while Clawtray was not running may have gone with an earlier version.
    isOwnEdit: (grant && source === 'config' && isOwnConfig()) || undefined,
  });

  function reconcile(source: string, grants: Grant[] | undefined): void {
    const previous = listed.get(source);
    if (!grants) return void listed.delete(source);
    const byId = new Map<string, Grant>();
    for (const grant of grants) {
      const id = idOf(grant);
      byId.set(id, byId.has(id) ? together(byId.get(id)!, grant) : grant);
    }
    const isFirst = !hasBeenRead(source) && !isLost(source);
    const spent: OpenClaim[] = [];
    let hasChanged = !hasBeenRead(source);
    for (const [id, grant] of byId) {
      const entry = withoutBlanks(judge(source, id, grant, isFirst, spent));
      hasChanged ||= !isDeepStrictEqual(entry, entries.get(id));
      entries.set(id, entry);
    }
    const gone = [...entries.values()].filter((entry) => entry.source === source && !byId.has(entry.id));
    for (const { id } of gone) entries.delete(id);
    listed.set(source, byId);
    clicks.spend(spent);
    if (!hasChanged && !gone.length) return;
    // A reminder goes when it has been given.
    const notable = gone
      .filter(({ id }) => takerOf(id, previous?.get(id)) || !previous?.get(id)?.routine)
      .map((entry) => removalOf(entry, previous?.get(entry.id)));
    record.patch({
      sources: [...new Set([...record.get().sources, source])],
      entries: [...entries.values()],
      removals: [...notable, ...record.get().removals].slice(0, MOST_REMOVALS),
    });
  }

  function find(id: string): TrackedGrant | undefined {
    const entry = entries.get(id);
    const grant = entry && listed.get(entry.source)?.get(id);
    return grant && { grant, entry };
  }

  function amend(ids: string[], change: (held: TrackedGrant) => Partial<Entry>): void {
    for (const held of ids.flatMap((id) => find(id) ?? []).filter(isNew))
      entries.set(held.entry.id, withoutBlanks({ ...held.entry, ...change(held) }));
    record.patch({ entries: [...entries.values()] });
  }

  const all = (): TrackedGrant[] =>
    [...listed.values()].flatMap((grants) => [...grants.keys()].flatMap((id) => find(id) ?? []));

  return {
    all,
    find,
    reconcile,
    keep: (ids) =>
      amend(ids, ({ grant }) => ({ accepted: grant.powers ?? [], announcer: undefined, earlier: undefined })),
    takeOverList(path, except) {
      const ids = all().flatMap(({ grant, entry }) => (grant.config?.path === path ? entry.id : []));
      amend(
        ids.filter((id) => id !== except),
        () => ({ announcer: 'access' }),
      );
    },
    expectRewordedJobs() {
      for (const { id, kind, announcer } of entries.values())
        if (kind === 'job' && !announcer) reworded.add(id);
    },
  };
}

/** As it would be after a trip through the file. */
const withoutBlanks = (entry: Entry): Entry =>
  Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined)) as Entry;
