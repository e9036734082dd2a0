// How a run ended and why, from all that is known of it. Pure.
import { t } from '../../../../common/i18n.ts';
import { get, textAt } from '../../../base/json.ts';
import type { MessageStep } from '../../../openclaw/api/ledgers.ts';
import type { LogLine } from '../../../openclaw/api/log.ts';
import { ENDED } from '../../../openclaw/api/sessions.ts';
import type { ModelCall } from '../../../openclaw/api/transcript.ts';
import { INTERRUPTED, STOPPED, causeOf, isOfModel } from '../causes.ts';
import type { Facts, Told } from './facts.ts';
import type { Run, RunError } from './run.ts';

/** What the gateway has lately written and done, of any run. */
export interface Signs {
  lines: LogLine[];
  steps: MessageStep[];
}

/** The gateway tries up to ten times over two minutes. By this try it has failed for about twenty seconds. */
const PERSISTENT_TRY = 6;
const NEAR_MS = 5000;

export const errorOf = ({ words = '', reason, model }: Told): RunError => ({
  cause: causeOf(words, reason),
  words: words || t('The gateway gives no reason.'),
  model,
});

const linesOf = ({ id }: Facts, { lines }: Signs, event: string): LogLine[] =>
  lines.filter(({ runId, fields }) => runId === id && fields.event === event);

/** Each call of a model that ended in an error. Of a chat's run, only the log tells these. */
const failedTries = (facts: Facts, signs: Signs): Told[] =>
  linesOf(facts, signs, 'embedded_run_agent_end').map(({ fields }) => ({
    words: textAt(fields, 'error'),
    reason: textAt(fields, 'failoverReason'),
    model: `${textAt(fields, 'provider')}/${textAt(fields, 'model')}`,
  }));

/** The error of a model that the gateway has tried many times. */
export function retriedError(facts: Facts, signs: Signs): RunError | undefined {
  const tries = failedTries(facts, signs);
  const last = tries.at(-1);
  const count = Math.max(
    (facts.retry?.attempt ?? 0) - 1,
    tries.filter(({ model }) => model === last?.model).length,
  );
  if (count < PERSISTENT_TRY - 1) return undefined;
  const words = last?.words ?? t('The gateway has tried {count} times, and is still trying.', { count });
  return { ...errorOf({ ...facts.retry, ...last, words }), isPersistent: true };
}

/** Why the first choice was passed over for `model`, if it was. */
export function passedOverError(facts: Facts, signs: Signs, model?: string): RunError | undefined {
  const decided = linesOf(facts, signs, 'model_fallback_decision').find(
    ({ fields }) => fields.decision !== 'candidate_succeeded' && get(fields, 'reason'),
  )?.fields;
  const logged = decided && {
    words: textAt(decided, 'errorPreview'),
    reason: textAt(decided, 'reason'),
    model: `${textAt(decided, 'candidateProvider')}/${textAt(decided, 'candidateModel')}`,
  };
  // A job passes over a local server that does not listen before it runs.
  const [, why, first] =
    signs.lines
      .filter(
        ({ at, text }) => facts.job && text.includes(facts.job.jobId) && Math.abs(at - facts.at) < 60_000,
      )
      .map(({ text }) => /\] (This automation uses (\S+).*); continuing with fallback/.exec(text))
      .find(Boolean) ?? [];
  const { row } = facts;
  const listed = row?.activeModel &&
    model?.endsWith(`/${row.activeModel}`) && { model: `${row.modelProvider}/${row.model}` };
  const told: Told | undefined =
    facts.passedOver ?? logged ?? (first ? { words: why, model: first } : listed || undefined);
  if (!told || told.model === model) return undefined;
  const tries = failedTries(facts, signs).filter((one) => one.model === told.model);
  return { ...errorOf({ ...told, ...tries.at(-1) }), isPersistent: tries.length >= PERSISTENT_TRY - 1 };
}

/** A conversation keeps an error with its middle cut out, and the log has it whole. */
function uncut(words: string, { lines }: Signs): string {
  const [start = '', end] = words.split(' ... ');
  const line =
    end === undefined ? undefined : lines.findLast(({ text }) => text.includes(start) && text.includes(end));
  return line ? line.text.slice(line.text.indexOf(start), line.text.lastIndexOf(end!) + end!.length) : words;
}

