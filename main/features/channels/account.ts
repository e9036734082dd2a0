// Judges one chat account from the gateway's report on it.
import { knownChannel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import type { AccountFix, AccountState } from '../../../common/wording/channels.ts';
import type { Tree } from '../../base/json.ts';
import type { AccountName, AccountReport } from '../../openclaw/api/channels.ts';
import { hasLogin, settingOf } from '../../openclaw/config/channel-accounts.ts';

export interface Verdict {
  state: AccountState;
  /** When that began, if the gateway tells. */
  since?: number | null;
  reason?: string | null;
  /** What brings it back. */
  fix?: AccountFix;
  /** The gateway has given up on it, so it will not reconnect by itself. */
  blocked?: boolean;
  /** It has just been started, and has neither connected nor failed. Its state is `unknown` meanwhile. */
  isConnecting?: boolean;
  /** Its server does not accept its token. */
  isRefused?: boolean;
  /** Where that token is set. */
  tokenPath?: string;
}

/** How Telegram, Discord, Slack, Matrix and HTTP at large say that a credential is no good. */
export const isRefusal = (error: string | null | undefined): boolean =>
  /\b401\b|unauthori[sz]ed|authentication failed|invalid[_ ](auth|(bot |access )?token)|token[_ ](revoked|expired)|not_authed|account_inactive|M_UNKNOWN_TOKEN/i.test(
    error ?? '',
  );

const CONNECT_MS = 30_000;
/** A plugin that never says whether it is connected is taken to be, unless it fails within this time. */
const FIRST_FAILURE_MS = 3000;

function isConnecting(
  { running, connected, lifecycle, lastError, lastStartAt }: AccountReport,
  age: number,
): boolean {
  if (!running || connected || lastError || !lastStartAt) return false;
  return connected === false ? age < CONNECT_MS : lifecycle === 'starting' && age < FIRST_FAILURE_MS;
}

/** A long poll returns within 30 s. The gateway goes on saying "connected" while every poll fails. */
const SILENT_POLL_MS = 75_000;

/** The gateway's own verdicts on an account that may look connected and takes no messages. */
const troubleNamed = (healthState: string): string | undefined =>
  ({
    blocked: t('The gateway has blocked this account.'),
    conflict: t('Another program is using the same account.'),
    'terminal-disconnect': t('The chat service closed the connection permanently.'),
    'ingress-unavailable': t('The gateway cannot store this account’s incoming messages.'),
    stuck: t('The account is stuck processing one message.'),
    'stale-socket': t('The chat service has stopped responding.'),
  })[healthState];

/**
 * The gateway also goes by how long ago an account last stirred, which a sleep or a clock that is set makes hours.
 * This leaves those verdicts out until the account has had time to stir again.
 */
export const afterJump = (report: AccountReport, jumpAgeMs: number): AccountReport =>
  jumpAgeMs <= SILENT_POLL_MS && ['stale-socket', 'stuck'].includes(report.healthState ?? '')
    ? { ...report, healthState: null }
    : report;

/**
 * Every time is by the gateway's clock. `listeningSince` keeps a silence from counting that began before we woke or
 * connected, or before that clock was set.
 */
export function judgeAccount(
  report: AccountReport,
  stoppedOnRequest: boolean,
  now: number,
  listeningSince: number,
): Verdict {
  const { enabled, configured, linked, running, connected, lastError: reason } = report;
  if (enabled === false || (stoppedOnRequest && !running))
    return { state: 'stopped', since: report.lastStopAt, fix: 'start' };
  // The gateway's own note of a logout that was asked for. WhatsApp marks one from the phone.
  if (running === false && reason === 'logged out' && report.healthState !== 'logged-out')
    return { state: 'unlinked', fix: 'login' };
  // With an error it was logged out from the other end; without, it was never linked.
  if ((linked === false && !connected) || configured === false)
    return { state: reason ? 'down' : 'unlinked', reason, fix: 'login' };
  if (isConnecting(report, Math.abs(now - (report.lastStartAt ?? 0))))
    return { state: 'unknown', since: report.lastStartAt, isConnecting: true };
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
    return { state: 'down', reason: reason ?? t('The account is linked, but not connected.'), fix: 'start' };
  const heard = report.mode === 'polling' ? report.lastTransportActivityAt : undefined;
  // A time that is far ahead is from before the clock was set back.
  if (heard && Math.abs(now - heard) > SILENT_POLL_MS && now - listeningSince > SILENT_POLL_MS)
    return { state: 'down', since: heard, reason: reason ?? troubleNamed('stale-socket'), fix: 'start' };
  return { state: 'connected', since: report.lastStartAt, reason };
}

/** For an account that logs in with a token. With no `config` it is on another computer, where we cannot replace that. */
export function withTokenAdvice(
  verdict: Verdict,
  { channel, accountId }: AccountName,
  config: Tree | undefined,
): Verdict {
  const field = knownChannel(channel)?.tokenField;
  if (!field && !hasLogin(config ?? {}, channel, accountId)) return verdict;
  if (verdict.state !== 'down' || !isRefusal(verdict.reason))
    return verdict.fix === 'login' && field && config ? { ...verdict, fix: 'token' } : verdict;
  const cause = t(
    'The chat service says that the token is unauthorized. It was revoked, replaced or mistyped.',
  );
  return {
    ...verdict,
    isRefused: true,
    blocked: true,
    // Only the gateway's words tell which of several secrets it is.
    reason: field ? cause : `${cause} ${verdict.reason}`,
    fix: config ? 'token' : 'start',
    tokenPath: field && config && settingOf(config, channel, accountId, field).join('.'),
  };
}
