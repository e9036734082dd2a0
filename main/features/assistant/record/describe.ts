// Makes an entry of the record out of what is known of a run. Pure.
import { nameOf } from '../../../../common/text.ts';
import type { JobOutcome } from '../../../openclaw/api/jobs.ts';
import type { Agent } from '../agents.ts';
import { emptyAnswer, endingOf, passedOverError, retriedError, type Signs } from './ending.ts';
import type { Facts } from './facts.ts';
import { jobOf } from './keys.ts';
import { hasWritten, type Run } from './run.ts';
import { tally, type Tally } from './tally.ts';

export interface Setting extends Signs {
  agents: Agent[];
  jobs: Map<string, JobOutcome>;
  isFree(model: string): boolean;
}

type Origin = Pick<Run, 'trigger' | 'from' | 'name' | 'job' | 'account' | 'isGroup'>;

export const isHeartbeat = (job?: JobOutcome): boolean => job?.payload?.kind === 'heartbeat';

export const jobName = ({ displayName, name, id }: JobOutcome): string => nameOf(displayName ?? name ?? id);

function chatOf({ prompt, row, key }: Facts): Omit<Origin, 'trigger'> {
  const isGroup = (row?.chatType ?? 'direct') !== 'direct' || /:(group|channel):/.test(key) || undefined;
  const { sender } = prompt ?? {};
  // The main conversation is also written to from the dashboard, whatever its last channel was.
  const isChats = row?.lastChannel && key.includes(`:${row.lastChannel}:`) && !prompt;
  if (!sender && !isChats) return {};
  const name = isGroup || !sender ? row?.displayName : sender.name;
  return {
    from: sender ? `${sender.channel}:${sender.id}` : isGroup ? undefined : (row?.lastTo ?? undefined),
    name: name ? nameOf(name) : undefined,
    account: sender
      ? `${sender.channel}/${sender.accountId}`
      : `${row!.lastChannel}/${row!.lastAccountId ?? 'default'}`,
    isGroup,
  };
}

function originOf(facts: Facts, { jobs }: Setting): Origin {
  const { key, prompt, job: ran } = facts;
  const id = ran?.jobId ?? jobOf(key);
  const job = id ? jobs.get(id) : undefined;
  if (isHeartbeat(job) || (prompt?.source === 'heartbeat' && !ran))
    return { trigger: 'heartbeat', job: job?.id };
  if (ran || job || prompt?.source === 'cron') {
    const name = ran?.jobName ?? ran?.job?.name;
    return { trigger: 'job', job: id, from: job ? jobName(job) : name ? nameOf(name) : undefined };
  }
  if (id || /^agent:[^:]+:hook:/.test(key)) return { trigger: 'webhook' };
  if (prompt?.source || /:(subagent|acp):/.test(key) || facts.id.startsWith('announce:'))
    return { trigger: 'other' };
  return { trigger: 'message', ...chatOf(facts) };
}

/** What the transcript no longer has was counted before. */
function countsOf(now: Tally, before: Run | undefined): Omit<Tally, 'last'> {
  const { calls, tools, tokens, cost, toolUses } =
    before && (before.calls ?? 0) > (now.calls ?? 0) ? before : now;
  return { calls, tools, tokens, cost, toolUses };
}

function modelsOf(
  facts: Facts,
  setting: Setting,
  run: Run,
  before?: Run,
): Pick<Run, 'fallback' | 'passedOver' | 'error'> {
  const agent = setting.agents.find(({ id }) => id === facts.agent);
  const chosen = before?.passedOver?.chosen ?? agent?.model ?? undefined;
  if (run.outcome === 'failed') return { error: run.error };
  if (run.outcome === 'answered') {
    const passedOver = passedOverError(facts, setting, run.model);
    return {
      fallback: run.model ? Boolean(passedOver) : undefined,
      passedOver: passedOver && { ...passedOver, chosen },
    };
  }
  const retried = retriedError(facts, setting);
  const error = retried && { ...retried, model: retried.model ?? chosen };
  const willFallBack = error && error.model === chosen && agent?.fallbacks.length;
  return willFallBack ? { passedOver: { ...error, chosen } } : { error };
}

function hasOwnModel({ row, agent: id }: Facts, { agents }: Setting, { trigger, model }: Run): boolean {
  if (trigger === 'message') return (row?.modelOverrideSource ?? 'auto') !== 'auto';
  const agent = agents.find((one) => one.id === id);
  return Boolean(model && agent?.model && ![agent.model, ...agent.fallbacks].includes(model));
}

/** `before` is the entry so far, which may have been made with more to go by than there is now. */
export function describe(facts: Facts, setting: Setting, before: Run | undefined): Run {
  const counted = tally([...facts.entries.values()], setting.isFree);
  const { last } = counted;
  const isKnown = before && !facts.prompt && !facts.job && !facts.row;
  const origin: Origin = isKnown || (before?.job && !facts.job) ? before! : originOf(facts, setting);
  const { trigger, from, name, job, account, isGroup } = origin;

  let ending: Pick<Run, 'outcome' | 'error'> = facts.isOver
    ? endingOf(facts, setting, last)
    : { outcome: 'running' };
  const owesAnswer = trigger === 'message' && !isGroup && !hasWritten(counted);
  if (ending.outcome === 'answered' && last?.end === 'empty' && owesAnswer)
    ending = { outcome: 'failed', error: emptyAnswer(last.model) };
  const isSettled = before?.endedAt !== undefined && facts.isOver;
  const knewMore =
    before?.outcome === 'failed' &&
    (ending.error?.cause ?? 'other') === 'other' &&
    (before.error?.cause !== 'other' || !(facts.error || facts.job || facts.hasRowEnded));
  // A run of which no end was told was cut off by the gateway's own.
  if (!ending.outcome || (isSettled && knewMore))
    ending = isSettled ? { outcome: before.outcome, error: before.error } : { outcome: 'stopped' };

  const model = last?.model ?? facts.answeredBy ?? ending.error?.model ?? before?.model;
  const run: Run = {
    id: facts.id,
    at: facts.at,
    endedAt: facts.isOver ? facts.endedAt : undefined,
    agent: facts.agent,
    session: facts.key,
    trigger,
    from,
    name,
    job,
    account,
    isGroup,
    model,
    ...countsOf(counted, before),
    repeats: counted.repeats,
    ...ending,
    isSilent: (ending.outcome === 'answered' && last && last.end !== 'text') || before?.isSilent,
    delivered: before?.delivered,
    deliveryError: before?.deliveryError,
    isLost: before?.isLost,
  };
  const models = modelsOf(facts, setting, run, before);
  const keepsFallback = isSettled && before.fallback && (models.passedOver?.cause ?? 'other') === 'other';
  return {
    ...run,
    hasOwnModel: (isSettled ? before.hasOwnModel : hasOwnModel(facts, setting, run)) || undefined,
    ...(keepsFallback ? { fallback: true, passedOver: before.passedOver } : models),
  };
}
