// What a run's part of the transcript adds up to. Pure.
import type { Entry, ModelCall, ToolResult } from '../../../openclaw/api/transcript.ts';
import type { Run, ToolUse } from './run.ts';

export type Tally = Pick<Run, 'calls' | 'tools' | 'tokens' | 'cost' | 'toolUses' | 'repeats'> & {
  last?: ModelCall;
};

type Use = ModelCall['tools'][number] & { result: ToolResult; at: number };

const MOST_TOOLS = 12;
const FEW = 12;
const MANY = 25;
/** A run that asks less often than this is waiting for something, such as a build. */
const WAITING_MS = 15_000;

const variety = (uses: Use[], of: (use: Use) => string): number => new Set(uses.map(of)).size;

/** The same calls fail again and again, every call fails, or the same calls give the same results. */
function isRepeating(uses: Use[]): boolean {
  const [few, many] = [uses.slice(-FEW), uses.slice(-MANY)];
  const allFail = (some: Use[]): boolean => some.every(({ result }) => result.error !== undefined);
  if (few.length === FEW && allFail(few) && variety(few, ({ digest }) => digest) <= 3) return true;
  if (many.length < MANY) return false;
  const isWaiting = many.at(-1)!.at - many[0]!.at > MANY * WAITING_MS;
  return allFail(many) || (!isWaiting && variety(many, (use) => use.digest + use.result.digest) <= 3);
}

function byTool(uses: Use[]): ToolUse[] {
  const tools = new Map<string, ToolUse>();
  for (const { name, result } of uses.filter((use) => !use.result.isUnapproved)) {
    const { calls = 0, failures = 0 } = tools.get(name) ?? {};
    const failure = result.error !== undefined && {
      words: result.error,
      isUnavailable: result.isUnavailable,
    };
    tools.set(name, { name, calls: calls + 1, failures: failures + (failure ? 1 : 0), ...failure });
  }
  return [...tools.values()].toSorted((a, b) => b.failures - a.failures).slice(0, MOST_TOOLS);
}

/** OpenClaw gives a model without a price the cost 0, which is only true of one that `isFree`. */
export function tally(entries: Entry[], isFree: (model: string) => boolean): Tally {
  const inOrder = entries.toSorted((a, b) => a.seq - b.seq);
  const calls = inOrder.filter((entry) => entry.kind === 'call');
  if (!calls.length) return {};
  const results = new Map(
    inOrder.flatMap((entry) => (entry.kind === 'result' ? [[entry.callId, entry]] : [])),
  );
  const asked = calls.flatMap(({ tools, at }) => tools.map((tool) => ({ ...tool, at })));
  const uses = asked.flatMap((tool) =>
    results.has(tool.id) ? { ...tool, result: results.get(tool.id)! } : [],
  );
  const sum = (of: 'tokens' | 'cost'): number => calls.reduce((total, call) => total + (call[of] ?? 0), 0);
  const isPriced = sum('cost') > 0 || calls.every(({ model, end }) => end === 'error' || isFree(model));
  const isCounted = sum('tokens') > 0 || calls.every(({ end }) => end === 'error');
  return {
    calls: calls.length,
    tools: asked.length,
    tokens: isCounted ? sum('tokens') : undefined,
    cost: isPriced ? Number(sum('cost').toFixed(6)) : undefined,
    toolUses: uses.length ? byTool(uses) : undefined,
    repeats: isRepeating(uses) ? uses.at(-1)!.name : undefined,
    last: calls.at(-1),
  };
}
