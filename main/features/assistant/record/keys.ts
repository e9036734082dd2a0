// What the key of a conversation says about it.
import type { SessionName } from '../../../openclaw/api/sessions.ts';

/** A key such as `global` does not name its agent. */
export const agentOf = ({ key, agentId }: SessionName): string | undefined =>
  /^agent:([^:]+):/.exec(key)?.[1] ?? agentId ?? undefined;

/** A test of some key or model, by us or anyone, which may not be the one in use. */
export const isProbe = (key: string): boolean => /:(setup-inference|internal-session-effects):/.test(key);

/** Each run of a job has a key of its own while it lasts, and is listed under the job's. */
export const conversationOf = (key: string): string => key.replace(/(:cron:[^:]+):run:.*/, '$1');

/** A webhook's run has such a key too, with an id that is no job's. */
export const jobOf = (key: string): string | undefined => /^agent:[^:]+:cron:([^:]+)/.exec(key)?.[1];
