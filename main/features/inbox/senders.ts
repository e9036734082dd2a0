// Where new senders are listed: by the gateway, or in an older one's files, on this computer or another.
import { t } from '../../../common/i18n.ts';
import type { Dispose } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { watchFolder, type FolderWatcher } from '../../base/watch-folder.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import { credentialsFolder } from '../../openclaw/config/variables.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Database } from '../../openclaw/database/database.ts';
import type { Given } from '../given.ts';
import { localConversations, remoteConversations } from './conversations.ts';
import { sendersFromFiles } from './dm-files.ts';
import { listSenders } from './dm.ts';

/** The gateway has no event for a new sender. */
export interface Senders {
  list(): Promise<Request[]>;
  /** For a gateway without `channels.pairing.*`. */
  fallback(): Promise<Request[]>;
  /** Calls `changed` when there may be a new one. */
  watch(changed: () => void): Dispose;
  /** While it is not, they have to be asked for often. */
  isWatched(): boolean;
}

/** The gateway applies a change in its own time, and what a request means depends on it. */
const AFTER_CONFIG_MS = 20_000;

export function localSenders(given: Given, database: Database, editor: ConfigEditor): Senders {
  const { env, profile, config, openclaw, profileHome, gateway } = given;
  const { link } = gateway;
  const folder = (): string => credentialsFolder(env, profile, config.value());
  const approved = (): string[] | undefined => database.knownSenders()?.map(({ entry }) => entry);
  const conversations = localConversations(link, config, editor, approved);
  const fromFiles = sendersFromFiles({ profile, config, openclaw, editor, folder, scratch: profileHome });
  let changed = (): void => {};
  let files: FolderWatcher | undefined;
  let settledAt = 0;

  return {
    list: () => listSenders(link, editor, conversations),
    fallback() {
      files ??= watchFolder(folder(), () => changed());
      files.renew();
      return fromFiles();
    },
    watch(listener) {
      changed = listener;
      const disposers = [
        database.onChange(['requests'], changed),
        // Who is approved already decides what a request offers.
        database.onRead(changed),
        database.isLive.watch(changed),
        config.watch(() => {
          settledAt = performance.now() + AFTER_CONFIG_MS;
          changed();
        }),
        () => files?.close(),
      ];
      return () => disposers.forEach((dispose) => dispose());
    },
    isWatched: () =>
      performance.now() > settledAt &&
      (link.has('channels.pairing.list') ? database.isLive.get() : (files?.works() ?? true)),
  };
}

export function remoteSenders(link: Link): Senders {
  // The config that it writes is on its own computer.
  const editor: Pick<ConfigEditor, 'during'> = { during: (_paths, task) => task() };
  const conversations = remoteConversations(link);
  return {
    list: () => listSenders(link, editor, conversations),
    async fallback() {
      throw new Error(
        t(
          'This older OpenClaw keeps new senders in files on its own computer. Answer them there, or update it.',
        ),
      );
    },
    watch: () => () => {},
    isWatched: () => false,
  };
}
