// Gives the assistant a model: the providers that the gateway offers, with a key or by signing in.
import { t } from '../../../common/i18n.ts';
import { disposeAll } from '../../../common/observable.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Deps, Feature, ProblemOf } from '../feature.ts';
import type { ProviderKeys } from '../provider-keys.ts';
import { createAttempts, type AttemptState } from './attempt.ts';
import { modelsCommands, type ModelsCommands } from './commands.ts';
import { openTrials } from './trials.ts';

export interface ModelsDeps extends Deps<
  'host' | 'profileHome' | 'keychain' | 'alerts' | 'redactor' | 'config' | 'gateway' | 'operations'
> {
  editor: ConfigEditor;
  keys: ProviderKeys;
}

const connecting = (): ProblemOf<ModelsCommands> => ({
  id: 'provider-connecting',
  severity: 'attention',
  passing: 'first-look',
  title: t('Connecting a provider…'),
  cause: t('Its key or login has not been tried yet.'),
  route: { page: 'status' },
});

export function modelsFeature(
  deps: ModelsDeps,
): Feature<{ attempt: AttemptState | null; connecting: boolean }, ModelsCommands> {
  const attempts = createAttempts(deps);
  const trials = openTrials(deps);
  return {
    state: { attempt: attempts.state, connecting: attempts.isBusy },
    commands: modelsCommands(deps, trials, attempts),
    // Whether there is a model, and whether it answers, is the assistant feature's to say afterwards.
    problems: () => (attempts.isBusy.get() ? [connecting()] : []),
    stop: disposeAll(attempts.close, trials.stop),
  };
}
