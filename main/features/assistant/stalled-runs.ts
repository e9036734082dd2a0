// Notices a run that a passing provider error has ended, and continues it.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { onChatError, onRunEvent, startRun } from '../../openclaw/api/runs.ts';
import { onSessionChanged } from '../../openclaw/api/sessions.ts';
import type { AssistantDeps } from './index.ts';
import { isProbe } from './record/keys.ts';

export interface StalledRun {
  sessionKey: string;
  at: number;
}

export interface StalledRuns {
  state: Watched<StalledRun[]>;
  resume(sessionKey: string): Promise<void>;
}

type Words = string | null | undefined;

/** The gateway retries by itself for over a minute, and then reports the same fault in the second wording. */
const SYMPTOM = /unhandled stop reason: error|provider internal error/i;
const COOLDOWN_MS = 90_000;
/** Several events tell of one failure. */
const ECHO_MS = 5000;
const MOST = 5;

/** Runs that ended on a provider hiccup, which a plain “continue” usually gets past. */
export function watchStalledRuns({ settings, alerts, gateway: { link } }: AssistantDeps): StalledRuns {
  const state = observable<StalledRun[]>([]);
  let resumedAt = -Infinity;
  let lastSeen = { sessionKey: '', at: 0 };
  const others = (sessionKey: string): StalledRun[] =>
    state.get().filter((run) => run.sessionKey !== sessionKey);

  async function resume(sessionKey: string): Promise<void> {
    resumedAt = performance.now();
    const run = state.get().filter((one) => one.sessionKey === sessionKey);
    state.set(others(sessionKey));
    await startRun(link, sessionKey, 'continue').catch((error) => {
      state.set([...others(sessionKey), ...run]);
      throw error;
    });
  }

  /** Only error fields are read: a message that merely quotes the words must not start a run. */
  function hear(sessionKey: Words, phase: Words, error: Words): void {
    if (!sessionKey || isProbe(sessionKey)) return;
    if (phase === 'start') return state.set(others(sessionKey));
    if (!SYMPTOM.test(error ?? '')) return;
    if (lastSeen.sessionKey === sessionKey && Date.now() - lastSeen.at < ECHO_MS) return;
    lastSeen = { sessionKey, at: Date.now() };
    if (settings.get().autoContinue && performance.now() - resumedAt >= COOLDOWN_MS) {
      resume(sessionKey).catch((error) =>
        alerts.raise(t('The run could not be continued'), messageOf(error), 'status'),
      );
    } else state.set([...others(sessionKey), lastSeen].slice(-MOST));
  }

  onChatError(link, ({ sessionKey, errorMessage }) => hear(sessionKey, null, errorMessage));
  onRunEvent(
    link,
    ({ sessionKey, stream, data: { phase, error } }) =>
      stream === 'lifecycle' && hear(sessionKey, phase, phase === 'error' ? error : null),
  );
  onSessionChanged(link, ({ sessionKey, phase, session }) =>
    hear(sessionKey, phase, phase && session?.lastRunError),
  );
  return { state, resume };
}
