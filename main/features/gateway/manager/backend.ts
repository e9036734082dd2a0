// What each way of reaching a service manager offers.
import type { Exit, Managed, ManagerVerb } from '../../../supervisor/service.ts';

export type Failure = { exit?: Exit; words?: string; run: string };

export interface ServiceReport {
  state: Exclude<Managed['state'], 'paused'>;
  pid?: number;
  /** How its last process ended, if that was badly. */
  failure?: Failure;
}

export interface Backend {
  /** Starts a program, so it is not called on a timer. */
  ask(): Promise<ServiceReport>;
  control(verb: ManagerVerb): Promise<void>;
  /** Changes when `ask` might give another answer. It starts no program. */
  stamp(): unknown;
  /** What the process that failed wrote to its output, where the manager keeps that. */
  output(run: string): Promise<string[]>;
}
