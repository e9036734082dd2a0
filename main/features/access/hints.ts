// What makes each source worth reading again: events, tables of the database, and files.
import { join } from 'node:path';
import { WECHAT } from '../../../common/channel-catalog.ts';
import type { Dispose, Watched } from '../../../common/observable.ts';
import { isFile } from '../../base/files.ts';
import { watchFolder, type FolderWatcher } from '../../base/watch-folder.ts';
import { watchFiles } from '../../base/watch.ts';
import { get } from '../../openclaw/config/tree.ts';
import type { Table } from '../../openclaw/database/contract.ts';
import type { Given } from '../given.ts';
import type { Conversations } from './conversations.ts';
import type { SourceName } from './sources.ts';
import { weChatFiles } from './wechat.ts';
import type { Whereabouts } from './whereabouts.ts';

export interface HintParts {
  where: Whereabouts;
  conversations: Conversations;
  reviews: Watched<unknown>;
}

export interface Hints {
  /** Follows the files that the gateway has turned out to use. */
  followFiles(): void;
  stop(): void;
}

const BY_EVENT = new Map<string, SourceName[]>([
  ['device.pair.resolved', ['devices', 'nodes']],
  ['device.pair.changed', ['devices']],
  ['device.pair.setup.completed', ['devices', 'nodes']],
  ['node.pair.resolved', ['devices', 'nodes']],
  ['exec.approval.resolved', ['standing']],
  ['config.changed', ['config', 'approvals']],
  ['cron', ['jobs']],
]);
const BY_TABLE: [Table, SourceName[]][] = [
  ['senders', ['senders']],
  ['approvals', ['approvals']],
  ['grants', ['standing']],
  ['devices', ['devices', 'nodes']],
];
const SETTLE_MS = 50;

/** Without names, `hint` is for every source. */
export function followHints(
  { gateway: { link }, database, config, profile }: Given,
  { where, conversations, reviews }: HintParts,
  hint: (names?: SourceName[]) => void,
): Hints {
  const files = watchFiles(() => hint(), SETTLE_MS);
  let following = '[]';
  let credentials: { folder: string; watcher: FolderWatcher } | undefined;

  function ofWeChat(): string[] {
    const index = join(profile.stateDir, WECHAT, 'accounts.json');
    if (!isFile(index) && !get(config.value(), `plugins.entries.${WECHAT}`)) return [];
    try {
      const { accounts } = weChatFiles(profile.stateDir, where.credentials());
      return [index, ...accounts.flatMap(({ loginFile, listFile }) => [loginFile, listFile])];
    } catch {
      // Its source says why.
      return [index];
    }
  }

  function followFiles(): void {
    if (!database) return;
    const paired = ['devices', 'nodes'].map((folder) => join(profile.stateDir, folder, 'paired.json'));
    const wanted = [...ofWeChat(), ...(where.usesFiles() ? [where.approvalsFile(), ...paired] : [])];
    if (JSON.stringify(wanted) !== following) files.follow(wanted);
    following = JSON.stringify(wanted);
    const folder = where.usesFiles() ? where.credentials() : undefined;
    if (folder === credentials?.folder) return credentials?.watcher.renew();
    credentials?.watcher.close();
    credentials = folder ? { folder, watcher: watchFolder(folder, () => hint(['senders'])) } : undefined;
  }

  const disposers: Dispose[] = [
    link.onEvent((event, payload) => {
      const isMereRun = event === 'cron' && (payload as { action?: string } | null)?.action === 'started';
      if (event === 'gap') hint();
      else if (event === 'sessions.changed' && conversations.isNews(payload)) hint(['conversations']);
      else if (BY_EVENT.has(event) && !isMereRun) hint(BY_EVENT.get(event));
    }),
    config.watch(() => hint(['config', 'approvals', 'wechat'])),
    reviews.watch(() => hint(['config', 'approvals'])),
    ...BY_TABLE.flatMap(([table, names]) => database?.onChange([table], () => hint(names)) ?? []),
    files.close,
    () => credentials?.watcher.close(),
  ];
  return { followFiles, stop: () => disposers.forEach((dispose) => dispose()) };
}
