// Each kind of request that the gateway lists, and when it is listed again.
import { watchField, type Dispose } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { nameOf } from '../../../common/text.ts';
import { onApprovalsChanged } from '../../openclaw/api/approvals.ts';
import { deviceName } from '../../openclaw/api/devices.ts';
import { onGap, type Hint } from '../../openclaw/api/gateway.ts';
import { OF_REQUESTS, keepListed } from '../../openclaw/api/lists.ts';
import { onQuestionsChanged } from '../../openclaw/api/questions.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import type { Database } from '../../openclaw/database/database.ts';
import { derive, type Resource } from '../../runtime/resource.ts';
import { deviceRequests } from './device.ts';
import { listCommands } from './exec.ts';
import type { Inbox } from './inbox.ts';
import type { InboxDeps } from './index.ts';
import { nodeRequests } from './node.ts';
import { listProposals } from './plugin.ts';
import { listQuestions } from './question.ts';
import type { Senders } from './senders.ts';

/** For senders that cannot be watched: as slow as it can be while one is still announced within 1.5 s. */
const POLL_MS = 1300;

/**
 * To list these, the gateway loads its system agent: 19 MB, and collections of garbage for minutes afterwards. So it
 * is asked only once an event or its database shows that there may be one.
 */
function proposalLister(link: Link, database: Database | undefined): () => Promise<Request[]> {
  let isInUse: boolean | undefined;
  onApprovalsChanged['system-agent'](link, () => (isInUse = true));
  onGap(link, () => (isInUse = true));
  watchField(link.state, 'session', () => (isInUse = undefined));
  return async () => {
    if (isInUse === undefined) {
      const contents = database?.isInUse() ? await database.read(true).catch(() => undefined) : undefined;
      isInUse ||= contents?.hasProposals ?? true;
    }
    return isInUse ? listProposals(link, 'system-agent') : [];
  };
}

export function addGatewaySources(deps: InboxDeps, inbox: Inbox, senders: Senders): Dispose {
  const { link } = deps.gateway;
  const { devices, nodes } = deps.lists;
  /** A node picks its own name, so the start of its id goes with it. */
  function nameOfNode(id: string): string {
    const device = devices.value()?.paired.rows.find(({ deviceId }) => deviceId === id);
    return [device && nameOf(deviceName(device)), nameOf(id.slice(0, 12))].filter(Boolean).join(' ');
  }
  const listed = (on: Hint, read: () => Promise<Request[]>): Resource<Request[]> =>
    keepListed(link, { ...OF_REQUESTS, events: [on], read });
  const waitingSenders = keepListed(link, {
    read: senders.list,
    settleMs: 0,
    everyMs: () => (isConnected(link) && !senders.isWatched() ? POLL_MS : OF_REQUESTS.everyMs()),
    retryMs: () => POLL_MS,
  });

  for (const source of [
    waitingSenders,
    derive(devices, (listing) => deviceRequests(link, listing)),
    derive(nodes, (listing) => nodeRequests(link, listing)),
    listed(onApprovalsChanged.exec, () =>
      listCommands(link, nameOfNode, deps.database && deps.config.value()),
    ),
    listed(onApprovalsChanged.plugin, () => listProposals(link, 'plugin')),
    listed(onApprovalsChanged['system-agent'], proposalLister(link, deps.database)),
    listed(onQuestionsChanged, () => listQuestions(link, deps.database && deps.config.value())),
  ]) {
    inbox.addSource(source, 'gateway');
    // Nothing announces that a renewable request has expired.
    source.onRead(
      () => isConnected(link) && source.value()?.some(({ renewable }) => renewable) && source.hint(POLL_MS),
    );
  }
  return senders.watch(waitingSenders.refresh);
}
