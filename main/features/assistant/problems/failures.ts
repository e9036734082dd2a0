// Why an agent or a conversation gets no answer: one problem for each cause, and one for each conversation.
import { t } from '../../../../common/i18n.ts';
import { restartGatewayFix, stepToRun } from '../../../../common/problems.ts';
import { nameOf, visible } from '../../../../common/text.ts';
import { RUN_CAUSES, causeWords, isOfModel } from '../causes.ts';
import { timeOf } from '../record/run.ts';
import { conversationIn, type Failure } from '../verdicts/failures.ts';
import {
  about,
  agentName,
  chatName,
  checkCommand,
  checkNow,
  dismiss,
  explain,
  fixFor,
  inDashboard,
  route,
  saidBy,
  type AssistantProblem,
  type Household,
} from './wording.ts';

/** It stays the same when an agent's failure turns out to be one conversation's. */
const noticeOf = ({ cause, runs }: Failure): AssistantProblem['notice'] => ({
  key: `failure:${cause}:${runs[0]!.id}`,
});

function linesOf(household: Household, failures: Failure[]): string[] {
  const lines = failures.map(saidBy);
  if (new Set(lines).size === 1) return [lines[0]!];
  return failures.map(({ agent }, index) =>
    agent ? `${agentName(household, agent)}: ${lines[index]}` : lines[index]!,
  );
}

/** `failures` have one cause, and each is a whole agent's. */
function outageProblem(household: Household, failures: Failure[]): AssistantProblem {
  const latest = failures.toSorted((a, b) => timeOf(a.runs[0]!) - timeOf(b.runs[0]!)).at(-1)!;
  const { cause, agent, runs } = latest;
  const ids = failures.map((failure) => failure.agent);
  const { title, advice, inTerminal } = explain(household, latest);
  const chats = new Set(failures.flatMap((failure) => failure.runs.map(conversationIn)));
  const where = chats.size === 1 && runs[0]!.trigger === 'message' && (runs[0]!.name || !isOfModel(cause));
  const problem = {
    id: `assistant:${cause}`,
    severity: 'down',
    ...about(household, ids, title),
    cause: [
      ...linesOf(household, failures),
      ...(where ? [t('This is in the conversation with {chat}.', { chat: chatName(runs[0]!) })] : []),
      advice,
    ].join('\n'),
    route,
    notice: noticeOf(latest),
  } as const;
  if (cause === 'install') return { ...problem, ...restartGatewayFix() };
  if (cause === 'context')
    return { ...problem, severity: 'attention', fix: inDashboard(runs.at(-1)!), nextStep: advice };
  const fix = fixFor(household, agent, latest);
  // Only a message that is answered shows that it is over.
  if (!isOfModel(cause) && !runs.every(({ isCheck }) => isCheck))
    return {
      ...problem,
      fix: fix ?? inDashboard(runs.at(-1)!),
      alternative: dismiss(...failures.map(({ subject }) => subject)),
      nextStep: t('{advice} This problem clears when the assistant next answers a message.', {
        advice: inTerminal,
      }),
    };
  return {
    ...problem,
    ...(fix ? { fix, alternative: checkNow(ids) } : { fix: checkNow(ids) }),
    nextStep: t('{advice} Run “{command}” to test it again.', {
      advice: inTerminal,
      command: checkCommand(household, ids),
    }),
  };
}

function conversationProblem(household: Household, failure: Failure): AssistantProblem {
  const { agent, cause, subject, runs } = failure;
  const last = runs.at(-1)!;
  const title =
    last.trigger === 'webhook'
      ? t('Webhook calls keep failing')
      : t('The assistant cannot answer {chat}', { chat: chatName(last) });
  const known = cause === 'other' ? [] : [`${explain(household, failure).title}.`];
  const advice =
    last.hasOwnModel && last.trigger === 'message'
      ? t('That conversation uses its own model. Send /model in the chat to choose another.')
      : cause === 'other' && last.trigger === 'message'
        ? t('Send /new in the chat to start a new conversation.')
        : explain(household, failure).advice;
  return {
    id: visible(subject),
    severity: 'attention',
    ...about(household, [agent], title),
    cause: [...known, saidBy(failure), advice].join('\n'),
    fix: inDashboard(last),
    alternative: dismiss(subject),
    nextStep: advice,
    route,
    notice: noticeOf(failure),
  };
}

function onceProblem(household: Household, failures: Failure[]): AssistantProblem {
  const ids = failures.map(({ agent }) => agent);
  return {
    id: 'run-failed',
    severity: 'advice',
    ...about(household, ids, t('The last run failed')),
    cause: linesOf(household, failures).join('\n'),
    fix: checkNow(ids),
    alternative: dismiss(...failures.map(({ subject }) => subject)),
    nextStep: stepToRun(checkCommand(household, ids)),
    route,
  };
}

function workspaceProblems(household: Household): AssistantProblem[] {
  const gone = household.agents.filter(({ isWorkspaceGone }) => isWorkspaceGone);
  if (!gone.length) return [];
  const { title, advice } = causeWords('workspace');
  const ids = gone.map(({ id }) => id);
  const folders = gone.map(({ name, workspace }) =>
    t('{folder} is missing or empty, so {agent} rejects every message.', {
      folder: visible(workspace!),
      agent: name,
    }),
  );
  return [
    {
      id: 'assistant:workspace',
      severity: 'down',
      ...about(household, ids, title),
      cause: [...folders, advice].join('\n'),
      fix: { key: 'retry', label: t('Look again'), command: { name: 'readAssistant', args: {} } },
      nextStep: advice,
      route,
      notice: { key: `workspace:${ids.map(nameOf).join()}` },
    },
  ];
}

const MOST_CONVERSATIONS = 10;

export function failureProblems(household: Household, all: Failure[]): AssistantProblem[] {
  const isGone = ({ agent }: Failure): boolean =>
    household.agents.some(({ id, isWorkspaceGone }) => id === agent && isWorkspaceGone);
  const of = (wanted: Failure['extent']): Failure[] =>
    all.filter((failure) => failure.extent === wanted && !isGone(failure));
  const outages = RUN_CAUSES.map((cause) => of('agent').filter((failure) => failure.cause === cause));
  return [
    ...workspaceProblems(household),
    ...outages.filter(({ length }) => length).map((failures) => outageProblem(household, failures)),
    ...of('conversation')
      .slice(-MOST_CONVERSATIONS)
      .map((failure) => conversationProblem(household, failure)),
    ...(of('once').length ? [onceProblem(household, of('once'))] : []),
  ];
}
