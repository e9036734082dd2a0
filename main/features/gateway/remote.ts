// Lists a gateway on another computer among the services. It is watched, and never started or stopped.
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Dispose } from '../../../common/observable.ts';
import { createTimer } from '../../../common/tasks.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { ConnectionState } from '../../openclaw/connection/connection.ts';
import type { RemoteGateway } from '../../openclaw/connection/remote.ts';
import { initialStatus } from '../../supervisor/service.ts';
import type { GatewayDeps } from './index.ts';
import { tunnelService } from './tunnel.ts';

/** How long it may be out of reach before that is an outage and not a hiccup. */
const PATIENCE_MS = 30_000;

async function refuse(): Promise<void> {
  throw new Error(t('The gateway is on another computer. Start and stop it there.'));
}

const nothing = async (): Promise<void> => {};

export function watchRemote(deps: GatewayDeps, { link, target, refreshCredential }: RemoteGateway): Dispose {
  const status = observable<ServiceStatus>({
    ...initialStatus('gateway', t('Remote gateway')),
    owner: 'external',
  });
  let outages = 0;
  let waiting = false;

  const patience = createTimer(() => {
    const reason = status.get().reason ?? t('The gateway cannot be reached.');
    status.patch({ state: 'failed', reason, outage: ++outages });
  });

  function update({ phase, problem }: ConnectionState): void {
    const reason = problem ?? null;
    if (phase !== 'waiting') {
      patience.clear();
      // Waiting to be paired is a step on the way, not a fault.
      const state = phase === 'connected' ? 'running' : phase === 'pairing' ? 'starting' : 'degraded';
      status.patch({ state, reason, outage: null });
    } else if (!waiting) {
      patience.set(PATIENCE_MS);
      status.patch({ state: 'starting', reason });
    } else if (reason) status.patch({ reason });
    waiting = phase === 'waiting';
  }

  deps.services.include({
    status,
    start: refreshCredential,
    stop: refuse,
    stopOwn: nothing,
    restart: refuse,
    kill: nothing,
    insist: nothing,
    detach: nothing,
    recheck: nothing,
    release: nothing,
  });
  update(link.state.get());
  const stop = disposeAll(link.state.watch(update), patience.dispose);
  if (!target.ssh) return stop;
  const tunnel = deps.services.add(tunnelService(deps, target.url, target.ssh));
  return disposeAll(stop, tunnel.status.watch(link.poke));
}
