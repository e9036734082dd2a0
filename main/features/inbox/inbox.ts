// The queue of waiting requests, and the one way to decide one.
import type { Claim, Granting } from '../../../common/claims.ts';
import type { Origin } from '../../../common/commands.ts';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { firstFew } from '../../../common/lists.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { isRead, type Reading } from '../../../common/reading.ts';
import type { Redactor } from '../../../common/redact.ts';
import type { Choice, Request, RequestView } from '../../../common/request.ts';
import { createTimer } from '../../../common/tasks.ts';
import { clip, nameOf } from '../../../common/text.ts';
import { localTime } from '../../../common/time.ts';
import type { Turn } from '../../../common/turn.ts';
import { sha256 } from '../../base/files.ts';
import { moment, type Resource } from '../../runtime/resource.ts';
import { trackBursts } from './bursts.ts';
import { checkChoice, decisionOf, detailOf } from './choice.ts';
import type { DecisionHistory } from './history.ts';
import { viewOf } from './view.ts';

export interface Item extends RequestView {
  id: string;
  receivedAt: number;
  /** Shared by requests that came too fast for a notification each. */
  burst?: number;
  /** It comes from one whom the person has lately denied, and raises no notification. */
  isRepeat?: boolean;
  /** Its gateway is not connected, so it cannot be answered now. */
  isOffline?: boolean;
  deciding?: boolean;
  /** Why the last decision failed. */
  error?: string;
}

export interface InboxState {
  items: Item[];
  /** Why the list may be incomplete. */
  problems: string[];
}

/** Where a source reads from. */
export type Provenance = 'gateway' | 'file';

/** Why a source's list is missing or out of date. */
export type Gap = Reading & { from: Provenance };

export interface Inbox {
  state: Watched<InboxState>;
  gaps(): Gap[];
  /** It is stopped with the inbox. */
  addSource(source: Source, from?: Provenance): void;
  /** Reads every source now. */
  refresh(): Promise<InboxState>;
  /** The waiting request with that id. The error says what became of it, and lists the others. */
  find(id: string): Item;
  /** Resolves to the request that was decided. Its `error` is then the part of the choice that was not carried out. */
  decide(id: string, choice: Choice, origin: Origin, turn: Turn): Promise<Item>;
  /** Whether that would grant lasting access. */
  grants(id: string, choice: Choice): boolean;
  stop(): void;
}

type Source = Resource<Request[]>;

interface Entry {
  item: Item;
  request: Request;
  source: Source;
  /** The `moment` at which it was decided. It is kept, hidden, while its source still lists it. */
  decidedAt?: number;
  /** When the gateway first listed it after that. */
  lingersSince?: number;
}

/** A gateway that lists a request for longer after it agreed has not taken the answer. */
const LINGER_MS = 3000;
const MOST_REMEMBERED = 1000;
const MOST_SUGGESTED = 20;

const deadlineOf = ({ expiresAt, renewable }: RequestView): number =>
  (renewable ? null : expiresAt) ?? Infinity;

const askerOf = ({ asker }: Request): string | undefined => asker && sha256(asker).slice(0, 16);

const claimsOf = (request: Request | undefined, choice: Choice): Claim[] =>
  (choice.verdict === 'approve' && request?.claims?.(choice)) || [];

/**
 * The queue is what each source last listed. Events only prompt a new list, and a source is never
 * listed twice at once, so no order of events can lose a request or bring one back.
 */
