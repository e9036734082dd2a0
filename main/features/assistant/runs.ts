// The assistant's runs: the record of them, and what follows from it.
import { randomUUID } from 'node:crypto';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, watchField, type Watched } from '../../../common/observable.ts';
import { waitUntil } from '../../../common/tasks.ts';
import { abortRun, type SessionName } from '../../openclaw/api/sessions.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Resource } from '../../runtime/resource.ts';
import type { Agents } from './agents.ts';
import type { AssistantDeps } from './index.ts';
import { trackLosses } from './losses.ts';
import { followRuns } from './record/follow.ts';
import { isAnswer, timeOf, type Run } from './record/run.ts';
import type { RunRecord } from './record/store.ts';
import type { Work } from './record/working.ts';
import type { Failure } from './verdicts/failures.ts';
import { evidenceOf, judge, type Verdicts } from './verdicts/index.ts';

export interface RunsState {
  /** Of any agent, to anything. */
  answeredAt: number | null;
  working: Work[];
  failures: Pick<Failure, 'agent' | 'cause' | 'extent'>[];
  /** It changes with the record, which is too large for the snapshot. */
  revision: number;
  /** Until then the record is as the last launch left it. */
  isCaughtUp: boolean;
}

export interface Runs {
  state: Watched<RunsState>;
  verdicts: Watched<Verdicts>;
  reader: Resource<void>;
  look(): Promise<void>;
  /** For the result of a check, which the gateway keeps no record of. */
  checked(result: Pick<Run, 'agent' | 'model' | 'error' | 'passedOver'>): void;
  /** What is known of that subject so far raises no problem any more. */
  dismiss(subject: string): void;
  abort(session: SessionName): Promise<void>;
  stop(): void;
}

const ABORT_MS = 15_000;
const MOST_DISMISSED = 200;

export function watchRuns(deps: AssistantDeps, record: RunRecord, agents: Agents): Runs {
  const { link } = deps.gateway;
  const losses = trackLosses(deps, record, agents);
  const { reader, working, look, put, stop } = followRuns(deps, record, agents, losses.heard);
  let startedAt = 0;
  const judgeNow = (): Verdicts =>
    judge(record.get(), { agents: agents.get(), now: Date.now(), startedAt, isConnected: isConnected(link) });
  const verdicts = observable(judgeNow());
  const state = observable<RunsState>({
    answeredAt: null,
    working: [],
    failures: [],
    revision: 0,
    isCaughtUp: false,
  });

  function publish(): void {
    const latest = record.get().runs.findLast(isAnswer);
    record.keep(evidenceOf(verdicts.get()));
    state.patch({
      answeredAt: latest ? timeOf(latest) : null,
      working: working.get(),
      failures: verdicts.get().failures.map(({ agent, cause, extent }) => ({ agent, cause, extent })),
      revision: state.get().revision + 1,
    });
  }

  function review(): void {
    startedAt = link.state.get().startedAt ?? startedAt;
    verdicts.set(judgeNow());
  }

  publish();
  const disposers = [
    verdicts.watch(publish),
    working.watch(publish),
    agents.watch(review),
    ...(['runs', 'losses', 'dismissed'] as const).map((field) =>
      watchField(record, field, () => (review(), publish())),
    ),
    // Some verdicts lapse with time, or with the gateway's process.
    reader.onRead(() => {
      review();
      losses.review();
      if (!['offline', 'unread'].includes(reader.reading.get().state)) state.patch({ isCaughtUp: true });
    }),
  ];

  return {
    state,
    verdicts,
    reader,
    look,
    checked(result) {
      const at = Date.now();
      put([
        {
          ...result,
          id: `check:${randomUUID()}`,
          at,
          endedAt: at,
          trigger: 'other',
          isCheck: true,
          outcome: result.error ? 'failed' : 'answered',
        },
      ]);
      record.saveNow();
    },
    dismiss(subject) {
      const others = record.get().dismissed.filter((one) => one.subject !== subject);
      record.patch({ dismissed: [...others, { subject, at: Date.now() }].slice(-MOST_DISMISSED) });
      record.saveNow();
    },
    async abort(session) {
      const since = working.find(session)?.since;
      await abortRun(link, session);
      // A message that was queued may have begun another.
      const hasEnded = (): Promise<boolean> =>
        look().then(() => !working.find(session) || working.find(session)!.since !== since);
      if (!(await waitUntil(hasEnded, ABORT_MS, 1000)))
        throw new Error(
          t(
            'The gateway accepted the request to stop, but the run is still going. To force it to end, choose Stop everything in the tray menu.',
          ),
        );
      reader.current();
    },
    stop: disposeAll(stop, ...disposers),
  };
}
