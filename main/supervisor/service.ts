// What a feature tells the supervisor about a service.
import type { ServiceStatus, Trouble } from '../../common/wording/services.ts';
import type { Launch } from '../../native/processes/types.ts';
import type { Probe } from '../base/probes.ts';
import type { Policy } from './policy.ts';

/** Why a service cannot be started now. It is asked again on `recheck`, never on a timer. */
export interface Blocked {
  state: 'absent' | 'stopped' | 'starting' | 'failed';
  reason: string;
  trouble?: Trouble;
}

export interface Exit {
  code: number | null;
  signal: string | null;
}

/** Why it failed, in a sentence. */
export interface Cause {
  reason: string;
  trouble?: Trouble;
}

/** `restart`: it ended in order to be started again. `stop`: somebody else stopped it on purpose. */
export type Intent = 'restart' | 'stop' | 'crash';

/** A service as its manager sees it. `waiting`: to start it again. `removed`: it is a service no longer. */
export interface Managed {
  state: 'running' | 'paused' | 'stopping' | 'waiting' | 'stopped' | 'failed' | 'removed';
  pid?: number;
  /** Set when its last process ended badly. */
  cause?: Cause;
  lastLines?: string[];
}

/** `replace` is a restart that does not wait for a hung process to stop. */
export type ManagerVerb = 'start' | 'stop' | 'restart' | 'replace';

/** systemd, launchd or Task Scheduler, when one of them runs the service. */
export interface Manager {
  /** Only a stop is waited for to its end. */
  control(verb: ManagerVerb): Promise<void>;
  /** Called at every look while the service does not answer, so it asks only when something has changed. */
  look(probe: Probe): Promise<Managed | undefined>;
}

/** The person's settings, which may change at any time. */
export interface Wishes {
  restartAfterStop?: boolean;
  restartHungService?: boolean;
}

export interface Service {
  id: string;
  label: string;
  policy: Policy;
  prepare(): Promise<Launch | Blocked>;
  /** Absent for a service that is judged by its process alone. */
  probe?(): Promise<Probe>;
  /** Whether our process, which does not listen yet, is at work on something that must not be cut off. */
  isMigrating?(): boolean;
  port?(): number | undefined;
  /** The manager that runs it as `listenerPid`, or that would run it when nothing listens. */
  manager?(listenerPid: number | undefined): Promise<Manager | undefined>;
  /** The cause of a failure, from what the process logged. */
  explain?(failure: { fatal: boolean; lines: string[] }): Promise<Cause | undefined>;
  /** Whether what it failed for, or lacked, may have been put right. It starts no program. */
  mayBeMended?(): boolean;
  /** Asks it, in its own protocol, to finish its work and end. False if it would not. */
  askToEnd?(): Promise<boolean>;
  /** Called whenever our process has ended. Without it, every end that we did not ask for is a crash. */
  intent?(end: { pid: number; exit?: Exit; lines: string[]; requested: boolean }): Promise<Intent>;
  wishes?(): Wishes;
}

export const initialStatus = (id: string, label: string): ServiceStatus => ({
  id,
  label,
  state: 'starting',
  owner: null,
  pid: null,
  reason: null,
  trouble: null,
  outage: null,
  lastLines: [],
  blocked: false,
  fatal: false,
  drainUntil: null,
});
