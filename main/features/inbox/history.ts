// What became of each request, kept in `decisions.json`.
import { join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import type { Ending } from '../../../common/request.ts';
import { createTimer, queue, sleep } from '../../../common/tasks.ts';
import { OUTCOMES, RESOLUTIONS } from '../../../common/wording/decisions.ts';
import type { Alerts } from '../../base/alerts.ts';
import { stored } from '../../base/stored.ts';

const decision = z.object({
  at: z.number(),
  kind: z.string(),
  title: z.string(),
  detail: z.string().optional(),
  outcome: z.enum(OUTCOMES),
  /** Absent when it was not decided through Clawtray. */
  origin: z.enum(['notification', 'menu', 'window', 'cli']).optional(),
  /** The request's id, if approving it granted lasting access. */
  request: z.string().optional(),
  /** The name under which its source recorded the decision, where it keeps one. */
  reviewer: z.string().optional(),
  /** How a withdrawn one ended, where its source tells. */
  resolution: z.enum(RESOLUTIONS).optional(),
  /** What else there is to say of its end. */
  reason: z.string().optional(),
  /** A digest of who asked for what, if they can ask again at will. */
  asker: z.string().optional(),
});
const content = z.object({ decisions: z.array(decision) });
export type Decision = z.output<typeof decision>;

export interface DecisionHistory {
  /** Newest first. */
  state: Watched<Decision[]>;
  /** Why those from before this launch are missing. */
  problem: string | undefined;
  /** What `lookUp` finds is added later. */
  record(decision: Decision, lookUp?: () => Promise<Ending | undefined>): void;
  /** The decisions, once what is being looked up is in, unless that takes long. */
  read(): Promise<Decision[]>;
  /** When the person denied that asker, if that was their last answer and is recent. */
  deniedAt(asker: string): number | undefined;
  stop(): void;
}

/** Version 1 lacks only the outcomes of questions, and version 2 the reviewer, so they open as they are. */
const VERSION = 3;
const MOST_DECIDED = 500;
/** Counted apart, so that a flood of requests cannot push decisions out of the record. */
const MOST_UNDECIDED = 100;
const LOOK_UP_MS = 2000;
const DENIAL_LASTS_MS = 7 * 24 * 60 * 60_000;

export function openDecisionHistory(
  folder: string,
  { warn, raise }: Pick<Alerts, 'warn' | 'raise'>,
): DecisionHistory {
  const file = stored(join(folder, 'decisions.json'), VERSION, content, warn);
  const state = observable(file.initial?.decisions ?? []);
  let saved = state.get();
  function save(): void {
    if (saved === state.get()) return;
    saved = state.get();
    file.saveEventually({ decisions: saved });
  }
  const soon = createTimer(save);
  const lookUps = queue();

  async function complete(entry: Decision, lookUp: () => Promise<Ending | undefined>): Promise<void> {
    // A flood may have pushed it out by now. Where the source cannot say, the entry says only what was seen.
    const ending = state.get().includes(entry) && (await lookUp().catch(() => undefined));
    if (!ending) return;
    const { resolution, reason, wasUnawaited } = ending;
    if (wasUnawaited)
      raise(t('OpenClaw did not wait for your answer'), [reason, entry.detail].join('\n'), 'inbox');
    const whole: Decision =
      resolution === 'expired'
        ? { ...entry, outcome: 'expired' }
        : { ...entry, outcome: 'withdrawn', resolution, reason };
    state.set(state.get().map((other) => (other === entry ? whole : other)));
    soon.set(500);
  }

  return {
    state,
    problem: file.problem,
    record(latest, lookUp) {
      let [decided, undecided] = [0, 0];
      const fits = ({ origin }: Decision): boolean =>
        origin ? ++decided <= MOST_DECIDED : ++undecided <= MOST_UNDECIDED;
      state.set([latest, ...state.get()].filter(fits));
      soon.set(latest.origin ? 0 : 500);
      if (lookUp) void lookUps(() => complete(latest, lookUp));
    },
    read: () => Promise.race([lookUps(() => {}), sleep(LOOK_UP_MS)]).then(state.get),
    deniedAt(asker) {
      const last = state.get().find((one) => one.asker === asker && one.origin);
      return last?.outcome === 'denied' && Date.now() - last.at < DENIAL_LASTS_MS ? last.at : undefined;
    },
    stop: disposeAll(soon.dispose, save),
  };
}
