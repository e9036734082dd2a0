// Gives the agents their models and fallbacks: the providers that the gateway offers, with a key or by signing in.
import { t } from '../../../common/i18n.ts';
import { disposeAll } from '../../../common/observable.ts';
import { keyIn } from '../../../common/pasted-key.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import type { ConfigEditor, ConfigHistory } from '../../openclaw/config/edit.ts';
import type { Deps, Feature, ProblemOf } from '../feature.ts';
import type { ProviderKeys } from '../provider-keys.ts';
import type { AddTrier, Triers } from '../secret-trials.ts';
import { createAttempts, type AttemptState } from './attempt.ts';
import { modelsCommands, type ModelsCommands } from './commands.ts';
import { judgeKey } from './direct-key.ts';
import { openTrials } from './trials.ts';

export interface ModelsDeps extends Deps<
  'host' | 'profileHome' | 'keychain' | 'alerts' | 'redactor' | 'config' | 'gateway' | 'operations'
> {
  editor: ConfigEditor;
  /** The encrypted versions of the config. */
  history: ConfigHistory<'trial' | 'inlined'>;
  keys: ProviderKeys;
  addTrier: AddTrier;
  /** Only an answer clears the failure that a new key was given for. */
  checkIfFailing(): void;
}

const connecting = (): ProblemOf<ModelsCommands> => ({
  id: 'provider-connecting',
  severity: 'attention',
  passing: 'first-look',
  title: t('Connecting a provider…'),
  cause: t('The key or login has not been tested yet.'),
  route: { page: 'status' },
});

/** For a key that is set as a secret. */
const keyTrier =
  ({ gateway: { link }, redactor, checkIfFailing }: ModelsDeps): Triers['key'] =>
  (provider, place, pasted) => ({
    secret: keyIn(pasted, 'value'),
    async run() {
      const agentId = ('agentId' in place && place.agentId) || (await listAgents(link)).defaultId;
      const { words, isSure } = await judgeKey({ link, provider, agentId }, place);
      return { words: redactor.safeLine(words, 700), isSure };
    },
    ended: (finding) => (finding?.isSure ? checkIfFailing() : undefined),
  });

export function modelsFeature(
  deps: ModelsDeps,
): Feature<{ attempt: AttemptState | null; connecting: boolean }, ModelsCommands> {
  const attempts = createAttempts(deps);
  const trials = openTrials(deps);
  deps.addTrier('key', keyTrier(deps));
  return {
    state: { attempt: attempts.state, connecting: attempts.isBusy },
    commands: modelsCommands(deps, trials, attempts),
    // Whether there is a model, and whether it answers, is the assistant feature's to say afterwards.
    problems: () => (attempts.isBusy.get() ? [connecting()] : []),
    stop: disposeAll(attempts.close, trials.stop),
  };
}
