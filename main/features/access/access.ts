// The list of everything that has access, kept up to date, and the ways to keep or revoke a grant.
import { SUBJECTS } from '../../../common/claims.ts';
import type { Origin } from '../../../common/commands.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import { isRead, type Reading } from '../../../common/reading.ts';
import { nameOf } from '../../../common/text.ts';
import type { Turn } from '../../../common/turn.ts';
import type { AccessRow } from '../../../common/wording/access.ts';
import type { Standing } from '../../../common/wording/upgrade.ts';
import { createAskFirst } from './ask-first.ts';
import { trackClicks, type Clicks } from './clicks.ts';
import { firstOwner } from './config-grants.ts';
import { localConfig, remoteConfig } from './config-source.ts';
import { conversationsOf } from './conversations.ts';
import { digestOf } from './grant.ts';
import { followHints } from './hints.ts';
import type { AccessDeps } from './index.ts';
import { sortNews, type News } from './news.ts';
import { plainWith } from './plain.ts';
import { openRecord, type Removal } from './record.ts';
import { isInForce, rowOf, rowsOf } from './rows.ts';
import { sourcesOf, type Source, type SourceName } from './sources.ts';
import { grantStoresOf } from './stores.ts';
import { createGrantTracker, isNew, markOf, type TrackedGrant } from './tracker.ts';
import { inDashboard } from './unknown.ts';

/** The rows are not in the snapshot, since there may be thousands. */
export interface AccessState {
  /** Changes whenever the rows may have. */
  revision: number;
  newCount: number;
  /** The names of the paired devices. */
  devices: string[];
  gaps: Gap[];
  /** Whether Ask me first can be undone. */
  canUndo: boolean;
}

/** Why a source's list is missing or out of date. `isAsked` is for one that the gateway gives. */
export type Gap = Reading & { isAsked: boolean };

export interface Revoked {
  title: string;
  /** What the person should know besides. */
  notes: string[];
}

export interface Access {
  state: Watched<AccessState>;
  clicks: Clicks;
  news(): News[];
  rows(): AccessRow[];
  removals(): Removal[];
  /** Reads every source now. */
  refresh(): Promise<void>;
  /** With no grants, every new one. Gives those that were new. */
  keep(grants?: { id: string; mark?: string }[]): AccessRow[];
  revoke(turn: Turn, id: string, origin: Origin): Promise<Revoked>;
  /** For an approved sender, while nobody is owner. */
  makeOwner(turn: Turn, id: string, origin: Origin): Promise<void>;
  askFirst(): Promise<void>;
  undoAskFirst(origin: Origin): Promise<void>;
  /** Every grant on record, read now where that can be done. `isWhole` is false if a source cannot be read. */
  standing(): Promise<{ grants: Standing[]; isWhole: boolean }>;
  /** Before another release of OpenClaw is read. */
  expectRewordedJobs(): void;
  /** Whether it is the config that gives that grant. */
  isInConfig(id: string): boolean;
  stop(): void;
}

/** The longer lists are left out: the gateway has events for them. */
const GRANTED_BY_CLICKS: SourceName[] = [
  'senders',
  'senders-elsewhere',
  'wechat',
  'config',
  'approvals',
  'standing',
  'devices',
  'nodes',
];

const gapOf = ({ grants, isAsked }: Source): Gap | undefined =>
  isRead(grants.reading.get()) ? undefined : { ...grants.reading.get(), isAsked: isAsked() };

