// OpenClaw's state database on this computer: which tables change, what they say of access, and removing a sender.
import { watchPart, type Dispose, type Watched } from '../../../common/observable.ts';
import type { Turn } from '../../../common/turn.ts';
import { isFile, statOf } from '../../base/files.ts';
import { createResource } from '../../runtime/resource.ts';
import type { OpenClaw } from '../command.ts';
import type { LiveConfig } from '../config/live.ts';
import { databaseIn, type Profile } from '../config/profile.ts';
import { askHelper, inWords } from './ask.ts';
import { followCommits } from './commits.ts';
import { TABLES } from './contract.ts';
import type { Answer, Contents, Fault, Question, SenderRow, Table } from './contract.ts';
import { isInPostgres } from './engine.ts';
import { followLog } from './log.ts';

export interface Database {
  /** While it is not, a change may go unheard, and whoever depends on one has to ask often. */
  isLive: Watched<boolean>;
  /** Whether a change to that table would be heard now. */
  hears(table: Table): boolean;
  /** Whether it holds the state and any program has it open, as a running gateway has its own. */
  isInUse(): boolean;
  /** Called when one of those tables has changed, or may have. */
  onChange(tables: Table[], listener: () => void): Dispose;
  /** Nothing while there is no database, or the state is in a server. It starts a program only if a table has changed, or `afresh`. */
  read(afresh?: boolean): Promise<Contents | undefined>;
  /** Called each time it has been read anew. */
  onRead(listener: () => void): Dispose;
  /** The senders as they were last read, without waiting. */
  knownSenders(): SenderRow[] | undefined;
  removeSender(turn: Turn, row: SenderRow): Promise<void>;
  stop(): void;
}

const EVERY_TABLE = Object.keys(TABLES) as Table[];
/** A changed table may have new pages, so the database is read again. A notification goes first. */
const REREAD_MS = 150;
/** Nothing tells that a lock was released. */
const [FIRST_RETRY_MS, LAST_RETRY_MS] = [1000, 30_000];
/** These stay until the file changes. */
const LASTING: Fault['kind'][] = ['damaged', 'layout'];

const touches = (committed: Set<number> | 'any', pages: number[]): boolean =>
  committed === 'any' || pages.some((page) => committed.has(page));

export function watchDatabase(
  profile: Profile,
  config: LiveConfig,
  openclaw: OpenClaw,
  bundles: string,
): Database {
  const file = databaseIn(profile.stateDir);
  const log = followLog(file);
  const listeners = new Set<{ tables: Table[]; listener(): void }>();
  /** Each table's pages, with a digest of what they held. Without it, any commit may have changed any table. */
  let tables: Map<Table, { pages: number[]; digest: string }> | undefined;
  let layout: string | undefined;
  let answer: Answer | undefined;
  let isStale = true;
  /** What was committed while the helper ran, which it may or may not have seen. */
  let meanwhile: Set<number> | 'any' | undefined;
  let latest: Promise<void> | undefined;
  const holdsState = (): boolean => !isInPostgres(config.value());

  function announce(changed: Table[]): void {
    for (const { tables: wanted, listener } of listeners)
      if (wanted.some((table) => changed.includes(table))) listener();
  }

  function outdate(changed: Table[]): void {
    if (!changed.length) return;
    contents.hint(REREAD_MS);
    isStale = true;
    announce(changed);
  }

  function hasChanged(table: Table, committed: Set<number> | 'any'): boolean {
    const known = tables?.get(table);
    if (!known) return true;
    if (!touches(committed, known.pages)) return false;
    const before = known.digest;
    known.digest = log.digest(known.pages);
    return known.digest !== before;
  }

  const commits = followCommits(file, log, (committed) => {
    if (meanwhile)
      meanwhile = meanwhile === 'any' || committed === 'any' ? 'any' : new Set([...meanwhile, ...committed]);
    const changed = EVERY_TABLE.filter((table) => hasChanged(table, committed));
    const isOtherLayout = touches(committed, [1]) && log.layout() !== layout;
    // A helper that fails is not started again for every commit.
    const isFailing = !tables && answer?.fault;
    if (isFailing && committed !== 'any' && !isOtherLayout) announce(changed);
    else outdate(isOtherLayout ? EVERY_TABLE : changed);
  });

  const ask = (question: Question): Promise<Answer> => askHelper(openclaw, bundles, question);

  async function readNow(): Promise<void> {
    const hadFailed = answer?.fault;
    isStale = false;
    layout = log.layout();
    meanwhile = new Set();
    answer = holdsState() && statOf(file) ? await ask({ file }) : undefined;
    commits.look();
    const committed = meanwhile as Set<number> | 'any';
    const pages = answer?.pages;
    meanwhile = undefined;
    tables =
      pages &&
      new Map(EVERY_TABLE.map((table) => [table, { pages: pages[table], digest: log.digest(pages[table]) }]));
    if (hadFailed && answer?.contents) announce(EVERY_TABLE);
    if (pages) outdate(EVERY_TABLE.filter((table) => touches(committed, pages[table])));
  }

  function known(): Contents | undefined {
    if (answer?.fault) throw new Error(inWords(answer.fault, file));
    return answer?.contents;
  }
  const contents = createResource({
    read: () => (latest = readNow()).then(known),
    retryMs: (failures) =>
      answer?.fault && LASTING.includes(answer.fault.kind)
        ? undefined
        : Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LAST_RETRY_MS),
  });
  const unwatch = watchPart(config, holdsState, () => outdate(EVERY_TABLE));

  return {
    isLive: commits.isLive,
    // One that has no pages is not there under that name.
    hears: (table) => holdsState() && commits.isLive.get() && tables?.get(table)?.pages.length !== 0,
    isInUse: () => holdsState() && isFile(`${file}-wal`),
    onChange(wanted, listener) {
      const entry = { tables: wanted, listener };
      listeners.add(entry);
      return () => listeners.delete(entry);
    },
    async read(afresh) {
      commits.look();
      await (isStale || afresh ? contents.refresh() : latest);
      return known();
    },
    onRead: contents.onRead,
    knownSenders: () => answer?.contents?.senders,
    async removeSender(turn, remove) {
      turn.require();
      const { fault } = await ask({ file, remove });
      if (fault) throw new Error(inWords(fault, file));
    },
    stop: () => [unwatch, commits.stop, contents.stop].forEach((dispose) => dispose()),
  };
}
