// While another model is in use, OpenClaw refuses to change to a provider whose plugin the config does not yet name.
import { valueAt } from '../../base/json.ts';
import type { AuthStatus } from '../../openclaw/api/models.ts';
import { enablePlugin } from '../../openclaw/api/plugins.ts';
import { isIncludeRefusal } from '../../openclaw/config/inline.ts';
import { chainOf, providerOf } from '../../openclaw/config/model-chain.ts';
import type { Job } from './job.ts';

/** The names that the provider's plugin may have. Only a login's id says it, as `PLUGIN/CHOICE`. */
export function pluginNamesOf(provider: string, auth: AuthStatus): string[] {
  const logins = auth.providerCapabilities.find((known) => known.provider === provider)?.loginOptions ?? [];
  return [...new Set([...logins.map(({ id }) => id.split('/')[0]!), provider, provider.split('-')[0]!])];
}

export const pluginSwitches = (names: string[]): string[][] =>
  names.map((id) => ['plugins', 'entries', id, 'enabled']);

/** Whether the gateway knew one of them, and has turned it on. */
export async function enableOneOf({ deps, turn, trial }: Job, names: string[]): Promise<boolean> {
  const { gateway, editor } = deps;
  async function enable(): Promise<boolean> {
    for (const pluginId of names) {
      const isDone = await enablePlugin(gateway.link, pluginId).then(
        () => true,
        (error) => isIncludeRefusal(error) && Promise.reject(error),
      );
      if (isDone) return true;
    }
    return false;
  }
  if ('target' in gateway) return enable();
  trial.touches({ paths: pluginSwitches(names) });
  return editor.during(turn, pluginSwitches(names), () => trial.writes(enable));
}

export async function namePlugin(job: Job, names: string[]): Promise<void> {
  const isNamed = names.some((id) => valueAt(job.deps.config.value(), ['plugins', 'entries', id]));
  if (!isNamed) await enableOneOf(job, names);
}

/** A plugin that is on only for the model in use would go with it, and the gateway then hangs. */
export async function keepPluginOf(job: Job, agentId: string, next: string, auth: AuthStatus): Promise<void> {
  const { deps, target } = job;
  const config = deps.config.value();
  const { primary } = 'target' in deps.gateway ? target.chain : chainOf(config, agentId);
  const left = providerOf(primary ?? next);
  const isOwn = valueAt(config, ['models', 'providers', left]) !== undefined;
  if (left === next || (isOwn && !auth.providerCapabilities.some(({ provider }) => provider === left)))
    return;
  await namePlugin(job, pluginNamesOf(left, auth));
}
