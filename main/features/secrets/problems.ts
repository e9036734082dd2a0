// A locked keychain is not among these: alone it is nobody's emergency, and a service that it holds up says so.
import { t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import { button, stepToRetry, stepToRun } from '../../../common/problems.ts';
import type { ProblemOf } from '../feature.ts';
import type { SecretsCommands } from './commands.ts';

/** Secrets are listed only when someone looks, so `cause` may be out of date, and is advice. */
export function secretsProblems(
  cause: string | null,
  isResolverInDataFolder: boolean,
): ProblemOf<SecretsCommands>[] {
  const advice = { severity: 'advice', route: { page: 'secrets' } } as const;
  return compact([
    cause !== null && {
      ...advice,
      id: 'secrets-unreadable',
      title: t('OpenClaw’s secrets cannot be listed'),
      cause,
      fix: button('retry', t('Retry'), 'listSecrets'),
      nextStep: stepToRetry('clawtray secrets list'),
    },
    isResolverInDataFolder && {
      ...advice,
      id: 'resolver-in-data-folder',
      title: t('The gateway needs Clawtray’s data folder to start'),
      cause: t(
        'The program that reads the gateway’s secrets from the keychain is in that folder. Move it to a folder of its own, so that the gateway still starts if that folder is deleted.',
      ),
      fix: button('move', t('Move it'), 'moveResolver'),
      nextStep: stepToRun('clawtray secrets migrate'),
    },
  ]);
}
