// Judges one chat account from the gateway's report on it.
import { t } from '../../../common/i18n.ts';
import type { AccountFix, AccountState } from '../../../common/wording/channels.ts';
import type { AccountReport } from '../../openclaw/api/channels.ts';

export interface Verdict {
  state: AccountState;
  /** When that began, if the gateway tells. */
  since?: number | null;
  reason?: string | null;
  /** What brings it back. */
  fix?: AccountFix;
  /** The gateway has given up on it, so it will not reconnect by itself. */
  blocked?: boolean;
}

/** A long poll returns within 30 s. The gateway goes on saying "connected" while every poll fails. */
const SILENT_POLL_MS = 75_000;

/** The gateway's own verdicts on an account that may look connected and takes no messages. */
const troubleNamed = (healthState: string): string | undefined =>
  ({
    blocked: t('The gateway has blocked it.'),
    conflict: t('Another program is using the same account.'),
    'terminal-disconnect': t('Its server ended the connection for good.'),
    'ingress-unavailable': t('It cannot store the messages that come in.'),
    stuck: t('It is stuck on one message.'),
    'stale-socket': t('Its server has stopped answering.'),
  })[healthState];

/** `listeningSince` keeps a silence that began before we woke or connected from counting. */
export function judgeAccount(
  report: AccountReport,
  stoppedOnRequest: boolean,
  now: number,
  listeningSince: number,
): Verdict {
  const { enabled, configured, linked, running, connected, lastError: reason } = report;
  if (enabled === false || (stoppedOnRequest && !running))
    return { state: 'stopped', since: report.lastStopAt, fix: 'start' };
  // With an error it was logged out from the other end; without, it was never linked.
  if (linked === false || configured === false)
    return { state: reason ? 'down' : 'unlinked', reason, fix: 'login' };
  const trouble = troubleNamed(report.healthState ?? '') ?? troubleNamed(report.lifecycle ?? '');
  if (trouble) {
    const blocked = report.lifecycle === 'blocked' || report.healthState === 'terminal-disconnect';
    return { state: 'down', reason: reason ?? trouble, fix: 'start', blocked };
  }
  if (!running) {
    const down = reason || linked || report.restartPending;
    return { state: down ? 'down' : 'stopped', since: report.lastStopAt, reason, fix: 'start' };
  }
  if (connected === false)
    return { state: 'down', reason: reason ?? t('It is linked, but not connected.'), fix: 'start' };
  const heard = report.mode === 'polling' ? report.lastTransportActivityAt : undefined;
  if (heard && now - Math.max(heard, listeningSince) > SILENT_POLL_MS)
    return { state: 'down', since: heard, reason: reason ?? troubleNamed('stale-socket'), fix: 'start' };
  return { state: 'connected', since: report.lastStartAt, reason };
}
