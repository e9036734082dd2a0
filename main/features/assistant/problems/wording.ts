// What the problems of runs share: the names of agents and chats, and the buttons.
import { labelled, t } from '../../../../common/i18n.ts';
import { agentModelRoute, chooseModelRoute, renewKeyRoute } from '../../../../common/pages.ts';
import { button } from '../../../../common/problems.ts';
import { nameOf } from '../../../../common/text.ts';
import { someoneOn } from '../../../../common/wording/runs.ts';
import { textAt, valueAt, type Json } from '../../../base/json.ts';
import type { ProblemOf } from '../../feature.ts';
import type { Agent } from '../agents.ts';
import { causeWords, terminalAdvice } from '../causes.ts';
import type { AssistantCommands } from '../commands.ts';
import { channelOf, type Run, type RunError } from '../record/run.ts';

export type AssistantProblem = ProblemOf<AssistantCommands>;
export type Fix = NonNullable<AssistantProblem['fix']>;

export interface Household {
  agents: Agent[];
  /** Absent for a gateway on another computer. */
  config: Json | undefined;
}

export const route = { page: 'status' } as const;

export const agentName = ({ agents }: Household, id: string): string =>
  agents.find((agent) => agent.id === id)?.name ?? nameOf(id);

/** With one agent, the title needs no name. */
export function about(
  household: Household,
  ids: (string | null | undefined)[],
  title: string,
): Pick<AssistantProblem, 'title' | 'agents'> {
  const agents = [...new Set(ids.flatMap((id) => id ?? []))];
  const names = agents.map((id) => agentName(household, id)).join(', ');
  return {
    agents,
    title: names && household.agents.length > 1 ? labelled(names, title) : title,
  };
}

/** Who is on the other side of a run's conversation. */
export function chatName(run: Run): string {
  const who =
    run.name ??
    nameOf((run.isGroup ? run.session : (run.from ?? run.session))?.replace(/^agent:[^:]+:/, '') ?? '?');
  return run.account && run.name ? someoneOn(who, channelOf(run)!) : who;
}

export const providerOf = ({ model }: RunError): string | undefined => model?.split('/')[0];

/** The address of a provider that is a server on the gateway's own computer. */
function localServer({ config }: Household, error: RunError): string | undefined {
  const url = textAt(valueAt(config, ['models', 'providers', providerOf(error) ?? '']), 'baseUrl') ?? '';
  return /^https?:\/\/((?:localhost|127(?:\.\d+){3}|\[::1\]|0\.0\.0\.0)(?::\d+)?)(?:\/|$)/i.exec(url)?.[1];
}

export function explain(
  household: Household,
  error: RunError,
): { title: string; advice: string; inTerminal: string } {
  const address =
    error.cause === 'unreachable' && !/timed out/i.test(error.words) && localServer(household, error);
  if (!address) return { ...causeWords(error.cause), inTerminal: terminalAdvice(error.cause) };
  const advice = t('Start the server at {address}.', { address });
  return { title: t('The local model server is not running'), advice, inTerminal: advice };
}

export function saidBy(error: RunError): string {
  const provider = providerOf(error);
  return provider && !error.words.includes(`${provider}/`)
    ? `${nameOf(error.model!)}: ${error.words}`
    : error.words;
}

/** Of one agent, or of all if there are several. */
export const checkNow = (ids: (string | null)[] = []): Fix =>
  button('check', t('Check now'), 'check', ids.length > 1 ? { all: true } : { agent: ids[0] ?? undefined });

export const checkCommand = ({ agents }: Household, ids: (string | null)[]): string =>
  agents.length < 2 || !ids[0]
    ? 'clawtray check'
    : `clawtray check ${ids.length > 1 ? '--all' : `--agent ${nameOf(ids[0])}`}`;

export const chooseModel = (agentId?: string | null): Fix =>
  button(
    'model',
    t('Choose a model…'),
    'open',
    agentId ? agentModelRoute(agentId, 'primary') : chooseModelRoute,
  );

export const dismiss = (...subjects: string[]): Fix =>
  button('dismiss', t('Dismiss'), 'dismissProblem', { subjects });

export const inDashboard = ({ session, agent }: Run): Fix =>
  button(
    'dashboard',
    t('Dashboard'),
    'openDashboard',
    session && agent ? { conversation: { key: session, agentId: agent } } : {},
  );

/** What mends that cause, where a button can. */
export function fixFor({ agents }: Household, agentId: string | null, error: RunError): Fix | undefined {
  const agent = agents.find(({ id }) => id === agentId);
  if (error.cause === 'key')
    return button('key', t('Replace the key…'), 'open', renewKeyRoute(providerOf(error) ?? ''));
  if (error.cause === 'no-model' || error.cause === 'empty')
    return chooseModel(agents.length > 1 ? agentId : null);
  const needsFallback =
    (error.cause === 'rate-limit' || error.cause === 'provider-error') && agent && !agent.fallbacks.length;
  return needsFallback
    ? button('fallback', t('Add a fallback…'), 'open', agentModelRoute(agent.id, 'fallback'))
    : undefined;
}
