// Whether OpenClaw rejects the config on disk. A rejection lasts until its validator or its gateway accepts the config.
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, watchPart, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import { configIssues } from '../../openclaw/cli/config.ts';
import type { Drift } from './drift.ts';
import type { History } from './history.ts';
import type { DriftDeps } from './index.ts';

export interface Rejection {
  /** OpenClaw's objections to the config; null unless it has been asked. They stand while it is asked again. */
  issues: string[] | null;
  /** The revision that they were found in. Null for a rejection that is remembered from the last launch. */
  foundIn: string | null;
}

export interface RejectionWatcher {
  state: Watched<Rejection>;
  /** Asks now, if an answer is due or the last one was no: what it missed, such as a plugin, may have come. */
  settle(): Promise<void>;
  /** What the running gateway makes of the files as they are. */
  heard(answer: 'runs' | 'invalid' | undefined): void;
  stop(): void;
}

const SETTLE_MS = 500;
const RETRY_MS = 30_000;
const UNASKED: Rejection = { issues: null, foundIn: null };

export function watchRejection(deps: DriftDeps, drift: Drift, history: History): RejectionWatcher {
  const { openclaw, redactor, config: live } = deps;
  const state = observable(UNASKED);
  const isRejected = (): boolean => Boolean(state.get().issues?.length);
  let seen: string | undefined;
  let isDue = false;
  let gatewaySays: Parameters<RejectionWatcher['heard']>[0];

  function conclude(issues: string[] | null): void {
    const { revision, version } = drift.state.get();
    isDue = false;
    history.mark(version!, issues?.length ? 'rejected' : undefined);
    state.set({ issues, foundIn: revision });
  }

  const validate = coalesce(async () => {
    const { revision, problem } = drift.state.get();
    if (problem || !(isDue || isRejected())) return;
    const found = await configIssues(openclaw).catch(() => null);
    live.reload();
    if (revision !== drift.state.get().revision) return;
    // The validator is the stricter: it also objects to settings that are not in use.
    if (gatewaySays === 'runs' && found?.length !== 0) return conclude(null);
    if (found) return conclude(found.map(redactor.redact));
    if (gatewaySays === 'invalid') conclude([t('The gateway says that its config is invalid.')]);
    if (isRejected()) soon.set(RETRY_MS);
  });
  const soon = createTimer(validate);

  function drifted(): void {
    const { revision, version, problem, state: now } = drift.state.get();
    // Keeping a change does not alter the files, nor so what OpenClaw makes of them.
    if (revision === seen && (state.get().foundIn === revision || now !== 'changed')) return;
    [seen, gatewaySays] = [revision, undefined];
    const fault = history.faultOf(version);
    isDue ||= now === 'changed' || fault === 'rejected' || isRejected();
    if (fault === 'rejected' && !isRejected())
      state.set({ issues: [t('OpenClaw rejected this config when it was last checked.')], foundIn: null });
    else if (problem || !isRejected() || version === history.state.get().pins.healthy) state.set(UNASKED);
    soon.set(SETTLE_MS);
  }

  const stop = disposeAll(
    watchPart(drift.state, ({ revision, state: now }) => [revision, now], drifted),
    soon.dispose,
  );
  drifted();
  return {
    state,
    settle: validate,
    heard(answer) {
      const isNews = answer !== gatewaySays;
      gatewaySays = answer;
      if (answer === 'runs' && isRejected()) conclude(null);
      if (answer !== 'invalid' || !isNews || isRejected()) return;
      isDue = true;
      soon.set(0);
    },
    stop,
  };
}
