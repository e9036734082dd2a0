// How a request ended that was not answered here, by the gateway's own record of it.
import { t } from '../../../common/i18n.ts';
import type { Ending } from '../../../common/request.ts';
import { nameOf } from '../../../common/text.ts';
import { readApproval } from '../../openclaw/api/approvals.ts';
import { readQuestion } from '../../openclaw/api/questions.ts';
import { listRecentSessions } from '../../openclaw/api/sessions.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

const RECENT_SESSIONS = 10;

const cancellation = (reason: string): string =>
  ({
    'run-aborted': t('The agent’s run ended before anyone answered.'),
    'gateway-restart': t('The gateway stopped before anyone answered.'),
    'no-route': t('OpenClaw had no approver to ask.'),
  })[reason] ?? t('OpenClaw’s reason: {reason}.', { reason: nameOf(reason) });

const answeredBy = (kind: string, id: string | null | undefined): string =>
  ({
    channel: t('Answered in a chat.'),
    device: t('Answered in another app, such as the dashboard.'),
  })[kind] ?? t('Answered by {name}.', { name: nameOf(id ?? kind) });

export async function approvalEnding(link: Link, id: string): Promise<Ending | undefined> {
  const { status, decision, reason, resolver } = await readApproval(link, id);
  if (status === 'pending') return undefined;
  if (status === 'expired') return { resolution: 'expired' };
  // OpenClaw also records as denied what it has ended itself.
  if (reason !== 'user' || !['allowed', 'denied'].includes(status))
    return { resolution: 'cancelled', reason: cancellation(reason ?? status) };
  return {
    resolution: status === 'denied' ? 'denied' : decision === 'allow-always' ? 'always' : 'approved',
    reason: resolver ? answeredBy(resolver.kind, resolver.id) : undefined,
  };
}

/** Whether the run that asked came to its end by itself. Nothing once another has begun, which hides that. */
export async function ranToItsEnd(link: Link, id: string, sessionKey: string): Promise<boolean | undefined> {
  const [{ createdAtMs }, rows] = await Promise.all([
    readApproval(link, id),
    listRecentSessions(link, RECENT_SESSIONS),
  ]);
  const row = rows.find(({ key }) => key === sessionKey);
  if (!row || (row.startedAt ?? 0) > (createdAtMs ?? Infinity)) return undefined;
  return !row.abortedLastRun && row.status !== 'killed';
}

/** In place of who ended a question, OpenClaw may give a word for how. */
function endedBy(name: string): string {
  if (name === 'plain-text') return t('Answered in a chat.');
  if (['run-abort', 'requester-inactive'].includes(name)) return cancellation('run-aborted');
  if (name === 'prompt-delivery-failed') return cancellation('no-route');
  return t('Ended by {name}.', { name: nameOf(name) });
}

export async function questionEnding(link: Link, id: string): Promise<Ending | undefined> {
  const { status, resolvedBy } = await readQuestion(link, id);
  const resolution = (['answered', 'cancelled', 'expired'] as const).find((known) => known === status);
  if (resolution === 'expired' || resolvedBy === 'wait-timeout') return { resolution: 'expired' };
  return resolution && { resolution, reason: resolvedBy ? endedBy(resolvedBy) : undefined };
}
