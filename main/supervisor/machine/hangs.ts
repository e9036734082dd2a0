// Tells a hung process from a slow one.
import { t } from '../../../common/i18n.ts';
import type { Probe } from '../../base/probes.ts';
import type { Policy } from '../policy.ts';

/** What has been seen of one process. Times are on the monotonic clock. */
export interface ProcessHealth {
  /** When it was started, or last seen listening. */
  listenedAt: number;
  loggedAt: number;
  logActivity: number;
  silentSince?: number;
  upSince?: number;
  /** It has been up, so silence is no longer a busy boot. */
  wasUp: boolean;
  /** The system says that it is stopped, as by SIGSTOP. */
  paused: boolean;
}

export interface Sighting {
  probe: Probe;
  paused: boolean;
  logActivity: number;
}

/** The system itself says that it is stopped, so there is no need to wait as long. */
export const PAUSED_MS = 10_000;

export const freshHealth = (now: number): ProcessHealth => ({
  listenedAt: now,
  loggedAt: now,
  logActivity: 0,
  wasUp: false,
  paused: false,
});

/** After sleep or a clock jump, the time that has passed is not held against it. */
export const resetHangTimers = (health: ProcessHealth, now: number): ProcessHealth => ({
  ...health,
  listenedAt: now,
  silentSince: undefined,
});

export function observe(
  health: ProcessHealth,
  { probe, paused, logActivity }: Sighting,
  now: number,
): ProcessHealth {
  const up = probe === 'up' && !paused;
  return {
    listenedAt: up || probe === 'booting' ? now : health.listenedAt,
    loggedAt: logActivity === health.logActivity ? health.loggedAt : now,
    logActivity,
    silentSince: paused || (probe === 'silent' && health.wasUp) ? (health.silentSince ?? now) : undefined,
    upSince: up ? (health.upSince ?? now) : undefined,
    wasUp: up || (health.wasUp && (paused || probe === 'silent')),
    paused,
  };
}

/** Why the process should be replaced, if it should. One that says it is booting never is. */
export function hangOf(health: ProcessHealth, policy: Policy, now: number): string | undefined {
  if (health.silentSince !== undefined) {
    const limit = health.paused ? Math.min(PAUSED_MS, policy.frozenMs) : policy.frozenMs;
    return now - health.silentSince >= limit ? t('The process froze and stopped responding.') : undefined;
  }
  const quietFor = now - Math.max(health.listenedAt, health.loggedAt);
  const hung = quietFor >= policy.quietBootMs || now - health.listenedAt >= policy.longestBootMs;
  return hung ? t('The process started, but never answered on its port.') : undefined;
}
