// Notices a run that a passing provider error has ended, and continues it.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Context } from '../../base/context.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { isProbe } from './run-events.ts';

export interface StalledRun {
  sessionKey: string;
  at: number;
}

export interface StalledRuns {
  state: Watched<StalledRun[]>;
  resume(sessionKey: string): Promise<void>;
}

/** 2026.9 retries by itself for over a minute, and then reports the same fault in the second wording. */
const SYMPTOM = /unhandled stop reason: error|provider internal error/i;
const COOLDOWN_MS = 90_000;
/** Several events tell of one failure. */
const ECHO_MS = 5000;
const MOST = 5;

/** Only error fields are read: a message that merely quotes the words must not start a run. */
const report = z.object({
  sessionKey: z.string(),
  errorMessage: z.string().nullish(),
  phase: z.string().nullish(),
  stream: z.string().nullish(),
  data: z.object({ phase: z.unknown().optional(), error: z.unknown().optional() }).nullish(),
  session: z.object({ lastRunError: z.string().nullish() }).nullish(),
});

/** Runs that ended on a provider hiccup, which a plain “continue” usually gets past. */
export function watchStalledRuns({ settings, alerts }: Context, link: Link): StalledRuns {
  const state = observable<StalledRun[]>([]);
  let resumedAt = -Infinity;
  let lastSeen = { sessionKey: '', at: 0 };
  const others = (sessionKey: string): StalledRun[] =>
    state.get().filter((run) => run.sessionKey !== sessionKey);

  async function resume(sessionKey: string): Promise<void> {
    resumedAt = performance.now();
    state.set(others(sessionKey));
    await link.request('agent', {
      message: 'continue',
      sessionKey,
      deliver: true,
      idempotencyKey: randomUUID(),
    });
  }

  link.onEvent((event, payload) => {
    const found = ['agent', 'chat', 'sessions.changed'].includes(event)
      ? report.safeParse(payload).data
      : undefined;
    if (!found || isProbe(found.sessionKey)) return;
    const { sessionKey, errorMessage, phase, stream, data, session } = found;
    const lifecycle = stream === 'lifecycle' ? data : undefined;
    if ((phase ?? lifecycle?.phase) === 'start') return state.set(others(sessionKey));
    const errors = [
      errorMessage,
      lifecycle?.phase === 'error' && lifecycle.error,
      phase && session?.lastRunError,
    ];
    if (!errors.some((error) => typeof error === 'string' && SYMPTOM.test(error))) return;
    if (lastSeen.sessionKey === sessionKey && Date.now() - lastSeen.at < ECHO_MS) return;
    lastSeen = { sessionKey, at: Date.now() };
    if (settings.get().autoContinue && performance.now() - resumedAt >= COOLDOWN_MS) {
      resume(sessionKey).catch((error) =>
        alerts.raise(t('The run could not be continued'), messageOf(error), 'status'),
      );
    } else state.set([...others(sessionKey), lastSeen].slice(-MOST));
  });
  return { state, resume };
}
