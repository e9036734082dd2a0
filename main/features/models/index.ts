// Gives the assistant a model: the providers that the gateway offers, with a key or by signing in.
import { t } from '../../../common/i18n.ts';
import type { Feature, ProblemOf } from '../feature.ts';
import type { Given } from '../given.ts';
import { createAttempts, type AttemptState } from './attempt.ts';
import { modelsCommands, type ModelsCommands } from './commands.ts';
import type { ModelsNeeds } from './connect.ts';

const connecting = (): ProblemOf<ModelsCommands> => ({
  id: 'provider-connecting',
  severity: 'attention',
  passing: 'first-look',
  title: t('Connecting a provider…'),
  cause: t('Its key or login has not been tried yet.'),
  route: { page: 'status' },
});

export function modelsFeature(
  given: Given,
  needs: ModelsNeeds,
): Feature<{ attempt: AttemptState | null; connecting: boolean }, ModelsCommands> {
  /** Without a keychain, a key would stay in OpenClaw's store in plain text. */
  async function beforeSecret(): Promise<void> {
    if (!('target' in given.gateway)) await given.keychain.get('gateway', []);
  }
  const attempts = createAttempts(given, beforeSecret);
  return {
    state: { attempt: attempts.state, connecting: attempts.isBusy },
    commands: modelsCommands(given, needs, attempts, beforeSecret),
    // Whether there is a model, and whether it answers, is the assistant feature's to say afterwards.
    problems: () => (attempts.isBusy.get() ? [connecting()] : []),
    stop: attempts.close,
  };
}
