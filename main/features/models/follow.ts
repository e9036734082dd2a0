// Runs one of the gateway's wizards for one agent, and clears what is in its way.
import { randomUUID } from 'node:crypto';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { valueAt } from '../../base/json.ts';
import { waitUntilApplied } from '../../openclaw/api/config.ts';
import type { Activation, WizardName, WizardParams, WizardStep } from '../../openclaw/api/wizards.ts';
import { withSettings } from './choose.ts';
import { profileSince, readAuth } from './credentials.ts';
import { endpointIdOf } from './endpoint.ts';
import type { Job } from './job.ts';
import { savedKind } from './offers.ts';
import { asksForSecret } from './prompt.ts';
import { enableOneOf, keepPluginOf, namePlugin, pluginNamesOf, pluginSwitches } from './provider-plugin.ts';
import { runWizard } from './wizard.ts';

export type Follow = (name: WizardName, params: WizardParams, agentId?: string) => Promise<Activation>;

const SYSTEM_AGENT = ['agents', 'defaults', 'systemAgent', 'agentId'];

/** A wizard that has to be run again is given the same answers. */
export function followerOf(job: Job, provider: string): Follow {
  const { deps, dialogue, target, trial } = job;
  const { gateway } = deps;
  const { link } = gateway;
  const given = new Map<string, unknown>();

  function run(name: WizardName, params: WizardParams): Promise<Activation> {
    const unused = new Map(given);
    async function show(step: WizardStep, refusal?: string | null): Promise<unknown> {
      const question = `${step.type} ${step.message}`;
      const earlier = unused.get(question);
      if (unused.delete(question) && !refusal) return earlier;
      const answer = await dialogue.show(step, refusal);
      // What is pasted from a browser is good only once.
      if (!step.externalUrl && !step.deviceCode) given.set(question, answer);
      // An endpoint of the person's own is stored under the name that they give it.
      if (
        provider === 'custom' &&
        step.type === 'text' &&
        !asksForSecret(step) &&
        !URL.canParse(String(answer))
      )
        trial.touches({ providers: [endpointIdOf(String(answer))] });
      return answer;
    }
    const sessionId = randomUUID();
    trial.follows(sessionId);
    return runWizard(link, name, sessionId, params, { ...dialogue, show });
  }

  /** Without a default agent, OpenClaw fails as it saves the credential, whichever agent it was told. */
  async function withOwner(agentId: string, task: () => Promise<Activation>): Promise<Activation> {
    if (!target.selectionRequired || 'target' in gateway) return task();
    trial.touches({ paths: [SYSTEM_AGENT] });
    return withSettings(job, [[SYSTEM_AGENT, agentId]], false, async () => {
      await waitUntilApplied(link, (config) => valueAt(config, SYSTEM_AGENT) === agentId);
      return task();
    });
  }

  return async (name, params, agentId = target.lead) => {
    const auth = await readAuth(link, agentId);
    const plugins = pluginNamesOf(provider, auth);
    const isSole = target.agents.length < 2;
    const isForDefault = 'target' in gateway && !target.agentId && !target.selectionRequired;
    const scope = isSole || isForDefault ? {} : { agentId };
    const first = (): Promise<Activation> => run(name, { ...scope, ...params });
    async function again(): Promise<Activation> {
      // The person need not sign in a second time.
      const saved = await profileSince(link, agentId, auth);
      return saved ? run('activate', { ...scope, kind: savedKind(saved.profileId) }) : first();
    }
    trial.touches({ paths: [...pluginSwitches(plugins), ['models', 'mode']] });
    if (name === 'login') return trial.writes(first);
    await keepPluginOf(job, agentId, provider, auth);
    // If only an included file changes, the gateway writes before it refuses, and may hang as it takes that back.
    const isSelectionOnly = name === 'activate' && !params.authChoice;
    if (isSelectionOnly && !('target' in gateway) && deps.config.get().files.size > 1)
      await namePlugin(job, plugins);
    const withPlugin = (task: () => Promise<Activation>) => (): Promise<Activation> =>
      task().catch(async (error) => {
        if (!/enable the selected provider plugin/.test(messageOf(error))) throw error;
        dialogue.say(t('Turning on the provider’s plugin…'));
        if (!(await enableOneOf(job, plugins))) throw error;
        return again();
      });
    return withOwner(agentId, () => trial.writes(withPlugin(first), withPlugin(again)));
  };
}
