// Tests the path to an answer, step by step, when a person asks.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { isFault, type Problem } from '../../../common/problems.ts';
import { queue } from '../../../common/tasks.ts';
import type { StepId } from '../../../common/wording/assistant.ts';
import { serviceLine } from '../../../common/wording/services.ts';
import { canReadChannels } from '../../openclaw/api/channels.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import { defaultProviderOf } from '../../openclaw/api/sessions.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { agentFaults, deliveryFaults } from './agent-faults.ts';
import type { Agents } from './agents.ts';
import { isOfModel, plainWords } from './causes.ts';
import type { AssistantDeps } from './index.ts';
import { callModel } from './model-call.ts';
import { about, explain, type Household } from './problems/wording.ts';
import type { Runs } from './runs.ts';

export interface CheckStep {
  id: StepId;
  /** Null for a step that was not reached. */
  ok: boolean | null;
  detail: string;
  /** Whose model it was. */
  agent?: string;
}

/** Whose models are called. With none of these, one agent's. */
export interface CheckScope {
  /** The steps that need no model then keep to it as well. */
  agent?: string;
  agents?: string[];
  all?: boolean;
}

export interface CheckResult {
  at: number;
  steps: CheckStep[];
}

export interface CheckState {
  busy: boolean;
  last: CheckResult | null;
}

export interface Check {
  state: Watched<CheckState>;
  /** Callers who come while the same one is under way share it. */
  run(scope?: CheckScope): Promise<CheckResult>;
  /** Of the agents whose failures a model's answer would clear. */
  runIfFailing(): void;
  /** Takes every feature's problems as they change, and withdraws a result that they contradict. */
  review(problems: Problem[]): void;
}

export function createCheck(
  { services, gateway, redactor, channelFaults, channelsInWords }: AssistantDeps,
  runs: Runs,
  agents: Agents,
  household: () => Household,
): Check {
  const { link } = gateway;
  const state = observable<CheckState>({ busy: false, last: null });
  const underWay = new Map<string, Promise<CheckResult>>();
  const inOrder = queue();
  /** The faults that there have been since the last result. */
  let faultsSince: Set<string> | undefined;

  async function tryGateway(): Promise<string> {
    await services.get('gateway').recheck();
    const status = services.get('gateway').status.get();
    if (status.state !== 'running')
      throw new Error([serviceLine(status), status.reason].filter(Boolean).join('. '));
    return serviceLine(status);
  }

  async function tryConnection(): Promise<string> {
    const { problem, version = '' } = link.state.get();
    if (problem) throw new Error(problem);
    await ifOffered(defaultProviderOf(link));
    await agents.reader.refresh();
    return `OpenClaw ${version}`;
  }

  async function tryModel(agent: string): Promise<string> {
    const { model, error, passedOver, inconclusive } = await callModel(link, agent);
    const chosen = agents.get().find(({ id }) => id === agent)?.model ?? undefined;
    const failed = error && { ...error, model: model ?? undefined, isPersistent: true };
    const first = passedOver && {
      ...passedOver,
      model: passedOver.model ?? chosen,
      isPersistent: true,
      chosen,
    };
    if (!inconclusive) runs.checked({ agent, model: model ?? undefined, error: failed, passedOver: first });
    const fault = failed ?? first;
    const named = (words: string): string => about(household(), [agent], words).title;
    if (!fault) return named(model ? t('{model} answered.', { model }) : t('The model answered.'));
    const { title, inTerminal } = explain(household(), fault);
    const instead = first ? `${t('Only the fallback {model} answered.', { model: model! })} ` : '';
    throw new Error(named(`${instead}${title}. ${plainWords(fault.words)} ${inTerminal}`));
  }

  async function tryChannels(agent?: string): Promise<string> {
    // The model's call may have taken a minute.
    if (!isConnected(link)) throw new Error(t('The gateway is not connected. Try again once it is.'));
    await runs.look();
    const lost = deliveryFaults(household(), runs.verdicts.get(), agent);
    const faults = [...(canReadChannels(link) ? await channelFaults() : []), ...lost];
    if (faults.length) throw new Error(faults.join(' '));
    return canReadChannels(link)
      ? channelsInWords()
      : t('This version of OpenClaw does not report the status of its channels.');
  }

  async function tryAgents(ids: string[], called: string[]): Promise<string> {
    const faults = await agentFaults(link, household(), runs.verdicts.get(), ids, called);
    if (faults.length) throw new Error(faults.join(' '));
    return t('No agent has a missing workspace or a known failure.');
  }

  /** One that has failed comes before the default one, or else no plain check could ever clear that. */
  function agentsToCall({ agent, all }: CheckScope): string[] {
    const ids = agents.get().map(({ id }) => id);
    if (agent) return [agent];
    if (all && ids.length) return ids;
    return [failingAgents().at(-1) ?? agents.reader.value()?.defaultId ?? 'main'];
  }

  function failingAgents(): string[] {
    const { failures, fallbacks } = runs.verdicts.get();
    const checkable = failures.filter(
      ({ extent, cause, runs: failed }) =>
        extent !== 'conversation' && (isOfModel(cause) || failed.every(({ isCheck }) => isCheck)),
    );
    return [...new Set([...fallbacks, ...checkable].flatMap(({ agent }) => agent ?? []))];
  }

  async function check(scope: CheckScope): Promise<CheckResult> {
    const steps: CheckStep[] = [];
    async function step(id: StepId, test: () => Promise<string>, agent?: string): Promise<void> {
      // One agent's model says nothing of another's.
      const [ok, detail] = steps.some((other) => !other.ok && other.id !== id)
        ? [null, '']
        : await test().then(
            (words) => [true, words] as const,
            (error) => [false, messageOf(error)] as const,
          );
      steps.push({ id, ok, detail: redactor.safeLine(detail, 600), ...(agent && { agent }) });
    }
    await step('gateway', tryGateway);
    await step('connection', tryConnection);
    const called = scope.agents ?? agentsToCall(scope);
    for (const agent of called) await step('model', () => tryModel(agent), agent);
    await step('channels', () => tryChannels(scope.agent));
    await step('agents', () => tryAgents(scope.agent ? called : agents.get().map(({ id }) => id), called));
    return { at: Date.now(), steps };
  }

  function run(scope: CheckScope = {}): Promise<CheckResult> {
    const key = JSON.stringify([scope.agent, scope.all, scope.agents]);
    const result =
      underWay.get(key) ??
      inOrder(async () => {
        const last = await check(scope).finally(() => underWay.delete(key));
        faultsSince = undefined;
        state.set({ busy: underWay.size > 0, last });
        return last;
      });
    underWay.set(key, result);
    state.patch({ busy: true });
    return result;
  }

  return {
    state,
    run,
    runIfFailing: () => void (failingAgents().length && run({ agents: failingAgents() })),
    review(problems) {
      const { last } = state.get();
      if (!last) return;
      const faults = problems.filter((problem) => isFault(problem) && problem.passing !== 'first-look');
      const before = faultsSince ?? new Set(faults.map(({ id }) => id));
      faultsSince = new Set([...before, ...faults.map(({ id }) => id)]);
      const broken = last.steps.find(({ ok }) => ok === false);
      const hasAnswered =
        broken?.id !== 'channels' && broken?.id !== 'agents' && (runs.state.get().answeredAt ?? 0) > last.at;
      const isContradicted = broken
        ? hasAnswered || (before.size > 0 && !faults.length)
        : faults.some(({ id, severity }) => severity === 'down' || !before.has(id));
      if (isContradicted) state.patch({ last: null });
    },
  };
}
