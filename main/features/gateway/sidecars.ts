// The person's own programs, supervised beside the gateway.
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { coalesce } from '../../../common/tasks.ts';
import { homeOf, type Env } from '../../../native/environment.ts';
import { expandHome, pathOf, withPath } from '../../base/env.ts';
import { isFile } from '../../base/files.ts';
import { httpProbe, tcpProbe, type Probe } from '../../base/probes.ts';
import { searchPaths } from '../../base/search-paths.ts';
import type { Sidecar } from '../../base/settings-schema.ts';
import { withUsualPath } from '../../base/terminal-env.ts';
import { DEFAULT_POLICY } from '../../supervisor/policy.ts';
import type { Service } from '../../supervisor/service.ts';
import type { GatewayDeps } from './index.ts';
import { entriesOf, guardLog, sidecarEntry, type LogGuard } from './sidecar-secrets.ts';

/** By its name, or because nothing else goes by that name, as with `npx`. */
function isBatchFile(command: string, folders: string[]): boolean {
  const exists = (...endings: string[]): boolean =>
    folders.some((folder) => endings.some((ending) => isFile(resolve(folder, command + ending))));
  return /\.(cmd|bat)$/i.test(command) || (exists('.cmd', '.bat') && !exists('.exe', '.com'));
}

export const whyNotRunnable = (command: string, variables: Env): string | false =>
  process.platform === 'win32' &&
  isBatchFile(command, pathOf(variables)) &&
  t('{command} needs a shell, but sidecars run without one. Enter the program that it starts instead.', {
    command,
  });

/** Its variables, but for the secret ones. */
export async function sidecarEnv(env: Env, sidecar: Sidecar): Promise<Env> {
  // A launch from the desktop has a bare PATH.
  const usual = await withUsualPath(env);
  const variables = withPath(usual, [...searchPaths(usual), join(homeOf(env), '.cargo', 'bin')]);
  for (const [name, value] of Object.entries(sidecar.env))
    if (typeof value === 'string') variables[name] = value;
  return variables;
}

function sidecarService({ env, keychain }: GatewayDeps, sidecar: Sidecar, give: LogGuard['give']): Service {
  const { health } = sidecar;
  const url = /^https?:/.test(health) ? new URL(health) : undefined;
  const port = Number(url ? url.port : health) || undefined;
  const home = homeOf(env);

  let wasUp = false;
  async function probe(): Promise<Probe> {
    const reply = url ? await httpProbe(health) : await tcpProbe('127.0.0.1', port!);
    if (reply === 'down') wasUp = false;
    if (typeof reply === 'string') return reply;
    const status = 'status' in reply ? reply.status : 200;
    if (status < 400) wasUp = true;
    // A server error is a boot until it has been healthy, and a fault from then on.
    return status < 400 ? 'up' : status < 500 ? 'stranger' : wasUp ? 'silent' : 'booting';
  }

  return {
    id: sidecar.id,
    label: sidecar.id,
    policy: { ...DEFAULT_POLICY, stopSignal: sidecar.stopSignal },
    probe: health ? probe : undefined,
    port: () => port,
    async prepare() {
      const variables = await sidecarEnv(env, sidecar);
      const refusal = whyNotRunnable(sidecar.command, variables);
      if (refusal) return { state: 'failed', reason: refusal };
      const secrets: string[] = [];
      for (const [name, value] of Object.entries(sidecar.env)) {
        if (typeof value === 'string') continue;
        const found = await keychain.get('own', [sidecarEntry(value.keychain)]).catch(messageOf);
        if (typeof found === 'string') return { state: 'starting', reason: found };
        const reason = t('The keychain has no value for {name}. Enter it in Settings.', { name });
        if (!found[0]) return { state: 'failed', reason };
        secrets.push((variables[name] = found[0]));
      }
      await give(secrets);
      const [command, cwd] = [
        expandHome(sidecar.command, home),
        resolve(home, expandHome(sidecar.cwd, home)),
      ];
      return { command, args: sidecar.args, cwd, env: variables };
    },
  };
}

/** Keeps the person's own services in step with Settings. Returns the way to stop doing so. */
export function followSidecars(deps: GatewayDeps): () => void {
  const { settings, services, keychain } = deps;
  const running = new Map<string, { sidecar: Sidecar; guard: LogGuard }>();
  const addNew = (): void => {
    for (const sidecar of settings.get().sidecars.filter(({ id }) => !running.has(id))) {
      const service = sidecarService(deps, sidecar, (values) => guard.give(values));
      const guard = guardLog(keychain, sidecar, services.add(service));
      running.set(sidecar.id, { sidecar, guard });
    }
  };
  addNew();
  return settings.watch(
    coalesce(async () => {
      for (const [id, { sidecar, guard }] of running) {
        if (settings.get().sidecars.some((wanted) => isDeepStrictEqual(wanted, sidecar))) continue;
        await services.remove(id);
        await guard.end();
        running.delete(id);
        const inUse = settings.get().sidecars.flatMap(entriesOf);
        const unused = entriesOf(sidecar).filter((name) => !inUse.includes(name));
        // One that stays behind in a locked keychain harms nothing.
        if (unused.length) void keychain.delete('own', unused).catch(() => {});
      }
      addNew();
    }),
  );
}
