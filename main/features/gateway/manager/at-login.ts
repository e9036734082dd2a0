// Keeps the gateway's service from starting at the next login or boot, and lets it again.
import { systemdUnit, type UnitName } from '../../../../native/processes/systemd-unit.ts';
import { systemProgram } from '../../../../native/processes/windows.ts';
import { run, succeeded } from '../../../base/run.ts';
import { orderService } from '../../../openclaw/cli/gateway.ts';
import { serviceFile } from '../../../openclaw/service-file.ts';
import type { Deps } from '../../feature.ts';
import { unitOf } from './find.ts';

type AtLoginDeps = Deps<'env' | 'profile' | 'openclaw'>;

const changeTask = async ({ env }: AtLoginDeps, name: string, flag: string): Promise<unknown> =>
  succeeded(await run({ command: systemProgram('schtasks.exe'), args: ['/Change', '/TN', name, flag], env }));

/** `note` is told of the service first. One that would not start by itself is left as it is. */
export async function disableAtLogin(
  deps: AtLoginDeps,
  pid: number | null,
  note: (service: UnitName) => void,
): Promise<unknown> {
  const { env, profile, openclaw } = deps;
  if (process.platform === 'linux') {
    const unit = unitOf(deps, pid ?? undefined) ?? unitOf(deps, undefined);
    if ((await unit?.show())?.UnitFileState !== 'enabled') return;
    note(unit!.id);
    return unit!.order(['disable']);
  }
  const name =
    env.OPENCLAW_WINDOWS_TASK_NAME ||
    `OpenClaw Gateway${profile.name === 'default' ? '' : ` (${profile.name})`}`;
  note({ name, user: true });
  return process.platform === 'win32'
    ? changeTask(deps, name, '/DISABLE')
    : orderService(openclaw, 'disable', true);
}

export async function enableAtLogin(deps: AtLoginDeps, service: UnitName): Promise<unknown> {
  if (process.platform === 'linux') {
    const unit = systemdUnit(service, deps.env, run);
    return (await unit.show()).LoadState === 'not-found' || unit.order(['enable']);
  }
  if (!serviceFile(deps.env, deps.profile)) return;
  // On macOS, starting it enables it.
  return process.platform === 'win32'
    ? changeTask(deps, service.name, '/ENABLE')
    : orderService(deps.openclaw, 'start');
}
