// Where new senders are listed: by the gateway, on this computer or another.
import { disposeAll, type Dispose } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { hasOwnerOn } from '../../openclaw/config/approvers.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Database } from '../../openclaw/database/database.ts';
import { isInPostgres } from '../../openclaw/database/engine.ts';
import { localConversations, remoteConversations } from './conversations.ts';
import { listSenders } from './dm.ts';
import type { InboxDeps } from './index.ts';

/** The gateway has no event for a new sender. */
export interface Senders {
  list(): Promise<Request[]>;
  /** Calls `changed` when there may be a new one. */
  watch(changed: () => void): Dispose;
  /** While it is not, they have to be asked for often. */
  isWatched(): boolean;
}

/** The gateway applies a change in its own time, and what a request means depends on it. */
const AFTER_CONFIG_MS = 20_000;

export function localSenders(deps: InboxDeps, database: Database): Senders {
  const { config, editor, makeOwner } = deps;
  const { link } = deps.gateway;
  const owners = { hasOneOn: (channel: string) => hasOwnerOn(config.value(), channel), add: makeOwner };
  const approved = (): string[] | undefined => database.knownSenders()?.map(({ entry }) => entry);
  const conversations = localConversations(link, config, editor, approved);
  let settledAt = 0;

  return {
    // One in a container has a config of its own.
    list: () =>
      listSenders(
        link,
        database.isInUse() || isInPostgres(config.value()) ? owners : undefined,
        conversations,
      ),
    watch: (changed) =>
      disposeAll(
        database.onChange(['requests'], changed),
        // Who is approved already decides what a request offers.
        database.onRead(changed),
        database.isLive.watch(changed),
        config.watch(() => {
          settledAt = performance.now() + AFTER_CONFIG_MS;
          changed();
        }),
      ),
    isWatched: () => performance.now() > settledAt && database.hears('requests'),
  };
}

export function remoteSenders(link: Link): Senders {
  const conversations = remoteConversations(link);
  return {
    list: () => listSenders(link, undefined, conversations),
    watch: () => () => {},
    isWatched: () => false,
  };
}
