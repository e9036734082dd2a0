// What makes each source worth reading again: events, tables of the database, and files.
import { join } from 'node:path';
import { WECHAT } from '../../../common/channel-catalog.ts';
import { attempt } from '../../../common/errors.ts';
import { disposeAll } from '../../../common/observable.ts';
import { isFile } from '../../base/files.ts';
import { get } from '../../base/json.ts';
import { watchFiles } from '../../base/watch.ts';
import { onApprovalsChanged } from '../../openclaw/api/approvals.ts';
import { onConfigChanged } from '../../openclaw/api/config.ts';
import { onDevicesChanged } from '../../openclaw/api/devices.ts';
import { onGap, type Hint } from '../../openclaw/api/gateway.ts';
import { onNodesChanged } from '../../openclaw/api/nodes.ts';
import { onPluginsChanged } from '../../openclaw/api/plugins.ts';
import type { Table } from '../../openclaw/database/contract.ts';
import type { AccessDeps } from './index.ts';
import type { SourceName, SourceParts } from './sources.ts';
import { weChatFiles } from './wechat.ts';

export interface Hints {
  /** Follows the files of WeChat's accounts. */
  followFiles(): void;
  stop(): void;
}

const OF_CONFIG: SourceName[] = ['config', 'approvals', 'jobs', 'openclaw-id', 'apps'];
const BY_EVENT: [Hint, SourceName[]][] = [
  [onGap, ['senders', 'senders-elsewhere', 'config', 'approvals']],
  [onDevicesChanged, ['nodes']],
  [onNodesChanged, ['devices']],
  [onApprovalsChanged.exec, ['standing']],
  [onConfigChanged, OF_CONFIG],
  [onPluginsChanged, ['apps']],
];
const BY_TABLE: [Table, SourceName[]][] = [
  ['senders', ['senders', 'senders-elsewhere']],
  ['approvals', ['approvals']],
  ['grants', ['standing']],
  ['devices', ['devices', 'nodes']],
];
const SETTLE_MS = 50;

/** Without names, `hint` is for every source. */
export function followHints(
  { gateway: { link }, database, config, profile, reviewed }: AccessDeps,
  { where, conversations }: SourceParts,
  hint: (names?: SourceName[]) => void,
): Hints {
  const files = watchFiles(() => hint(), SETTLE_MS);
  let following = '[]';

  function ofWeChat(): string[] {
    const index = join(profile.stateDir, WECHAT, 'accounts.json');
    if (!isFile(index) && !get(config.value(), `plugins.entries.${WECHAT}`)) return [];
    // If they cannot be read, their source says why.
    const accounts = attempt(() => weChatFiles(profile.stateDir, where.credentials()))?.accounts ?? [];
    return [index, ...accounts.flatMap(({ loginFile, listFile }) => [loginFile, listFile])];
  }

  function followFiles(): void {
    if (!database) return;
    const wanted = ofWeChat();
    if (JSON.stringify(wanted) !== following) files.follow(wanted);
    following = JSON.stringify(wanted);
  }

  const stop = disposeAll(
    ...BY_EVENT.map(([on, names]) => on(link, () => hint(names))),
    conversations.watch(() => hint(['conversations'])),
    config.watch(() => hint([...OF_CONFIG, 'wechat'])),
    reviewed.watch(() => hint(['config', 'approvals'])),
    ...BY_TABLE.flatMap(([table, names]) => database?.onChange([table], () => hint(names)) ?? []),
    files.close,
  );
  return { followFiles, stop };
}
