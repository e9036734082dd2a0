// Where new senders are listed: by the gateway, on this computer or another.
import { disposeAll, type Dispose } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Database } from '../../openclaw/database/database.ts';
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

export function localSenders({ config, editor, gateway: { link } }: InboxDeps, database: Database): Senders {
  const approved = (): string[] | undefined => database.knownSenders()?.map(({ entry }) => entry);
  const conversations = localConversations(link, config, editor, approved);
  let settledAt = 0;

  return {
    list: () => listSenders(link, editor, conversations),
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
  // The config that it writes is on its own computer.
  const editor: Pick<ConfigEditor, 'during'> = { during: (_turn, _paths, task) => task() };
  const conversations = remoteConversations(link);
  return {
    list: () => listSenders(link, editor, conversations),
    watch: () => () => {},
    isWatched: () => false,
  };
}
