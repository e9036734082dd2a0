// What the gateway tells, kept fresh, and the lists that several features read.
import { t } from '../../../common/i18n.ts';
import {
  Offline,
  Unsupported,
  createResource,
  type Resource,
  type ResourceSpec,
} from '../../runtime/resource.ts';
import { isConnected, type Link } from '../connection/connection.ts';
import { listDevices, onDeviceAsks, onDevicesChanged } from './devices.ts';
import { failureOf } from './errors.ts';
import { onGap, onHealth, readHealth, type Health, type Hint } from './gateway.ts';
import { listJobs, onJobsChanged } from './jobs.ts';
import { listNodes, onNodeAsks, onNodesChanged } from './nodes.ts';
import { onPluginsChanged } from './plugins.ts';

export interface ListSpec<T> extends Pick<ResourceSpec<T>, 'read' | 'retryMs' | 'everyMs'> {
  events?: Hint[];
  /** How long after an event it is read. */
  settleMs?: number;
  /** How long after a connection, for what can wait. */
  connectMs?: number;
  /** While it is not, it is read only on request. */
  isWanted?(): boolean;
}

/** The gateway drops events for a slow listener, and some changes have none. */
export const RESYNC_MS = 5 * 60_000;

export const notConnected = (): Offline =>
  new Offline(t('The gateway is not connected, so this list may be incomplete or out of date.'));

/** It is read on each connection. An answer from a connection that has ended is not used. */
export function keepListed<T>(link: Link, spec: ListSpec<T>): Resource<T> {
  const {
    read,
    events = [],
    settleMs,
    connectMs = 0,
    isWanted = () => true,
    everyMs = () => RESYNC_MS,
    retryMs,
  } = spec;
  const resource = createResource({
    everyMs,
    retryMs,
    isLazy: !isWanted(),
    async read() {
      const { session } = link.state.get();
      const [outcome] = isConnected(link) ? await Promise.allSettled([read()]) : [];
      if (!outcome || !isConnected(link) || session !== link.state.get().session) throw notConnected();
      if (outcome.status === 'fulfilled') return outcome.value;
      throw outcome.reason instanceof Unsupported ? outcome.reason : new Error(failureOf(outcome.reason));
    },
  });
  const readIn = (ms?: number) => () => isWanted() && (ms === 0 ? resource.refresh() : resource.hint(ms));
  const disposers = [
    link.state.watch(readIn(connectMs)),
    ...[onGap, ...events].map((on) => on(link, readIn(settleMs))),
  ];
  return { ...resource, stop: () => [resource.stop, ...disposers].forEach((dispose) => dispose()) };
}

/** For a list of requests, which a person is waiting to hear of. */
export const OF_REQUESTS = { settleMs: 0, everyMs: (): number => 120_000 };

export type Lists = ReturnType<typeof openLists>;

export const openLists = (link: Link) => ({
  devices: keepListed(link, {
    ...OF_REQUESTS,
    read: () => listDevices(link),
    events: [onDeviceAsks, onDevicesChanged],
  }),
  nodes: keepListed(link, {
    ...OF_REQUESTS,
    read: () => listNodes(link),
    events: [onNodeAsks, onNodesChanged],
  }),
  jobs: keepListed(link, { read: () => listJobs(link), events: [onJobsChanged] }),
  health: keepHealth(link),
});

/** The gateway also sends it unasked. */
function keepHealth(link: Link): Resource<Health> {
  let sent: Health | undefined;
  const health = keepListed(link, {
    read() {
      const latest = sent ?? readHealth(link);
      sent = undefined;
      return latest;
    },
    events: [onPluginsChanged],
  });
  onHealth(link, (latest) => ((sent = latest), health.refresh()));
  return health;
}
