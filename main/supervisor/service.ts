// What a feature tells the supervisor about a service.
import type { ServiceStatus } from '../../common/wording/services.ts';
import type { Launch } from '../../native/processes/types.ts';
import type { Probe } from '../base/probes.ts';
import type { Policy } from './policy.ts';

/** Why a service cannot be started now. It is asked again on `recheck`, never on a timer. */
export interface Blocked {
  state: 'absent' | 'starting' | 'failed';
  reason: string;
}

/** systemd, launchd or Task Scheduler, when one of them runs the service. */
export interface Manager {
  control(verb: 'start' | 'stop' | 'restart'): Promise<void>;
}

export interface Service {
  id: string;
  label: string;
  policy: Policy;
  prepare(): Promise<Launch | Blocked>;
  /** Absent for a service that is judged by its process alone. */
  probe?(): Promise<Probe>;
  port?(): number | undefined;
  /** The manager that runs it as `listenerPid`, or that would run it when nothing listens. */
  manager?(listenerPid: number | undefined): Promise<Manager | undefined>;
  /** The cause behind a fatal exit code. */
  explain?(): Promise<string>;
}

export const initialStatus = (id: string, label: string): ServiceStatus => ({
  id,
  label,
  state: 'starting',
  owner: null,
  pid: null,
  reason: null,
  outage: null,
  lastLines: [],
  blocked: false,
  fatal: false,
  drainUntil: null,
});
