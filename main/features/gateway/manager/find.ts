// Finds out whether a service manager runs the gateway, or would.
import { basename } from 'node:path';
import { systemdUnit, unitIn, type Unit } from '../../../../native/processes/systemd-unit.ts';
import { readText } from '../../../base/files.ts';
import { run } from '../../../base/run.ts';
import { readServiceStatus } from '../../../openclaw/cli/gateway.ts';
import { usualProfile } from '../../../openclaw/config/profile.ts';
import { inServiceFile, serviceFile, serviceText } from '../../../openclaw/service-file.ts';
import type { Manager } from '../../../supervisor/service.ts';
import type { Deps } from '../../feature.ts';
import type { GatewayDeps } from '../index.ts';
import { systemdBackend } from './systemd.ts';
import { openClawBackend } from './through-openclaw.ts';
import { watchManaged } from './watch.ts';

/** The unit that the listener runs in, whatever it is called, or else the one that OpenClaw installs. */
export function unitOf(
  { env, profile }: Deps<'env' | 'profile'>,
  listenerPid: number | undefined,
): Unit | undefined {
  if (process.platform !== 'linux') return undefined;
  const own = unitIn(readText('/proc/self/cgroup') ?? '');
  const around = listenerPid ? unitIn(readText(`/proc/${listenerPid}/cgroup`) ?? '') : undefined;
  // A terminal, cron, a container engine and Clawtray itself may be services too, and are not the gateway's.
  const isGateways =
    around &&
    around.name !== own?.name &&
    /claw(?!tray)|molt/i.test(around.name) &&
    !around.name.startsWith('app-');
  const file = serviceFile(env, profile);
  const name = isGateways
    ? around
    : file && listenerPid === undefined && { name: basename(file), user: true };
  return name ? systemdUnit(name, env, run) : undefined;
}

export async function findManager(
  deps: GatewayDeps,
  listenerPid: number | undefined,
): Promise<Manager | undefined> {
  const { env, profile, openclaw } = deps;
  const unit = unitOf(deps, listenerPid);
  const facts = await unit?.show().catch(() => undefined);
  if (unit && facts?.LoadState === 'loaded') {
    const named = inServiceFile(serviceText(env, profile), 'OPENCLAW_CONFIG_PATH');
    const itsConfig = named ?? usualProfile(env, profile).configPath;
    // A path with a space in it is read only as far as the space.
    const isOurs = listenerPid !== undefined || `${profile.configPath} `.startsWith(`${itsConfig} `);
    const isInUse = facts.ActiveState !== 'inactive' || facts.UnitFileState !== 'disabled';
    return isOurs && isInUse ? watchManaged(deps, systemdBackend(unit)) : undefined;
  }
  // Asking OpenClaw takes seconds, so it is asked only where a service file exists.
  if (!serviceFile(env, profile)) return undefined;
  const { service, config } = await readServiceStatus(openclaw);
  const forAnotherConfig = config?.daemon && config.daemon.path !== profile.configPath;
  // With the service idle, whatever listens was started by hand.
  const isInUse = service.runtime?.status === 'running' || (service.loaded && listenerPid === undefined);
  return isInUse && !forAnotherConfig ? watchManaged(deps, openClawBackend(deps)) : undefined;
}
