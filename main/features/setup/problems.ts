import { t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import type { ProblemOf } from '../feature.ts';
import type { SetupCommands } from './commands.ts';

export function setupProblems(
  ofSettings: string | null,
  ofNotifier: string | undefined,
): ProblemOf<SetupCommands>[] {
  return compact([
    // The sidecars and the choice of gateway are in there, so Clawtray may be watching the wrong things.
    ofSettings && {
      id: 'settings-unreadable',
      severity: 'attention',
      title: t('Clawtray’s settings cannot be read'),
      cause: ofSettings,
      nextStep: t('Fix or remove the file, and start Clawtray again.'),
      route: { page: 'settings' },
    },
    ofNotifier && {
      id: 'notifications-unavailable',
      severity: 'advice',
      title: t('Notifications cannot be shown'),
      cause: ofNotifier,
      route: { page: 'setup' },
    },
  ]);
}
