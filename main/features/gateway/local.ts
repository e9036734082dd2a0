// Supervises the gateway on this computer, and keeps its process and our connection in step.
import { disposeAll, watchField, type Dispose } from '../../../common/observable.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { Probe } from '../../base/probes.ts';
import type { ConnectionState } from '../../openclaw/connection/connection.ts';
import type { LocalGateway } from '../../openclaw/connection/local.ts';
import type { Supervised } from '../../supervisor/services.ts';
import { followHandoffs } from './handoff.ts';
import type { GatewayDeps } from './index.ts';
import { gatewayService } from './service.ts';

export function superviseLocal(deps: GatewayDeps, { link, endpoint }: LocalGateway): Dispose {
  // An answer on our connection costs less than a new one, and is probe enough while it runs. Just after an exit
  // it is not: the last answer would be taken for somebody else's gateway.
  const probe = async (): Promise<Probe> =>
    supervisor.status.get().state === 'running' && (await link.answers()) ? 'up' : probeUnlessOutrun();
  const handoff = followHandoffs(deps);
  const supervisor: Supervised = deps.services.add(gatewayService(deps, { ...endpoint, probe }, handoff));

  /** Ours is waiting for a lock that one on another port took first. It is ended, and the other then joined. */
  async function probeUnlessOutrun(): Promise<Probe> {
    const found = await endpoint.probe();
    const [{ owner, state, pid }, holder] = [supervisor.status.get(), endpoint.elsewhere()];
    if (owner !== 'tray' || state !== 'starting' || !holder || holder.pid === pid) return found;
    void supervisor.restart();
    // Were it taken to be up, the request to end would go to the other.
    return 'down';
  }

  let wasConnected = false;
  function connectionChanged({ phase }: ConnectionState): void {
    const connected = phase === 'connected';
    // It restarted in place for a new port, as an older release does, and kept the old one.
    const onOldPort =
      endpoint.port() !== endpoint.configuredPort() && supervisor.status.get().owner === 'tray';
    if (connected === wasConnected) return;
    wasConnected = connected;
    void (connected && onOldPort ? supervisor.restart() : supervisor.recheck());
  }

  let lastPid = supervisor.status.get().pid;
  function processChanged({ pid, state }: ServiceStatus): void {
    // Another process has not refused anything yet.
    if (pid !== lastPid && link.state.get().phase === 'refused') link.reset();
    else if (state === 'running') link.poke();
    lastPid = pid;
  }

  return disposeAll(
    link.state.watch(connectionChanged),
    supervisor.status.watch(processChanged),
    handoff.stop,
    watchField(deps.settings, 'attachOnly', () => void supervisor.recheck(true)),
    deps.config.watch(() => void supervisor.recheck(true)),
  );
}
