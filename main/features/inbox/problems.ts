import { t } from '../../../common/i18n.ts';
import { GATEWAY_PATIENCE_MS, stepToRetry } from '../../../common/problems.ts';
import type { ProblemOf } from '../feature.ts';
import type { InboxCommands } from './commands.ts';
import type { Gap, Provenance } from './inbox.ts';

/** One fault, such as a damaged database, can fail every list. */
const MOST_CAUSES = 3;

const route = { page: 'inbox' } as const;

/** A file may be caught half written. */
const PATIENCE_MS: Record<Provenance, number> = { file: 2000, gateway: GATEWAY_PATIENCE_MS };

export function inboxProblems(all: Gap[], isGatewayServing: boolean): ProblemOf<InboxCommands>[] {
  const gaps = all.filter(({ from }) => from === 'file' || isGatewayServing);
  const failures = gaps.filter(({ state }) => state === 'failed');
  if (failures.length) {
    const causes = new Set(failures.map(({ message }) => message));
    const afterMs = Math.min(...failures.map(({ from }) => PATIENCE_MS[from]));
    return [
      {
        id: 'requests-unreadable',
        severity: 'attention',
        title: t('Some requests cannot be read'),
        cause: [...causes].slice(0, MOST_CAUSES).join('\n'),
        fix: { key: 'retry', label: t('Retry'), command: { name: 'readInbox', args: {} } },
        nextStep: stepToRetry('clawtray inbox'),
        route,
        notice: { key: 'requests-unreadable', afterMs },
      },
    ];
  }
  if (!gaps.length) return [];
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