export function createAccess(deps: AccessDeps): Access {
  const { gateway, database, redactor, alerts, profileHome, lock } = deps;
  const { link } = gateway;
  const record = openRecord(profileHome, 'target' in gateway ? gateway.target.key : undefined, alerts.warn);
  const clicks = trackClicks(record, () => hint(GRANTED_BY_CLICKS));
  const tracker = createGrantTracker(record, clicks);
  const askFirst = createAskFirst(link, record);
  const where = grantStoresOf(deps, record);
  const settings = database ? localConfig(deps) : remoteConfig(deps);
  const state = observable<AccessState>({ revision: 0, newCount: 0, devices: [], gaps: [], canUndo: false });
  const sorted = sortNews();
  const digests = new Map<string, string>();
  let news: News[] = [];
  let published = { record: record.get(), digests: '' };

  function publish(): void {
    const now = { record: record.get(), digests: [...digests.values()].join() };
    const hasChanged = now.digests !== published.digests || now.record.entries !== published.record.entries;
    published = now;
    if (hasChanged) {
      const all = tracker.all();
      const fresh = all.filter(isNew);
      const devices = all.flatMap(({ grant }) => (grant.kind === 'device' ? grant.title : []));
      news = sorted(fresh.filter(({ entry }) => entry.announcer === 'access'));
      state.patch({ revision: state.get().revision + 1, newCount: fresh.length, devices });
    }
    const gaps = readers.flatMap((reader) => gapOf(reader) ?? []);
    state.patch({
      gaps: gaps.map((gap) => ({ ...gap, message: redactor.safeLine(gap.message, 400) })),
      canUndo: now.record.tightened.length > 0,
    });
  }

  const conversations = conversationsOf(link, plainWith(redactor.redact), () => unaskedAgents().length > 0);
  const parts = { where, settings, clicks, askFirst, conversations };
  const readers = Object.entries(sourcesOf(deps, parts)).map(([name, source]) => ({ name, ...source }));
  for (const { name, grants: resource } of readers)
    resource.onRead(() => {
      const reading = resource.reading.get();
      // During an update it is on its way from one release's store to another's.
      if (isRead(reading) && !lock.frozen.get()) {
        const grants = reading.state === 'fresh' ? resource.current() : undefined;
        tracker.reconcile(name, grants);
        digests.set(name, digestOf(grants?.map(({ key, title, detail }) => [key, title, detail].join())));
      }
      if (name === 'wechat') hints.followFiles();
      publish();
    });
  const among = (names?: string[]): typeof readers =>
    readers.filter(({ name }) => !names || names.includes(name));
  const hint = (names?: string[]): void => among(names).forEach(({ grants }) => grants.hint());
  const refresh = async (names?: string[]): Promise<void> =>
    void (await Promise.all(among(names).map(({ grants }) => grants.refresh())));
  const hints = followHints(deps, parts, hint);
  const stop = disposeAll(
    link.state.watch(() => void refresh()),
    lock.frozen.watch((frozen) => frozen ?? readAll()),
    ...readers.map(({ grants }) => grants.reading.watch(({ state: now }) => now === 'failed' && publish())),
    hints.stop,
    ...readers.map(({ grants }) => grants.stop),
    record.stop,
  );
  publish();

  function grantWithId(id: string): TrackedGrant {
    const held = tracker.find(id);
    if (held) return held;
    const [gap] = state.get().gaps.filter(({ message }) => message);
    const missing = t('Nothing that has access has the id “{id}”. See “clawtray access”.', {
      id: nameOf(id),
    });
    throw new Error([missing, gap?.message].filter(Boolean).join('\n'));
  }

  /** Reads a source afresh, and fails if that does. */
  async function readBack(source: string): Promise<void> {
    await refresh([source]);
    const gap = gapOf(among([source])[0]!);
    if (gap) throw new Error(t('It could not be confirmed. {cause}', { cause: gap.message }));
  }

  async function revoke(turn: Turn, id: string, origin: Origin): Promise<Revoked> {
    const held = grantWithId(id);
    const { grant, entry } = held;
    const { revoke: revocation, config, person } = grant;
    if (typeof revocation === 'string' || !isInForce(held))
      throw new Error(t('It cannot be revoked from here. {how}', { how: rowOf(held).howToRevoke! }));
    // Writing a list accepts all of it as far as drift goes, so others who are new in it must stay new.
    const beside = tracker.all().filter((other) => config?.path && other.grant.config?.path === config.path);
    tracker.takeOver(beside.map((other) => other.entry.id).filter((other) => other !== id));
    const note = await tracker.revoking(id, origin, async () => {
      const agreed = isNew(held) && entry.accepted;
      const said = await revocation(turn, agreed ? (power) => agreed.includes(power) : undefined);
      await readBack(entry.source);
      // Its source lists nothing at all now, and so its record has stayed.
      if (!tracker.find(id) && record.get().entries.some((other) => other.id === id))
        throw new Error(t('It could not be confirmed. {cause}', { cause: inDashboard() }));
      return said;
    });
    const after = tracker.find(id);
    if (after && isInForce(after))
      throw new Error(t('{title} is still there after it was revoked. Try again.', { title: grant.title }));
    if (entry.source === 'devices' || entry.source === 'nodes') await refresh(['devices', 'nodes']);
    const others = tracker.all().filter((other) => person && other.grant.person === person);
    const notes = others.map((other) =>
      t('They still have access: {detail}', { detail: other.grant.detail }),
    );
    return { title: grant.title, notes: note ? [note, ...notes] : notes };
  }

  const unaskedAgents = (): string[] =>
    tracker.all().flatMap(({ grant }) => (grant.unasked ? grant.key : []));

  async function readAll(): Promise<void> {
    await database?.read(true).catch(() => {});
    await refresh();
  }

  return {
    state,
    clicks,
    async standing() {
      await readAll();
      const grants = record.get().entries.flatMap(({ id, kind, title, accepted }) => {
        const { routine, powers = accepted ?? [] } = tracker.find(id)?.grant ?? {};
        return routine ? [] : { id, kind, title, powers: powers.map(digestOf) };
      });
      return { grants, isWhole: !state.get().gaps.length };
    },
    expectRewordedJobs: tracker.expectRewordedJobs,
    isInConfig: (id) => tracker.find(id)?.entry.source === 'config',
    async makeOwner(turn, id, origin) {
      const { asOwner } = grantWithId(id).grant;
      const { change } = settings;
      if (!asOwner || !change) throw new Error(t('Only an approved sender can be made owner.'));
      await clicks.during([{ subject: SUBJECTS.owner(asOwner) }], { origin }, () =>
        change(turn, (config) => firstOwner(config, asOwner)),
      );
      await readBack('config');
    },
    news: () => news,
    rows: () => rowsOf(tracker.all()),
    removals: () => record.get().removals,
    refresh: readAll,
    keep(grants) {
      const chosen = grants?.map(({ id }) => grantWithId(id)) ?? tracker.all();
      if (grants?.some(({ mark }, index) => mark !== undefined && mark !== markOf(chosen[index]!)))
        throw new Error(
          t('It has changed again since you saw it, so nothing was kept. Look at it once more.'),
        );
      const fresh = chosen.filter(isNew);
      tracker.keep(fresh.map(({ entry }) => entry.id));
      publish();
      return fresh.map(rowOf);
    },
    revoke: (turn, id, origin) => revoke(turn, id, origin).finally(publish),
    async askFirst() {
      await readBack('approvals');
      await askFirst.tighten(await settings.value(), unaskedAgents());
      await readBack('approvals');
      const uncertain = tracker.all().find(({ grant }) => grant.isUncertain)?.grant;
      if (uncertain)
        throw new Error(
          `${t('The command policy was tightened as far as Clawtray knows it.')} ${uncertain.detail}`,
        );
      if (unaskedAgents().length) throw new Error(t('Commands still run without asking. Try again.'));
    },
    async undoAskFirst(origin) {
      await clicks.during([{ subject: SUBJECTS.policy }], { origin }, askFirst.undo).finally(publish);
      await readBack('approvals');
    },
    stop,
  };
}
