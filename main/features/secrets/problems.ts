// A locked keychain is not among these: alone it is nobody's emergency, and a service that it holds up says so.
import { t } from '../../../common/i18n.ts';
import { stepToRetry } from '../../../common/problems.ts';
import type { ProblemOf } from '../feature.ts';
import type { SecretsCommands } from './commands.ts';

/** Secrets are listed only when someone looks, so this may be out of date, and is advice. */
export function secretsProblems(cause: string | null): ProblemOf<SecretsCommands>[] {
  if (cause === null) return [];
  return [
    {
      id: 'secrets-unreadable',
      severity: 'advice',
      title: t('OpenClaw’s secrets cannot be listed'),
      cause,
      fix: { key: 'retry', label: t('Retry'), command: { name: 'listSecrets', args: {} } },
      nextStep: stepToRetry('clawtray secrets list'),
      route: { page: 'secrets' },
    },
  ];
}
