// Keeps the gateway's service from starting at the next login or boot, and lets it again.
import { existsSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../../../common/errors.ts';
import { homeOf, type Env } from '../../../../native/environment.ts';
import { systemdUnit, type Unit, type UnitName } from '../../../../native/processes/systemd-unit.ts';
import { systemProgram } from '../../../../native/processes/windows.ts';
import { run, succeeded } from '../../../base/run.ts';
import { orderService } from '../../../openclaw/cli/gateway.ts';
import { serviceFile } from '../../../openclaw/service-file.ts';
import type { Deps } from '../../feature.ts';
import { unitOf } from './find.ts';

type AtLoginDeps = Deps<'env' | 'profile' | 'openclaw'>;

const changeTask = async ({ env }: AtLoginDeps, name: string, flag: string): Promise<unknown> =>
  succeeded(await run({ command: systemProgram('schtasks.exe'), args: ['/Change', '/TN', name, flag], env }));

/** systemd removes a unit's own file too where that is a link, as into a repository of dotfiles. */
async function disableUnit(env: Env, unit: Unit): Promise<void> {
  const { name, user } = unit.id;
  const file = join(
    user ? join(env.XDG_CONFIG_HOME ?? join(homeOf(env), '.config'), 'systemd/user') : '/etc/systemd/system',
    name,
  );
  const target = attempt(() => readlinkSync(file));
  await unit.order(target ? ['disable', '--no-reload'] : ['disable']);
  if (target && !existsSync(file)) symlinkSync(target, file);
}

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
    return disableUnit(env, unit!);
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
