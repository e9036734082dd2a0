import { t } from '../../../common/i18n.ts';
import type { ProblemOf } from '../feature.ts';
import type { InboxCommands } from './commands.ts';
import type { Gap } from './inbox.ts';

/** One fault, such as a damaged database, can fail every list. */
const MOST_CAUSES = 3;

const route = { page: 'inbox' } as const;

export function inboxProblems(gaps: Gap[], connected: boolean): ProblemOf<InboxCommands>[] {
  const failures = gaps.filter(({ patienceMs }) => patienceMs !== undefined);
  if (failures.length) {
    const causes = new Set(failures.map(({ message }) => message));
    const afterMs = Math.min(...failures.map(({ patienceMs }) => patienceMs!));
    return [
      {
        id: 'requests-unreadable',
        severity: 'attention',
        title: t('Some requests cannot be read'),
        cause: [...causes].slice(0, MOST_CAUSES).join('\n'),
        fix: { key: 'retry', label: t('Retry'), command: { name: 'readInbox', args: {} } },
        nextStep: t('Put right what the cause names. “{command}” tries again.', {
          command: 'clawtray inbox',
        }),
        route,
        notice: { key: 'requests-unreadable', afterMs },
      },
    ];
  }
  // With no connection, the gateway's own problem says why.
  if (!gaps.length || !connected) return [];
  return [
    {
      id: 'requests-unread',
      severity: 'attention',
      title: t('Still reading requests…'),
      cause: t('The gateway has not answered yet.'),
      route,
      passing: 'first-look',
    },
  ];
}
