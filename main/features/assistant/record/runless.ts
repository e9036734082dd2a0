// Messages that were received and led to no run. A chat command is one, and touches its conversation; a message that
// is turned away before its conversation is opened does not. Pure.
import { t } from '../../../../common/i18n.ts';
import { nameOf } from '../../../../common/text.ts';
import type { MessageStep } from '../../../openclaw/api/ledgers.ts';
import { isRunning, type Session } from '../../../openclaw/api/sessions.ts';
import { mentions } from './deliveries.ts';
import { errorOf, type Signs } from './ending.ts';
import { agentOf } from './keys.ts';
import { channelOf, type Run } from './run.ts';

/** A conversation, with the time of its last message by our clock. */
export type Conversation = Session & { touchedAt: number };

const SLACK_MS = 500;

const isWithin = ({ began, at }: MessageStep, time: number): boolean =>
  time >= began - SLACK_MS && time <= at + SLACK_MS;

/** Of chats alone: a job and a heartbeat pass the same way. */
export const runlessSteps = ({ steps }: Signs, runs: Run[]): MessageStep[] =>
  steps.filter(
    (step) =>
      step.kind === 'handled' &&
      !step.isExcused &&
      !['unknown', 'cron', 'heartbeat'].includes(step.channel) &&
      !steps.some(
        ({ kind, channel, at }) =>
          kind === 'turn' && channel === step.channel && at >= step.began && at <= step.at,
      ) &&
      !runs.some(
        (run) =>
          run.calls !== 0 &&
          run.trigger === 'message' &&
          (channelOf(run) ?? step.channel) === step.channel &&
          isWithin(step, run.at),
      ),
  );

/** Nothing for a message that joined a run which was under way. */
export function describeRunless(
  step: MessageStep,
  signs: Signs,
  rows: Conversation[] | undefined,
  runs: Run[],
): Run | undefined {
  const lines = signs.lines.filter(({ at }) => isWithin(step, at));
  const chats = (rows ?? []).filter(
    ({ lastChannel }) => (lastChannel ?? 'webchat') === step.channel || step.channel === 'webchat',
  );
  const logged = lines.findLast(({ text }) => /^message processed:.* outcome=error/.test(text))?.text ?? '';
  const named = chats.filter(
    ({ key, lastTo }) =>
      logged.includes(`sessionKey=${key} `) || lines.some(({ text }) => mentions(text, lastTo)),
  );
  const touched = (named.length ? named : chats).filter(
    ({ touchedAt }) => touchedAt >= step.began - SLACK_MS,
  );
  const row = named.length === 1 ? named[0] : touched.find(({ touchedAt }) => isWithin(step, touchedAt));
  const stepsOf = (wanted: MessageStep['kind']): MessageStep[] =>
    signs.steps.filter(({ kind, channel }) => kind === wanted && channel === step.channel);
  const send = stepsOf('sent').find(({ began }) => began >= step.began && isWithin(step, began));
  const wasReplying = (runAt: number): boolean =>
    !send && stepsOf('handled').some(({ began, at }) => began <= runAt && runAt < step.began && at > step.at);
  // The run that it waits for may still have been preparing.
  const isUnderWay = ({ session, at, endedAt = Infinity }: Run): boolean =>
    touched.some(({ key }) => key === session) &&
    (at < step.began || !send) &&
    (endedAt > step.began || wasReplying(at));
  if (!step.isError && (runs.some(isUnderWay) || (!send && touched.some(isRunning)))) return undefined;

  const isTurnedAway = rows && !touched.length && (send || row?.chatType === 'direct');
  const words = step.isError
    ? /error="(.*)"/.exec(logged)?.[1]
    : t('The gateway received the message, but did not start the agent. Its reply in the chat may say why.');
  const hasFailed = step.isError || isTurnedAway;
  const key = row?.key ?? /sessionKey=(agent:\S+)/.exec(logged)?.[1];
  const isGroup = (row?.chatType ?? 'direct') !== 'direct' || undefined;
  return {
    id: `message:${step.id}`,
    at: step.began,
    endedAt: step.at,
    agent: key && agentOf({ key, agentId: row?.agentId }),
    session: key,
    trigger: 'message',
    from: (!isGroup && step.channel !== 'webchat' && row?.lastTo) || step.channel,
    name: row?.chatType && row.displayName ? nameOf(row.displayName) : undefined,
    account: step.channel === 'webchat' ? undefined : `${step.channel}/${row?.lastAccountId ?? 'default'}`,
    isGroup,
    calls: 0,
    tools: 0,
    tokens: 0,
    cost: 0,
    outcome: hasFailed ? 'failed' : send && rows ? 'answered' : undefined,
    error: hasFailed ? errorOf({ words }) : undefined,
    delivered: send && !send.isError ? true : undefined,
  };
}