export function createInbox(
  { record, deniedAt }: Pick<DecisionHistory, 'record' | 'deniedAt'>,
  redactor: Redactor,
  granting: Granting,
  /** Its requests are then put away. Those that it still has at its next start come back. */
  isGatewayStopped: Watched<boolean>,
): Inbox {
  const { redact, redactKnown } = redactor;
  const state = observable<InboxState>({ items: [], problems: [] });
  const entries = new Map<string, Entry>();
  const sources = new Map<Source, Provenance>();
  /** Tells an id that is no longer waiting from a mistyped one. */
  const gone = new Set<string>();

  const expired = (view: RequestView): boolean => deadlineOf(view) <= Date.now();
  const waiting = (entry: Entry): boolean => entry.decidedAt === undefined && !entry.item.deciding;
  const isOffline = ({ source }: Entry): boolean =>
    sources.get(source) === 'gateway' && source.reading.get().state === 'offline';
  const burstOf = trackBursts(waiting);
  const unwatch = isGatewayStopped.watch(publish);
  const expiry = createTimer(publish);
  const recheck = createTimer(() => {
    for (const entry of entries.values()) if (entry.lingersSince !== undefined) void entry.source.refresh();
  });

  const gaps = (): Gap[] =>
    [...sources].flatMap(([{ reading }, from]) => {
      const { state: now, message } = reading.get();
      const why =
        now === 'offline' && from === 'gateway'
          ? t('The gateway is not connected, so its requests cannot be read.')
          : redactor.safeLine(message, 400);
      // The gateway feature says which lists this gateway does not have.
      return isRead(reading.get()) ? [] : { state: now, from, message: why || t('Still reading requests…') };
    });

  function withdraw(entry: Entry): void {
    const { id, kind, title } = entry.item;
    entries.delete(id);
    if (gone.add(id).size > MOST_REMEMBERED) gone.delete(gone.values().next().value!);
    if (!waiting(entry)) return;
    // Its source reports what cannot be read when it is listed.
    const review = attempt(() => entry.request.answeredElsewhere?.());
    const outcome = !review && expired(entry.item) ? 'expired' : 'withdrawn';
    const asked = detailOf(entry.item);
    record({ at: Date.now(), kind, title, detail: asked, outcome, ...review }, entry.request.lookUpEnding);
  }

  function publish(): void {
    for (const entry of entries.values()) if (waiting(entry) && expired(entry.item)) withdraw(entry);
    const open = [...entries.values()].filter((entry) => entry.decidedAt === undefined);
    const problems = new Set(gaps().map(({ message }) => message));
    const items = open.flatMap((entry) =>
      !isOffline(entry) ? entry.item : isGatewayStopped.get() ? [] : { ...entry.item, isOffline: true },
    );
    state.set({ items, problems: [...problems] });
    const next = open
      .filter(waiting)
      .reduce((soonest, { item }) => Math.min(soonest, deadlineOf(item)), Infinity);
    if (next === Infinity) expiry.clear();
    else expiry.set(next - Date.now());
  }

  function markBurst(arrived: Entry): void {
    const burst = burstOf(arrived, arrived.item.receivedAt);
    for (const entry of burst?.joining ?? []) entry.item = { ...entry.item, burst: burst!.id };
  }

  function shown(request: Request): RequestView & Pick<Item, 'isRepeat'> {
    const view = viewOf(request, redactKnown);
    const denial = request.asker && deniedAt(askerOf(request)!);
    if (!denial) return view;
    return { ...view, isRepeat: true, facts: [...view.facts, [t('Last denied'), localTime(denial)]] };
  }

  function reconcile(source: Source, requests: Request[]): void {
    const listed = new Set<string>();
    for (const request of requests) {
      const id = `${request.kind}-${sha256(JSON.stringify(request.key)).slice(0, 12)}`;
      const known = entries.get(id);
      listed.add(id);
      if (known) Object.assign(known, { request, item: { ...known.item, ...shown(request) } });
      else if (!expired(request)) {
        const item = { ...shown(request), id, receivedAt: Date.now() };
        const entry = { request, source, item };
        entries.set(id, entry);
        if (!item.isRepeat) markBurst(entry);
        if (request.sender) granting.asked(request.sender.peer, request.sender.name);
      }
    }
    for (const [id, entry] of entries) {
      const settled = !entry.item.deciding && source.askedAt() > (entry.decidedAt ?? -1);
      if (entry.source === source && !listed.has(id) && settled) withdraw(entry);
    }
  }

  /** Brings back those that were decided before this list was asked for, and that it still has. */
  function reopen(source: Source): void {
    for (const entry of entries.values()) {
      if (entry.source !== source || source.askedAt() <= (entry.decidedAt ?? Infinity)) continue;
      if (Date.now() - (entry.lingersSince ??= Date.now()) < LINGER_MS) recheck.set(LINGER_MS);
      else {
        const error = t(
          'The gateway still lists the request after your answer. Answer it in OpenClaw’s dashboard.',
        );
        entry.item = { ...entry.item, error };
        entry.decidedAt = entry.lingersSince = undefined;
      }
    }
  }

  function whatIsWaiting(): string[] {
    const { items, problems: unread } = state.get();
    if (!items.length) return unread.length ? unread : [t('No requests waiting')];
    const lines = items.map(({ id, title, detail }) => `${id}  ${title}: ${clip(detail, 60)}`);
    return [t('These requests are waiting:'), ...firstFew(lines, MOST_SUGGESTED), ...unread];
  }

  function entryOf(id: string, suggest: boolean): Entry {
    const entry = entries.get(id);
    if (entry && entry.decidedAt === undefined && !expired(entry.item)) return entry;
    const fate =
      entry || gone.has(id)
        ? t('That request is no longer waiting. It was answered or replaced, or it expired.')
        : t('No request has the id “{id}”. Use the full id.', { id: nameOf(id) });
    throw new Error([fate, ...(suggest ? whatIsWaiting() : [])].join('\n'));
  }

  return {
    state,
    gaps,
    addSource(source, from = 'file') {
      sources.set(source, from);
      source.reading.watch(({ state: now }) => now === 'failed' && publish());
      source.onRead(() => {
        const reading = source.reading.get();
        if (isRead(reading)) reconcile(source, reading.state === 'fresh' ? source.current() : []);
        if (isRead(reading) && from === 'gateway') reopen(source);
        publish();
      });
      publish();
    },
    refresh: () => Promise.all([...sources.keys()].map(({ refresh }) => refresh())).then(state.get),
    find: (id) => entryOf(id, true).item,
    grants: (id, choice) => claimsOf(entries.get(id)?.request, choice).length > 0,
    async decide(id, choice, origin, turn) {
      const entry = entryOf(id, origin === 'cli');
      if (entry.item.deciding) throw new Error(t('That request is already being answered.'));
      checkChoice(entry.item, choice, origin);
      for (const [index, { secret }] of entry.item.questions?.entries() ?? [])
        if (secret) redactor.remember(choice.answers?.[index]?.text ?? '');
      entry.item = { ...entry.item, deciding: true, error: undefined };
      publish();
      try {
        const { request } = entry;
        const claims = claimsOf(request, choice);
        const click = { origin, request: id, asked: entry.item.quote };
        const { reviewer, shortfall, reason } =
          (await granting.during(claims, click, () => request.decide(choice, turn, click))) ?? {};
        entry.decidedAt = moment();
        record({
          ...decisionOf(entry.item, shortfall ? { ...choice, owner: false } : choice, origin, redact),
          request: claims.length ? id : undefined,
          reviewer,
          reason: shortfall ?? reason,
          asker: askerOf(request),
        });
        return { ...entry.item, error: shortfall };
      } catch (error) {
        entry.item = { ...entry.item, error: redactor.safeError(error, 400) };
        throw error;
      } finally {
        entry.item = { ...entry.item, deciding: false };
        publish();
        void entry.source.refresh();
      }
    },
    stop() {
      unwatch();
      for (const timer of [expiry, recheck]) timer.dispose();
      for (const source of sources.keys()) source.stop();
    },
  };
}