export const emptyAnswer = (model?: string): RunError => ({
  cause: 'empty',
  words: t('The model answered without any text.'),
  model,
});

/** The log or the diagnostics say that its message came to nothing. */
function isToldAsError({ id, key, endedAt = 0, row }: Facts, { lines, steps }: Signs): boolean {
  const isNear = (at: number): boolean => at >= endedAt - 1000 && at <= endedAt + NEAR_MS;
  const named = lines.filter(
    ({ at, text }) => isNear(at) && /^message processed:.* outcome=error/.test(text),
  );
  if (lines.some(({ runId, text }) => runId === id && text.startsWith('incomplete turn'))) return true;
  if (named.length) return named.some(({ text }) => text.includes(`sessionKey=${key} `));
  return steps.some(
    (step) => step.kind === 'handled' && step.isError && step.channel === row?.lastChannel && isNear(step.at),
  );
}

/** The best of the gateway's accounts of it. The first choice's error is the one to mend, if the fallback failed too. */
function errorOfRun(facts: Facts, signs: Signs, words: string | undefined, last?: ModelCall): RunError {
  const tried = failedTries(facts, signs).at(-1);
  const error = errorOf({
    words: (words?.includes(' ... ') && tried?.words) || words || tried?.words || last?.error,
    reason: facts.error?.reason ?? (last?.error && tried?.reason),
    model: facts.error?.model ?? tried?.model ?? last?.model,
  });
  const first = passedOverError(facts, signs, error.model);
  if (first && isOfModel(first.cause) && error.model)
    return {
      ...first,
      words: `${first.words} ${t('The fallback {model} failed too.', { model: error.model })}`,
    };
  // OpenClaw's words for an error that it does not know leave out the provider's.
  const more =
    error.cause === 'other' && last?.error && !error.words.includes(last.error) ? ` ${last.error}` : '';
  return { ...error, words: error.words + more, isPersistent: retriedError(facts, signs)?.isPersistent };
}

export function endingOf(facts: Facts, signs: Signs, last?: ModelCall): Pick<Run, 'outcome' | 'error'> {
  const { row, job, ledger, phase } = facts;
  // One that is not known counts as an end only with an error.
  const status = facts.hasRowEnded ? (ENDED.find((known) => known === row?.status) ?? 'failed') : undefined;
  const ofRow = status && row?.lastRunError ? uncut(row.lastRunError, signs) : undefined;
  const words = (job?.status === 'error' && job.error) || facts.error?.words || ofRow;
  const error = errorOfRun(facts, signs, words, last);
  const failed = { outcome: 'failed', error } as const;

  if (status === 'timeout' || ledger === 'timed_out')
    return words ? failed : { ...failed, error: { ...error, words: t('The model did not answer in time.') } };
  if (words && (STOPPED.test(words) || INTERRUPTED.test(words))) return { outcome: 'stopped' };
  if (job?.status === 'error' || (facts.error && !facts.wasAborted)) return failed;
  if (status === 'failed' && !row?.abortedLastRun) return failed;
  // A chat's run that a newer message interrupts ends in an error, of which nothing more is said.
  const hasGivenWay =
    phase === 'error' && !status && !ledger && !last?.error && !failedTries(facts, signs).length;
  const isCut =
    hasGivenWay ||
    facts.wasAborted ||
    ledger === 'cancelled' ||
    status === 'killed' ||
    (phase === 'error' && row?.abortedLastRun) ||
    status === 'failed';
  if (isCut) {
    // OpenClaw records a run whose model said nothing just as it does one that was stopped.
    if (last?.end === 'empty' || last?.end === 'silence')
      return { outcome: 'failed', error: emptyAnswer(last.model) };
    return !facts.wasAborted && isToldAsError(facts, signs) ? failed : { outcome: 'stopped' };
  }
  if (status === 'done' || phase === 'end' || ledger === 'succeeded') return { outcome: 'answered' };
  // The ledger holds a failure back for a while, in case another model is tried.
  if (last?.end === 'empty') return { outcome: 'failed', error: emptyAnswer(last.model) };
  return phase === 'error' || ledger || last?.end === 'error' ? failed : {};
}
