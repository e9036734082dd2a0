// Gives the assistant a model: the providers that the gateway offers, with a key or by signing in.
import { t } from '../../../common/i18n.ts';
import type { Feature, ProblemOf } from '../feature.ts';
import type { Given } from '../given.ts';
import { createAttempts, type AttemptState } from './attempt.ts';
import { modelsCommands, type ModelsCommands } from './commands.ts';
import type { ModelsNeeds } from './connect.ts';
import { openTrials, type Leftover } from './trials.ts';

const connecting = (): ProblemOf<ModelsCommands> => ({
  id: 'provider-connecting',
  severity: 'attention',
  passing: 'first-look',
  title: t('Connecting a provider…'),
  cause: t('Its key or login has not been tried yet.'),
  route: { page: 'status' },
});

const unfinished = ({ provider, cause }: Leftover): ProblemOf<ModelsCommands> => ({
  id: 'provider-unfinished',
  severity: 'attention',
  passing: cause ? undefined : 'first-look',
  title: t('The trial of a key for {provider} did not finish', { provider }),
  cause: cause
    ? t('What was set up for it could not be taken back, so the model may not answer. {cause}', { cause })
    : t('What was set up for it is taken back once the gateway is connected.'),
  fix: cause
    ? { key: 'retry', label: t('Retry'), command: { name: 'settleKeyTrials', args: {} } }
    : undefined,
  nextStep: cause ? t('Run “clawtray restart gateway”.') : undefined,
  route: { page: 'status' },
});

export function modelsFeature(
  given: Given,
  needs: ModelsNeeds,
): Feature<
  { attempt: AttemptState | null; connecting: boolean; unfinishedKey: Leftover | null },
  ModelsCommands
> {
  /** Without a keychain, a key would stay in OpenClaw's store in plain text. */
  async function beforeSecret(): Promise<void> {
    if (!('target' in given.gateway)) await given.keychain.get('gateway', []);
  }
  const attempts = createAttempts(given, beforeSecret);
  const trials = openTrials(given, needs);
  return {
    state: { attempt: attempts.state, connecting: attempts.isBusy, unfinishedKey: trials.left },
    commands: modelsCommands(given, { ...needs, trials }, attempts, beforeSecret),
    // Whether there is a model, and whether it answers, is the assistant feature's to say afterwards.
    problems() {
      const left = trials.left.get();
      return attempts.isBusy.get() ? [connecting()] : left ? [unfinished(left)] : [];
    },
    stop() {
      attempts.close();
      trials.stop();
    },
  };
}
