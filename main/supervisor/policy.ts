// How patient the supervisor is with a service, and how it stops one.

export interface Policy {
  /** The wait before the first respawn; each further one doubles, give or take a fifth. */
  firstDelayMs: number;
  maxDelayMs: number;
  /** It is given up on at this many failures with no `stableMs` of health between them. */
  maxFailures: number;
  stableMs: number;
  /** Exit codes that retrying cannot help. */
  fatalCodes: number[];
  /** A boot is hung once it has neither listened nor logged for this long… */
  quietBootMs: number;
  /** …or has not listened for this long, whatever it logs. */
  longestBootMs: number;
  /** A process that has accepted connections and answered none for this long is frozen. */
  frozenMs: number;
  /** Nothing is judged hung for this long after sleep or a clock jump. */
  wakeGraceMs: number;
  probeEveryMs: number;
  stopSignal: NodeJS.Signals;
  /** Whether the stop signal goes to the process group. The final kill always does. */
  stopGroup: boolean;
  /** False where the system has no signal that asks a process to finish, and every stop is a kill. */
  canDrain: boolean;
  /** How long a requested stop may take before the kill. */
  drainMs: number;
}

export const DEFAULT_POLICY: Policy = {
  firstDelayMs: 400,
  maxDelayMs: 30_000,
  maxFailures: 5,
  stableMs: 120_000,
  fatalCodes: [],
  quietBootMs: 300_000,
  longestBootMs: 900_000,
  frozenMs: 45_000,
  wakeGraceMs: 90_000,
  probeEveryMs: 5000,
  stopSignal: 'SIGTERM',
  stopGroup: true,
  canDrain: process.platform !== 'win32',
  drainMs: 40_000,
};

export function retryDelay(policy: Policy, failures: number, random: number): number {
  return Math.min(policy.firstDelayMs * 2 ** (failures - 1), policy.maxDelayMs) * (0.8 + 0.4 * random);
}
