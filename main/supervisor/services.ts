// Every supervised service, by id.
import { join } from 'node:path';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, until, type Watched } from '../../common/observable.ts';
import type { ServiceStatus } from '../../common/wording/services.ts';
import { once } from '../base/alerts.ts';
import type { Context } from '../base/context.ts';
import { processes } from '../base/processes.ts';
import { childrenOf } from './children.ts';
import { openLog, type Log } from './log.ts';
import type { Service } from './service.ts';
import { supervise, type Supervisor } from './supervisor.ts';

export interface Supervised extends Supervisor {
  log: Log;
}

export interface Services {
  /** The gateway, gloves, then the person's own. */
  state: Watched<ServiceStatus[]>;
  add(service: Service): Supervised;
  /** Lists something that is watched in a way of its own. */
  include(supervisor: Supervisor): Supervised;
  get(id: string): Supervised;
  /** Nothing while there is no such service. */
  statusOf(id: string): ServiceStatus | undefined;
  remove(id: string): Promise<void>;
  /** Waits until these are up or will not come up, but no longer than `ms`. */
  settled(ids: string[], ms: number): Promise<void>;
  /** Unless `leaveRunning`, stops what Clawtray started: the gateway first, then what it relies on. */
  shutDown(leaveRunning: boolean): Promise<void>;
  /** Why each service that would not end in `shutDown` did not. It keeps its record, and is adopted later. */
  refusals: string[];
  /** From now on, whatever is stopped is killed without a drain. */
  force(): void;
}

export function createServices({ profileHome, home, redactor, alerts, keychain }: Context): Services {
  const all = new Map<string, Supervised>();
  const state = observable<ServiceStatus[]>([]);
  const orderedIds = (): string[] =>
    [...new Set(['gateway', 'gloves', ...all.keys()])].filter((id) => all.has(id));
  const publish = (): void => state.set(orderedIds().map((id) => get(id).status.get()));

  let forced = false;

  function retryBlocked(): void {
    for (const { status, recheck } of all.values()) if (status.get().blocked) void recheck(true);
  }
  keychain.state.watch(({ status }) => status === 'ready' && retryBlocked());

  function get(id: string): Supervised {
    const found = all.get(id);
    if (found) return found;
    throw new Error(
      t('There is no service “{id}”. The services are: {ids}.', { id, ids: orderedIds().join(', ') }),
    );
  }

  const refusals: string[] = [];
  async function retire(
    service: Supervised,
    leaveRunning: boolean,
    tell = (cause: string): unknown => refusals.push(cause),
  ): Promise<void> {
    if (!leaveRunning) await service.stopOwn().catch((error) => tell(messageOf(error)));
    await service.release();
    service.log.close();
  }

  // The others carry on when the profile is switched.
  const folderOf = (id: string): string => (id === 'gateway' ? profileHome : home);
  const logOf = (id: string): Log => openLog(join(folderOf(id), 'logs', `${id}.log`), redactor);

  function include(supervisor: Supervisor, log = logOf(supervisor.status.get().id)): Supervised {
    let inOutage = false;
    const itEnds = once(supervisor.status, ({ state: now }) => now !== 'running');
    supervisor.status.watch(({ outage, state: now, label, drainUntil }) => {
      if (forced && drainUntil !== null) void supervisor.kill();
      if (inOutage && now === 'running')
        alerts.raise(t('{label} is running again', { label }), '', 'status', false, itEnds);
      inOutage = outage !== null;
      publish();
    });
    const supervised = { ...supervisor, log };
    all.set(supervisor.status.get().id, supervised);
    publish();
    return supervised;
  }

  return {
    state,
    get,
    statusOf: (id) => all.get(id)?.status.get(),
    add(service) {
      const log = logOf(service.id);
      const record = join(folderOf(service.id), 'run', `${service.id}.json`);
      return include(supervise(service, childrenOf(record, log, processes, alerts.warn), log), log);
    },
    include,
    refusals,
    async remove(id) {
      await retire(get(id), false, alerts.warn);
      all.delete(id);
      publish();
    },
    async settled(ids, ms) {
      const pending = ({ id, state: now, reason }: ServiceStatus): boolean =>
        ids.includes(id) && now === 'starting' && reason === null;
      await until(state, (list) => !list.some(pending), ms);
    },
    async shutDown(leaveRunning) {
      const [first, ...rest] = orderedIds().map(get);
      if (first) await retire(first, leaveRunning);
      await Promise.all(rest.map((service) => retire(service, leaveRunning)));
    },
    force() {
      forced = true;
      for (const service of all.values()) void service.kill();
    },
  };
}
