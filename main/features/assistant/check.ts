// Tests the path to an answer, step by step, when a person asks.
import { randomUUID } from 'node:crypto';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { isFault, type Problem } from '../../../common/problems.ts';
import type { StepId } from '../../../common/wording/assistant.ts';
import { serviceLine } from '../../../common/wording/services.ts';
import { listAgents } from '../../openclaw/api/agents.ts';
import { canReadChannels } from '../../openclaw/api/channels.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import { readHealth } from '../../openclaw/api/gateway.ts';
import { defaultProviderOf } from '../../openclaw/api/sessions.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { causeWords, plainWords, terminalAdvice } from './causes.ts';
import type { AssistantDeps } from './index.ts';
import { callModel } from './model-call.ts';
import type { Runs } from './runs.ts';

export interface CheckStep {
  id: StepId;
  /** Null for a step that was not reached. */
  ok: boolean | null;
  detail: string;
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
  /** Callers who come while one is under way share it. */
  run(): Promise<CheckResult>;
  /** Takes every feature's problems as they change, and withdraws a result that they contradict. */
  review(problems: Problem[]): void;
}

export function createCheck(
  { services, gateway, redactor, channelFaults }: AssistantDeps,
  runs: Runs,
): Check {
  const { link } = gateway;
  const state = observable<CheckState>({ busy: false, last: null });
  let underWay: Promise<CheckResult> | undefined;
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
    return `OpenClaw ${version}`;
  }

  async function tryModel(): Promise<string> {
    const { defaultAgentId, agentIds } = (await ifOffered(readHealth(link))) ?? {};
    if (agentIds) runs.keepAgents(agentIds);
    // The agent that has failed, or else no check could ever clear that.
    const agent =
      runs.state.get().failures.at(-1)?.agent ?? defaultAgentId ?? (await listAgents(link)).defaultId;
    const { model, provider, error, passedOver, inconclusive } = await callModel(link, agent);
    if (!inconclusive)
      runs.checked({ run: randomUUID(), agent, provider, error: error && { ...error, persistent: true } });
    if (passedOver !== undefined)
      return t('The fallback {model} answered. The first choice failed: {words}', {
        model: model!,
        words: plainWords(passedOver),
      });
    if (!error) return model ? t('{model} answered.', { model }) : t('It answered.');
    const { cause, words } = error;
    throw new Error(`${causeWords(cause).title}. ${plainWords(words)} ${terminalAdvice(cause)}`);
  }

  async function tryChannels(): Promise<string> {
    // The model's call may have taken a minute.
    if (!isConnected(link)) throw new Error(t('The gateway is not connected. Try again once it is.'));
    if (!canReadChannels(link)) return t('This release of OpenClaw does not tell how they are.');
    const faults = await channelFaults();
    if (faults.length) throw new Error(faults.join(' '));
    return t('None is down.');
  }

  async function check(): Promise<CheckResult> {
    const tests = { gateway: tryGateway, connection: tryConnection, model: tryModel, channels: tryChannels };
    const steps: CheckStep[] = [];
    for (const id of Object.keys(tests) as StepId[]) {
      const [ok, detail] = steps.some((step) => !step.ok)
        ? [null, '']
        : await tests[id]().then(
            (words) => [true, words] as const,
            (error) => [false, messageOf(error)] as const,
          );
      steps.push({ id, ok, detail: redactor.safeLine(detail, 600) });
    }
    const result = { at: Date.now(), steps };
    underWay = faultsSince = undefined;
    state.set({ busy: false, last: result });
    return result;
  }

  return {
    state,
    run() {
      state.patch({ busy: true });
      return (underWay ??= check());
    },
    review(problems) {
      const { last } = state.get();
      if (!last) return;
      const faults = problems.filter((problem) => isFault(problem) && problem.passing !== 'first-look');
      const before = faultsSince ?? new Set(faults.map(({ id }) => id));
      faultsSince = new Set([...before, ...faults.map(({ id }) => id)]);
      const broken = last.steps.find(({ ok }) => ok === false);
      const hasAnswered = broken?.id !== 'channels' && (runs.state.get().answeredAt ?? 0) > last.at;
      const isContradicted = broken
        ? hasAnswered || (before.size > 0 && !faults.length)
        : faults.some(({ id, severity }) => severity === 'down' || !before.has(id));
      if (isContradicted) state.patch({ last: null });
    },
  };
}
