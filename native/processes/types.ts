// Processes, as every system's adapter offers them.
import type { Env } from '../environment.ts';

/** A program and its arguments. No shell ever sees them. */
export interface Launch {
  command: string;
  args: string[];
  env: Env;
  cwd?: string;
}

/** Runs a short command to its end. The adapters are handed this by the floor above. */
export type RunCommand = (
  launch: Launch,
  options: { timeoutMs: number },
) => Promise<{ code: number | null; stdout: string; stderr: string }>;

/** A pid alone may come to name another process; with its start time it cannot. */
export interface Identity {
  pid: number;
  startTime: string;
}

/** `remnants`: the process has ended, but others of its group have not. */
export type Liveness = 'running' | 'paused' | 'remnants' | 'gone';

export interface Processes {
  identify(pid: number): Promise<Identity | undefined>;
  /** Cheap enough for a timer: it starts no program. */
  liveness(identity: Identity): Liveness;
  /**
   * Does nothing unless the pid still names that very process, or what is left of its group. It rejects when the
   * system will not do it, and resolves to a warning when it did only a part.
   */
  signal(identity: Identity, signal: NodeJS.Signals, group: boolean): Promise<string | void>;
  /** On Windows, like `signal`, for a pid that is known not to have been given out again. */
  endTree?(pid: number): Promise<string | void>;
  /** Who listens on a local TCP port, where the system will tell. */
  listener(port: number): Promise<{ pid: number; program: string } | undefined>;
  /** Whether the system tells that it is another user who listens there, and neither root nor the user `alsoUid`. */
  isForeignPort(port: number, alsoUid?: number): Promise<boolean>;
}
