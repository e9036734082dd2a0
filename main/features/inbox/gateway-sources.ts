// Each kind of request that the gateway lists, and when it is listed again.
import { t } from '../../../common/i18n.ts';
import type { Dispose } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { createTimer } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import { onApprovalsChanged } from '../../openclaw/api/approvals.ts';
import { onDeviceAsks, onDevicesChanged } from '../../openclaw/api/devices.ts';
import { failureOf, ifOffered } from '../../openclaw/api/errors.ts';
import { onGap, type Hint } from '../../openclaw/api/gateway.ts';
import { onNodeAsks, onNodesChanged } from '../../openclaw/api/nodes.ts';
import { onQuestionsChanged } from '../../openclaw/api/questions.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import { listDeviceRequests } from './device.ts';
import { listCommands } from './exec.ts';
import { SourceAway, type Inbox } from './inbox.ts';
import { listNodeRequests } from './node.ts';
import { listProposals } from './plugin.ts';
import { listQuestions } from './question.ts';
import type { Senders } from './senders.ts';

interface Source {
  /** The events that announce a change. Senders have none. */
  events?: Hint[];
  list(): Promise<Request[]>;
}

/** For senders that cannot be watched: as slow as it can be while one is still announced within 1.5 s. */
const POLL_MS = 1300;
/** In case an event or a write goes unheard, everything is listed again now and then. */
const RESYNC_MS = 120_000;
/** A list that failed is a problem until it works again. */
const RETRY_MS = 5000;

export function addGatewaySources(inbox: Inbox, link: Link, senders: Senders): Dispose {
  let deviceNames = new Map<string, string>();
  /** A node picks its own name, so the start of its id goes with it. */
  const nameOfNode = (id: string): string =>
    [deviceNames.get(id), nameOf(id.slice(0, 12))].filter(Boolean).join(' ');
  const sources: Source[] = [
    { list: senders.list },
    {
      events: [onDeviceAsks, onDevicesChanged],
      list: () => listDeviceRequests(link, (names) => (deviceNames = names)),
    },
    { events: [onNodeAsks, onNodesChanged], list: () => listNodeRequests(link) },
    { events: [onApprovalsChanged.exec], list: () => listCommands(link, nameOfNode) },
    { events: [onApprovalsChanged.plugin], list: () => listProposals(link, 'plugin') },
    { events: [onApprovalsChanged['system-agent']], list: () => listProposals(link, 'system-agent') },
    { events: [onQuestionsChanged], list: () => listQuestions(link) },
  ];

  async function read({ list }: Source): Promise<Request[]> {
    try {
      // The gateway feature says which lists this gateway does not have.
      if (isConnected(link)) return (await ifOffered(list())) ?? [];
    } catch (error) {
      if (isConnected(link)) throw new Error(failureOf(error), { cause: error });
    }
    throw new SourceAway(t('The gateway is not connected, so its requests cannot be read.'));
  }

  const readers = sources.map((source) => {
    async function list(): Promise<Request[]> {
      try {
        const requests = await read(source);
        // Nothing announces that a renewable request has expired.
        if (requests.some(({ renewable }) => renewable)) timer.set(POLL_MS);
        return requests;
      } catch (error) {
        if (isConnected(link)) timer.set(source.events ? RETRY_MS : POLL_MS);
        throw error;
      }
    }
    const refresh = inbox.source(list, 'gateway');
    const timer = createTimer(cycle);
    async function cycle(): Promise<void> {
      if (isConnected(link)) timer.set(source.events || senders.isWatched() ? RESYNC_MS : POLL_MS);
      await refresh();
    }
    return { source, refresh, timer, cycle };
  });

  const disposers = [
    ...readers.flatMap(({ source, refresh }) =>
      [onGap, ...(source.events ?? [])].map((on) => on(link, () => void refresh())),
    ),
    link.state.watch(() => readers.forEach(({ cycle }) => void cycle())),
    senders.watch(() => void readers[0]!.cycle()),
    ...readers.map(({ timer }) => timer.dispose),
  ];

  return () => disposers.forEach((dispose) => dispose());
}
