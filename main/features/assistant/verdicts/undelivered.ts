// The answers on one chat account that did not arrive, and that no later one has disproved. Pure.
import { PATIENCE_MS } from '../record/deliveries.ts';
import { chatOf, type Run } from '../record/run.ts';

export interface Undelivered {
  account: string;
  /** `account`: nothing has arrived since. `chats`: others' answers have. `unseen`: there was no error, and no send. */
  extent: 'account' | 'chats' | 'unseen';
  /** It is more than one error that may pass. */
  isLasting: boolean;
  runs: Run[];
}

const UNSEEN_IN_A_ROW = 3;

/** The chat service said no, and will again. */
export const isRefusal = (words: string): boolean =>
  /\b40[0134]\b|forbidden|blocked|not found|kicked|deactivated|unauthori[sz]ed|missing (access|permissions)|not (a member|in.channel)/i.test(
    words,
  );

const isLasting = (runs: Run[]): boolean =>
  runs.length > 1 || runs.some(({ deliveryError }) => isRefusal(deliveryError!));

/** `runs` are in the order of their ends. */
export function undeliveredOn(account: string, runs: Run[], now: number): Undelivered[] {
  /** Since the last answer that arrived, and from before it. */
  let [latest, passed, unseen]: [Run[], Run[], Run[]] = [[], [], []];
  for (const run of runs) {
    const isIts = (other: Run): boolean => chatOf(other) === chatOf(run);
    // Some plugins tell only of a send that fails.
    const hadNoError =
      run.outcome === 'answered' &&
      !run.isSilent &&
      run.delivered === undefined &&
      now - run.endedAt! > 3 * PATIENCE_MS;
    if (run.delivered === false)
      (run.deliveryError ? (passed.some(isIts) ? passed : latest) : unseen).push(run);
    else if (run.delivered || hadNoError) {
      // What failed in several chats at once, and is over in one of them, was none of theirs.
      const others = [...passed, ...(latest.some(isIts) ? [] : latest)].filter((other) => !isIts(other));
      passed = others.filter((lost) => isLasting(others.filter((other) => chatOf(other) === chatOf(lost))));
      [latest, unseen] = [[], []];
    }
  }
  if (latest.length) return [{ account, extent: 'account', isLasting: isLasting(latest), runs: latest }];
  if (passed.length) return [{ account, extent: 'chats', isLasting: true, runs: passed }];
  return unseen.length >= UNSEEN_IN_A_ROW
    ? [{ account, extent: 'unseen', isLasting: false, runs: unseen }]
    : [];
}
