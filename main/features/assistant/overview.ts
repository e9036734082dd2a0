// Each agent as the Status page shows it, and the record as the Activity list and `clawtray runs` do.
import { channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { firstFew } from '../../../common/lists.ts';
import { nameOf } from '../../../common/text.ts';
import { someoneOn } from '../../../common/wording/runs.ts';
import { entriesOf, get, textAt, type Json } from '../../base/json.ts';
import type { JobOutcome } from '../../openclaw/api/jobs.ts';
import { chainOf } from '../../openclaw/config/model-chain.ts';
import type { Agent } from './agents.ts';
import { jobName } from './record/describe.ts';
import { channelOf, timeOf, type Run } from './record/run.ts';
import type { Verdicts } from './verdicts/index.ts';

export interface AgentView extends Pick<Agent, 'id' | 'name' | 'model' | 'fallbacks'> {
  condition: 'down' | 'on-fallback' | null;
  /** It has no model of its own. */
  followsDefault: boolean;
  /** Who reaches it, in words. */
  reach: string[];
  answeredAt: number | null;
  /** The names of those that a person made. */
  jobs: string[];
}

export interface Sources {
  /** Absent for a gateway on another computer. */
  config: Json | undefined;
  runs: Run[];
  verdicts: Verdicts;
  jobs: JobOutcome[];
}

const MOST_NAMED = 4;

function reachByConfig({ id, isDefault }: Agent, config: Json, runs: Run[], isAlone: boolean): string[] {
  const bindings = [get(config, 'bindings') ?? []].flat().map((binding) => ({
    agentId: textAt(binding, 'agentId')?.toLowerCase(),
    channel: textAt(binding, 'match.channel') ?? '',
    account: textAt(binding, 'match.accountId'),
    who: ['peer.id', 'guildId', 'teamId']
      .map((field) => get(binding, `match.${field}`))
      .find((who) => who != null && who !== '*'),
  }));
  const everyone = (channel: string, account = '*'): string => {
    const label = account === '*' ? channelLabel(channel) : `${channelLabel(channel)} (${nameOf(account)})`;
    return bindings.some((other) => other.channel === channel && other.agentId !== id && other.who)
      ? t('anyone on {channel} who is not routed to another agent', { channel: label })
      : t('everyone who is allowed on {channel}', { channel: label });
  };
  const nameFor = (channel: string, who: string): string =>
    runs.findLast(
      (run) =>
        run.name && (run.isGroup ? run.session?.endsWith(`:${who}`) : run.from === `${channel}:${who}`),
    )?.name ?? nameOf(who);
  const bound = bindings
    .filter(({ agentId }) => agentId === id)
    .map(({ channel, account, who }) =>
      who ? someoneOn(nameFor(channel, String(who)), channel) : everyone(channel, account),
    );
  const takesTheRest = isAlone || (isDefault && get(config, 'agents.ownership') !== 'explicit');
  const unbound = entriesOf(get(config, 'channels'))
    .filter(
      ([channel, section]) =>
        !['defaults', 'modelByChannel'].includes(channel) && get(section, 'enabled') !== false,
    )
    .filter(([channel]) => takesTheRest && !bindings.some((one) => one.channel === channel && !one.who))
    .map(([channel]) => everyone(channel));
  const hooks = [get(config, 'hooks.allowedAgentIds') ?? '*'].flat();
  const isHooked = get(config, 'hooks.enabled') === true && (hooks.includes('*') || hooks.includes(id));
  return [...bound, ...unbound, ...(isHooked ? [t('webhooks')] : [])];
}

const reachByRecord = ({ id }: Agent, runs: Run[]): string[] =>
  runs
    .flatMap((run) =>
      run.agent === id && run.account && run.name ? someoneOn(run.name, channelOf(run)!) : [],
    )
    .toReversed();

export const agentViews = (agents: Agent[], { config, runs, verdicts, jobs }: Sources): AgentView[] =>
  agents.map((agent) => {
    const { id, name, model, fallbacks, isDefault, isWorkspaceGone } = agent;
    const answer = verdicts.answers.find((run) => run.agent === id);
    const isDown =
      isWorkspaceGone || verdicts.failures.some((one) => one.agent === id && one.extent === 'agent');
    const isOnFallback = verdicts.fallbacks.some((one) => one.agent === id && one.isLasting);
    const reach = config
      ? reachByConfig(agent, config, runs, agents.length === 1)
      : reachByRecord(agent, runs);
    const own = jobs.filter(
      (job) => job.enabled !== false && !job.declarationKey && (job.agentId ? job.agentId === id : isDefault),
    );
    return {
      id,
      name,
      model: model && nameOf(model),
      fallbacks: fallbacks.map(nameOf),
      followsDefault: config !== undefined && Object.values(chainOf(config, id).inherits).every(Boolean),
      condition: isDown ? 'down' : isOnFallback ? 'on-fallback' : null,
      reach: firstFew([...new Set(reach)], MOST_NAMED),
      answeredAt: answer ? timeOf(answer) : null,
      jobs: firstFew(own.map(jobName), MOST_NAMED),
    };
  });

export interface RunFilter {
  agent?: string;
  since?: number;
  limit?: number;
}

export type ListedRun = Run & {
  /** It is the latest run of a job that is still there. */
  canRunAgain: boolean;
};

/** The newest first. One that was running at `since` counts. */
export function listedRuns(
  runs: Run[],
  jobs: JobOutcome[],
  isConnected: boolean,
  { agent, since = -Infinity, limit }: RunFilter,
): ListedRun[] {
  const jobIds = new Set<string | undefined>(jobs.map(({ id }) => id));
  return runs
    .filter(
      (run) =>
        !run.isCheck &&
        (run.outcome === 'running' || timeOf(run) >= since) &&
        (!agent || run.agent === agent),
    )
    .toSorted((a, b) => b.at - a.at)
    .slice(0, limit)
    .map((run) => ({
      ...run,
      // Nothing is known of it while the gateway is away.
      outcome: run.outcome === 'running' && !isConnected ? undefined : run.outcome,
      canRunAgain: jobIds.delete(run.job) && run.outcome !== 'running',
    }));
}
