// The list of everything that has access, kept up to date, and the ways to keep or revoke a grant.
import { SUBJECTS } from '../../../common/claims.ts';
import type { Origin } from '../../../common/commands.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import { isRead, type Reading } from '../../../common/reading.ts';
import { nameOf } from '../../../common/text.ts';
import type { Turn } from '../../../common/turn.ts';
import type { AccessRow, UnansweredChat } from '../../../common/wording/access.ts';
import type { Standing } from '../../../common/wording/upgrade.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import { unansweredChats } from './approvers.ts';
import { createAskFirst } from './ask-first.ts';
import { trackClicks, type Clicks } from './clicks.ts';
import { localConfig, remoteConfig, type ConfigSource } from './config-source.ts';
import { conversationsOf } from './conversations.ts';
import { digestOf } from './grant.ts';
import type { Grant } from './grant.ts';
import { followHints } from './hints.ts';
import type { AccessDeps } from './index.ts';
import { sortNews, type News } from './news.ts';
import { createOwners, type Owners } from './owners.ts';
import { plainWith } from './plain.ts';
import { openRecord, type Removal } from './record.ts';
import { revokeAll, type Revoked } from './revoke.ts';
import { rowsOf } from './rows.ts';
import { sourcesOf, type Source, type SourceName } from './sources.ts';
import { grantStoresOf } from './stores.ts';
import { createGrantTracker, isNew, markOf, type TrackedGrant } from './tracker.ts';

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
  unanswered: UnansweredChat[];
}

/** Why a source's list is missing or out of date. `isAsked` is for one that the gateway gives. */
export type Gap = Reading & { isAsked: boolean };

export interface Access {
  state: Watched<AccessState>;
  clicks: Clicks;
  isUnapplied: ConfigSource['isUnapplied'];
  news(): News[];
  rows(): AccessRow[];
  removals(): Removal[];
  /** Reads every source now. */
  refresh(): Promise<void>;
  /** With no grants, every new one. Gives the titles of those that were new. */
  keep(grants?: { id: string; mark?: string }[]): string[];
  revoke(turn: Turn, ids: string[], origin: Origin): Promise<Revoked>;
  has(id: string): boolean;
  owners: Owners;
  makeOwner(turn: Turn, id: string, origin: Origin): Promise<string | void>;
  askFirst(origin: Origin): Promise<void>;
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

function refuseRemote(): never {
  throw new Error(
    t('The gateway is on another computer, so this cannot be done from here. Do it on that computer.'),
  );
}

export function createAccess(deps: AccessDeps): Access {
  const { gateway, database, redactor, alerts, profileHome, lock } = deps;
  const { link } = gateway;
  const record = openRecord(profileHome, 'target' in gateway ? gateway.target.key : undefined, alerts.warn);
  const plain = plainWith(redactor.redact);
  const clicks = trackClicks(record, plain, () => hint(GRANTED_BY_CLICKS));
  const tracker = createGrantTracker(record, clicks, () => Boolean(database) && deps.isOwnConfig());
  const askFirst = createAskFirst(link, record);
  const where = grantStoresOf(deps, record);
  const settings = database ? localConfig(deps) : remoteConfig(deps);
  const state = observable<AccessState>({
    revision: 0,
    newCount: 0,
    devices: [],
    gaps: [],
    canUndo: false,
    unanswered: [],
  });
  const owners = createOwners(settings.change ?? refuseRemote, clicks, tracker, () => readBack('config'));
  const sorted = sortNews();
  const digests = new Map<string, string>();
  let news: News[] = [];
  let published = { record: record.get(), digests: '', config: settings.known() };

  function publish(): void {
    const now = { record: record.get(), digests: [...digests.values()].join(), config: settings.known() };
    const hasChanged = now.digests !== published.digests || now.record.entries !== published.record.entries;
    if (hasChanged || now.config !== published.config) {
      const grants = tracker.all().map(({ grant }) => grant);
      state.patch({ unanswered: unansweredChats(grants, now.config) });
    }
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

  const inOurTime = ({ since, seenBy, ...grant }: Grant): Grant => ({
    ...grant,
    since: since && toOurTime(link, since),
    seenBy: seenBy && toOurTime(link, seenBy),
  });

  const conversations = conversationsOf(link, plain, () => unaskedAgents().length > 0);
  const parts = { where, settings, clicks, askFirst, conversations };
  const readers = Object.entries(sourcesOf(deps, parts)).map(([name, source]) => ({ name, ...source }));
  for (const { name, grants: resource } of readers)
    resource.onRead(() => {
      const reading = resource.reading.get();
      // During an update it is on its way from one release's store to another's.
      if (isRead(reading) && !lock.frozen.get()) {
        const grants = reading.state === 'fresh' ? resource.current()?.map(inOurTime) : undefined;
        tracker.reconcile(name, grants);
        digests.set(
          name,
          digestOf(grants?.map(({ key, title, detail, since }) => [key, title, detail, since].join())),
        );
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
    const missing = t(
      'No entry in the access list has the id “{id}”. Run “clawtray access” to see the ids.',
      {
        id: nameOf(id),
      },
    );
    throw new Error([missing, gap?.message].filter(Boolean).join('\n'));
  }

  /** Reads a source afresh, and fails if that does. */
  async function readBack(source: string): Promise<void> {
    await refresh([source]);
    const gap = gapOf(among([source])[0]!);
    if (gap) throw new Error(t('Clawtray could not confirm the result. {cause}', { cause: gap.message }));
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
    isUnapplied: settings.isUnapplied,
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
    owners,
    makeOwner(turn, id, origin) {
      const { asOwner } = grantWithId(id).grant;
      if (!asOwner) throw new Error(t('Only a single sender, listed by id, can be made a command owner.'));
      return owners.add(turn, asOwner, { origin });
    },
    news: () => news,
    rows: () => rowsOf(tracker.all(), Boolean(settings.change)),
    removals: () => record.get().removals,
    refresh: readAll,
    keep(grants) {
      const chosen = grants?.map(({ id }) => grantWithId(id)) ?? tracker.all();
      if (grants?.some(({ mark }, index) => mark !== undefined && mark !== markOf(chosen[index]!)))
        throw new Error(t('This entry changed again after you saw it, so it was not kept. Review it again.'));
      const fresh = chosen.filter(isNew);
      tracker.keep(fresh.map(({ entry }) => entry.id));
      publish();
      return fresh.map(({ grant }) => grant.title);
    },
    has: (id) => tracker.find(id) !== undefined,
    revoke: async (turn, ids, origin) =>
      revokeAll({ tracker, clicks, record, refresh, readBack }, turn, ids.map(grantWithId), origin).finally(
        publish,
      ),
    async askFirst(origin) {
      await readBack('approvals');
      await clicks.taking([SUBJECTS.policy], { origin }, async () => {
        await askFirst.tighten(await settings.value(), unaskedAgents());
        await readBack('approvals');
      });
      const uncertain = tracker.all().find(({ grant }) => grant.isUncertain)?.grant;
      if (uncertain)
        throw new Error(
          `${t('Clawtray tightened the parts of the command policy that it understands.')} ${uncertain.detail}`,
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
