// Everything that the record says is amiss, for each agent, conversation and account. Pure.
import type { Agent } from '../agents.ts';
import { SETTLED_MS } from '../record/facts.ts';
import { isAnswer, timeOf, type Run } from '../record/run.ts';
import type { Content } from '../record/store.ts';
import { failuresOf, type Failure } from './failures.ts';
import { fallbackOf, type Fallback } from './fallbacks.ts';
import { failingToolsOf, type FailingTool } from './tools.ts';
import { undeliveredOn, type Undelivered } from './undelivered.ts';

export interface Verdicts {
  failures: Failure[];
  fallbacks: Fallback[];
  undelivered: Undelivered[];
  tools: FailingTool[];
  /** The runs that are repeating themselves now. */
  loops: Run[];
  /** Each agent's latest answer to a message. */
  answers: Run[];
}

export interface Circumstances {
  /** None where the gateway does not list them. */
  agents: Agent[];
  now: number;
  /** When the gateway's process began. */
  startedAt: number;
  isConnected: boolean;
}

/** One error that nothing followed is listed for this long. */
const ONCE_MS = 24 * 3600_000;
const TOOL_MS = 7 * 24 * 3600_000;

export const dismissedAt = ({ dismissed }: Content, subject: string): number =>
  dismissed.find((one) => one.subject === subject)?.at ?? -Infinity;

/** A webhook has no chat that an answer could later arrive in, so a lost report counts as its failure. */
function withLostReports(runs: Run[], now: number): Run[] {
  return runs.flatMap((run): Run | [] => {
    if (run.trigger !== 'webhook' || run.outcome !== 'answered') return run;
    if (run.deliveryError)
      return { ...run, outcome: 'failed', error: { cause: 'other', words: run.deliveryError } };
    // Its report may yet be refused.
    return now - timeOf(run) < SETTLED_MS ? [] : run;
  });
}

export function judge(content: Content, { agents, now, startedAt, isConnected }: Circumstances): Verdicts {
  const { runs, clearedUpTo } = content;
  const isNews = (run: Run, ...subjects: string[]): boolean =>
    subjects.every((subject) => timeOf(run) > dismissedAt(content, subject));
  function counts(run: Run, subjects: string[]): boolean {
    const { cause } = run.error!;
    // A new process has loaded the new files, and opened its database afresh. A workspace is looked at.
    const isOver =
      cause === 'workspace' || ((cause === 'install' || cause === 'database') && timeOf(run) < startedAt);
    return !isOver && timeOf(run) > clearedUpTo && isNews(run, ...subjects);
  }
  const ids = agents.length
    ? agents.map(({ id }) => id)
    : [...new Set(runs.flatMap(({ agent }) => agent ?? []))];
  const byAgent = new Map(ids.map((id) => [id, runs.filter(({ agent }) => agent === id)]));
  // A message that was turned away may not say whom it was for. The next answer in a chat then has to do.
  const lastAnswer = runs.findLastIndex((run) => isAnswer(run) && run.trigger === 'message');
  const nobodys = runs.slice(lastAnswer + 1).filter(({ agent, trigger }) => !agent && trigger === 'message');

  const failures = [...byAgent.values(), nobodys]
    .flatMap((own) => failuresOf(withLostReports(own, now), counts))
    .filter(({ extent, runs: failed }) => extent !== 'once' || now - timeOf(failed.at(-1)!) < ONCE_MS);
  const isDown = (id: string): boolean =>
    failures.some(({ agent, extent }) => agent === id && extent === 'agent');
  const accounts = new Set(
    runs.flatMap(({ account, delivered }) => (account && delivered === false ? account : [])),
  );
  return {
    failures,
    fallbacks: agents
      .filter(({ id }) => !isDown(id))
      .flatMap((agent) =>
        fallbackOf(agent, byAgent.get(agent.id)!, (run) => isNews(run, `fallback:${agent.id}`)),
      ),
    undelivered: [...accounts].flatMap((account) =>
      undeliveredOn(
        account,
        runs.filter((run) => run.account === account && isNews(run, `undelivered:${account}`)),
        now,
      ),
    ),
    tools: [...byAgent].flatMap(([id, own]) =>
      failingToolsOf(
        id,
        own,
        (run, tool) => now - timeOf(run) < TOOL_MS && isNews(run, `tool:${id}/${tool}`),
      ),
    ),
    loops: runs.filter(({ outcome, repeats }) => isConnected && outcome === 'running' && repeats),
    answers: [...byAgent.values()].flatMap(
      (own) =>
        own.findLast((run) => isAnswer(run) && run.trigger === 'message' && run.delivered !== false) ?? [],
    ),
  };
}

/** What has to stay in the record for these verdicts to stand. Its first and last two runs carry each. */
export const evidenceOf = ({ failures, fallbacks, undelivered, answers, loops }: Verdicts): string[] =>
  [
    ...[...failures, ...fallbacks, ...undelivered].flatMap(({ runs }) => [runs[0]!, ...runs.slice(-2)]),
    ...answers,
    ...loops,
  ].map(({ id }) => id);
