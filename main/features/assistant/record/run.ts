// One entry of the record: a run, a message that led to none, a job's run without an agent, or a check.
// What is not known is absent. Times are by our clock.
import { z } from 'zod';
import { RESTING, RUN_CAUSES } from '../causes.ts';

const error = z.object({
  cause: z.enum(RUN_CAUSES),
  words: z.string(),
  model: z.string().optional(),
  /** It has been tried many times, or was asked for as a check. */
  isPersistent: z.boolean().optional(),
});
export type RunError = z.output<typeof error>;

const toolUse = z.object({
  name: z.string(),
  calls: z.number(),
  failures: z.number(),
  isUnavailable: z.boolean().optional(),
});
/** Its error may quote what the tool was asked, and is not stored. */
export type ToolUse = z.output<typeof toolUse> & { words?: string };

export const storedRun = z
  .object({
    endedAt: z.number(),
    agent: z.string(),
    /** The key of its conversation. */
    session: z.string(),
    /** The sender as `channel:id`, or the job's name. */
    from: z.string(),
    /** What the chat calls that sender or group. */
    name: z.string(),
    job: z.string(),
    /** The chat account that the answer is for, as `channel/account`. */
    account: z.string(),
    isGroup: z.boolean(),
    model: z.string(),
    /** The conversation or the job has a model other than the agent's. */
    hasOwnModel: z.boolean(),
    fallback: z.boolean(),
    /** Why the first choice did not answer. `chosen` was the agent's model at the time. */
    passedOver: error.extend({ chosen: z.string().optional() }),
    calls: z.number(),
    tools: z.number(),
    tokens: z.number(),
    cost: z.number(),
    toolUses: z.array(toolUse),
    /** The tool that it keeps calling to no effect. */
    repeats: z.string(),
    outcome: z.enum(['running', 'answered', 'failed', 'stopped']),
    /** Also of one that is still being retried, or was stopped meanwhile. */
    error,
    /** The agent chose to say nothing. */
    isSilent: z.boolean(),
    delivered: z.boolean(),
    /** Absent for an answer that was merely never seen to leave. */
    deliveryError: z.string(),
    /** A job's report had nowhere to go, and the gateway took it for done. */
    isLost: z.boolean(),
    isCheck: z.boolean(),
  })
  .partial()
  .extend({
    id: z.string(),
    at: z.number(),
    trigger: z.enum(['message', 'job', 'heartbeat', 'webhook', 'other']),
  });

export type Run = Omit<z.output<typeof storedRun>, 'toolUses'> & { toolUses?: ToolUse[] };

export const timeOf = ({ endedAt, at }: Run): number => endedAt ?? at;

/** A chat command is answered too, and shows nothing about the agent. */
export const isAnswer = ({ outcome, calls, session, isCheck }: Run): boolean =>
  outcome === 'answered' && (isCheck === true || (session !== undefined && calls !== 0));

/** The chat that its answer goes to. */
export const chatOf = ({ isGroup, session, from }: Run): string | undefined => (isGroup ? session : from);

/** Of several, the latest that says most. An odd error, or a key that is being rested, tells less than a known cause. */
export function mostTelling<Error extends RunError>(errors: Error[]): Error | undefined {
  const known = errors.filter(({ cause }) => cause !== 'other');
  return known.findLast(({ words }) => !RESTING.test(words)) ?? known.at(-1) ?? errors.at(-1);
}

export const channelOf = ({ account }: Run): string | undefined => account?.split('/')[0];

/** It sent something to a chat by a tool. */
export const hasWritten = ({ toolUses = [] }: Pick<Run, 'toolUses'>): boolean =>
  toolUses.some(({ name, calls, failures }) => /^(message|tts)$/.test(name) && failures < calls);
