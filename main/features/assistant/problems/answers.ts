// What is amiss with runs that do not fail: an answer that does not arrive, a fallback that gives it, a run that loops.
import { channelLabel } from '../../../../common/channel-catalog.ts';
import { t } from '../../../../common/i18n.ts';
import { firstFew } from '../../../../common/lists.ts';
import { button, reviewButton, stepToRun } from '../../../../common/problems.ts';
import { nameOf, visible } from '../../../../common/text.ts';
import { localTime } from '../../../../common/time.ts';
import { dollars } from '../../../../common/wording/usage.ts';
import { isOfModel } from '../causes.ts';
import { channelOf, isAnswer, type Run } from '../record/run.ts';
import type { Fallback } from '../verdicts/fallbacks.ts';
import type { Undelivered } from '../verdicts/undelivered.ts';
import {
  about,
  chatName,
  checkCommand,
  checkNow,
  dismiss,
  explain,
  fixFor,
  inDashboard,
  providerOf,
  route,
  saidBy,
  type AssistantProblem,
  type Household,
} from './wording.ts';

/** The gateway tries some sends again by itself. */
const RESEND_MS = 45_000;

export function undeliveredProblem(
  household: Household,
  { account, extent, isLasting, runs }: Undelivered,
): AssistantProblem {
  const last = runs.at(-1)!;
  const id = `undelivered:${visible(account)}`;
  const [label, accountId = 'default'] = [channelLabel(channelOf(last)!), account.split('/')[1]];
  const channel = accountId === 'default' ? label : `${label} (${nameOf(accountId)})`;
  const chats = firstFew([...new Set(runs.map((run) => run.name ?? chatName(run)))], 3).join(', ');
  const ids = runs.map(({ agent }) => agent);
  const problem = {
    id,
    fix: reviewButton({ page: 'channels' }),
    alternative: dismiss(`undelivered:${account}`),
    nextStep: stepToRun('clawtray logs gateway'),
    route,
  };
  if (extent === 'unseen')
    return {
      ...problem,
      severity: 'advice',
      headline: true,
      ...about(household, ids, t('Replies may not be reaching {channel}', { channel })),
      cause: t(
        'The assistant wrote {count} replies in a row that the gateway did not report as sent or failed.',
        {
          count: runs.length,
        },
      ),
    };
  const title =
    extent === 'account'
      ? t('Replies are not reaching {channel}', { channel })
      : t('Replies are not reaching {chats} on {channel}', { chats, channel });
  return {
    ...problem,
    severity: extent === 'account' && runs.length > 1 ? 'down' : 'attention',
    ...about(household, ids, title),
    cause: [
      last.deliveryError,
      t('Replies to {chats} that were not delivered since {time}: {count}.', {
        time: localTime(runs[0]!.at),
        count: runs.length,
        chats,
      }),
    ].join('\n'),
    notice: { key: `undelivered:${runs[0]!.id}:${isLasting}`, afterMs: isLasting ? undefined : RESEND_MS },
  };
}

export function fallbackProblem(household: Household, fallback: Fallback): AssistantProblem {
  const { agent, instead = '?', isLasting, model = '?', cause, runs } = fallback;
  const answers = runs.filter((run) => isAnswer(run) && !run.isCheck);
  const cost = answers.reduce((sum, run) => sum + (run.cost ?? 0), 0);
  const { title: why, advice, inTerminal } = explain(household, fallback);
  const names = { fallback: nameOf(instead), model: nameOf(model), time: localTime(runs[0]!.at) };
  const fix = ['key', 'no-model', 'empty'].includes(cause) ? fixFor(household, agent, fallback) : undefined;
  const subject = `fallback:${agent}`;
  const isChecked = runs[0]!.passedOver!.chosen === model && isOfModel(cause);
  const buttons = [fix, isChecked ? checkNow([agent]) : undefined, dismiss(subject)].filter(
    (one) => one !== undefined,
  );
  const hasAdvice = !['other', 'rate-limit', 'provider-error'].includes(cause);
  const hasFallenBack = runs.some(isAnswer);
  const story = [
    hasFallenBack && cause !== 'other' && `${why}.`,
    t('{model} has not answered since {time}.', names),
    !hasFallenBack && t('OpenClaw retries it each time, then uses the fallback {fallback}.', names),
    providerOf(fallback) !== instead.split('/')[0] &&
      t('The conversations therefore go to a different provider.'),
    cost && t('The fallback has cost {cost} so far.', { cost: dollars(cost) }),
  ];
  return {
    id: `fallback:${nameOf(agent)}`,
    severity: isLasting ? 'attention' : 'advice',
    ...about(household, [agent], hasFallenBack ? t('Using the fallback model {fallback}', names) : why),
    cause: [story.filter(Boolean).join(' '), saidBy(fallback), ...(hasAdvice && !fix ? [advice] : [])].join(
      '\n',
    ),
    fix: buttons[0],
    alternative: buttons[1],
    nextStep: t('{advice} Run “{command}” to test it again.', {
      advice: hasAdvice ? inTerminal : '',
      command: checkCommand(household, [agent]),
    }).trim(),
    route,
    // Agents that share the model share the notification.
    notice: isLasting ? { key: `fallback:${model}` } : undefined,
  };
}

export function loopProblem(household: Household, run: Run): AssistantProblem {
  const { id, agent, session, repeats, calls = 0, cost, trigger, from } = run;
  return {
    id: `run-loop:${nameOf(id)}`,
    severity: 'attention',
    ...about(household, [agent], t('The assistant is stuck in a loop')),
    cause: [
      t('It keeps calling the tool {tool} without making progress, and has made {count} model calls.', {
        tool: repeats!,
        count: calls,
      }),
      cost ? t('It has cost {cost} so far.', { cost: dollars(cost) }) : '',
      trigger === 'message' ? t('This is in the conversation with {chat}.', { chat: chatName(run) }) : '',
      trigger === 'job' && from ? t('The job “{name}” started it.', { name: from }) : '',
    ]
      .filter(Boolean)
      .join(' '),
    fix: button('stop', t('Stop'), 'stopRun', { sessionKey: session!, agentId: agent }),
    alternative: inDashboard(run),
    nextStep: t('Send /stop in that conversation, or run “clawtray stop-everything”.'),
    route: { page: 'status', focus: 'activity' },
    notice: { key: `run-loop:${id}` },
  };
}
