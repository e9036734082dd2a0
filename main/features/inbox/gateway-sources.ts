// Each kind of request that the gateway lists, and when it is listed again.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Dispose } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { createTimer } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { listDevices } from './device.ts';
import { listCommands } from './exec.ts';
import { SourceAway, type Inbox } from './inbox.ts';
import { listNodes } from './node.ts';
import { listProposals } from './plugin.ts';
import { listQuestions } from './question.ts';
import type { Senders } from './senders.ts';

interface Source {
  /** The gateway's list method. One that lacks it has no such requests, unless there is a fallback. */
  method: string;
  /** The prefix of the events that announce a change. Senders have none. */
  events?: string;
  list(): Promise<Request[]>;
  fallback?(): Promise<Request[]>;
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
    { method: 'channels.pairing.list', list: senders.list, fallback: senders.fallback },
    {
      method: 'device.pair.list',
      events: 'device.pair.',
      list: () => listDevices(link, (names) => (deviceNames = names)),
    },
    { method: 'node.pair.list', events: 'node.pair.', list: () => listNodes(link) },
    { method: 'exec.approval.list', events: 'exec.approval.', list: () => listCommands(link, nameOfNode) },
    { method: 'plugin.approval.list', events: 'plugin.approval.', list: () => listProposals(link, 'plugin') },
    {
      method: 'openclaw.approval.list',
      events: 'openclaw.approval.',
      list: () => listProposals(link, 'system-agent'),
    },
    { method: 'question.list', events: 'question.', list: () => listQuestions(link) },
  ];
  const connected = (): boolean => link.state.get().phase === 'connected';

  async function read({ method, list, fallback }: Source): Promise<Request[]> {
    if (connected() && !link.has(method)) return (await fallback?.()) ?? [];
    try {
      if (connected()) return await list();
    } catch (error) {
      if (connected())
        throw new Error(t('{method} failed: {cause}', { method, cause: messageOf(error) }), { cause: error });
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
        if (connected()) timer.set(source.events ? RETRY_MS : POLL_MS);
        throw error;
      }
    }
    const refresh = inbox.source(list, 'gateway');
    const timer = createTimer(cycle);
    async function cycle(): Promise<void> {
      if (connected()) timer.set(source.events || senders.isWatched() ? RESYNC_MS : POLL_MS);
      await refresh();
    }
    return { source, refresh, timer, cycle };
  });

  const disposers = [
    link.onEvent((event) => {
      for (const { source, refresh } of readers) {
        if (event === 'gap' || (source.events && event.startsWith(source.events))) void refresh();
      }
    }),
    link.state.watch(() => readers.forEach(({ cycle }) => void cycle())),
    senders.watch(() => void readers[0]!.cycle()),
    ...readers.map(({ timer }) => timer.dispose),
  ];

  return () => disposers.forEach((dispose) => dispose());
}
