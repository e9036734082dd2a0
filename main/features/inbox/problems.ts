import { t } from '../../../common/i18n.ts';
import { stepToRetry } from '../../../common/problems.ts';
import { readingProblems } from '../../runtime/resource.ts';
import type { ProblemOf } from '../feature.ts';
import type { InboxCommands } from './commands.ts';
import type { Gap } from './inbox.ts';

/** A file may be caught half written. */
const FILE_PATIENCE_MS = 2000;

export function inboxProblems(all: Gap[], isGatewayServing: boolean): ProblemOf<InboxCommands>[] {
  const gaps = all.filter(({ from }) => from === 'file' || isGatewayServing);
  const hasFileFailed = gaps.some(({ from, state }) => from === 'file' && state === 'failed');
  return readingProblems(gaps, {
    id: 'requests',
    unread: t('Still reading requests…'),
    unreadable: t('Some requests cannot be read'),
    retry: { name: 'readInbox', args: {} },
    nextStep: stepToRetry('clawtray inbox'),
    route: { page: 'inbox' },
    afterMs: hasFileFailed ? FILE_PATIENCE_MS : undefined,
  });
}
