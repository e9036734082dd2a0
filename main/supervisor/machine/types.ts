// The vocabulary of the lifecycle machine: its state, what it is told, and what it asks to have done.
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { Launch, Liveness } from '../../../native/processes/types.ts';
import type { Probe } from '../../base/probes.ts';
import type { Policy } from '../policy.ts';
import type { Blocked, Cause, Exit, Intent, Managed, ManagerVerb, Wishes } from '../service.ts';
import type { ProcessHealth } from './hangs.ts';

/** Times are on the monotonic clock. docs/reference/architecture.md draws these phases, and a test holds the two together. */
export type Phase =
  /** Looking for a process that an earlier launch left running. */
  | { name: 'adopting' }
  /** Nothing of ours runs. It is started at `notBefore`, if it is wanted. `failure` is why the last one ended. */
  | { name: 'idle'; notBefore: number; failure?: Cause }
  /** Waiting for what it needs. A stop can still call the start off. */
  | { name: 'preparing' }
  /** Being spawned, or started by its manager. */
  | { name: 'launching' }
  | { name: 'own'; pid: number; adopted: boolean; health: ProcessHealth }
  /**
   * `failure` is set when it was not ended on request, and `byItself` when we did not end it at all.
   * `asked`: it has been asked to end in its own protocol, and has had no signal.
   */
  | {
      name: 'ending';
      pid: number;
      adopted: boolean;
      killAt: number;
      failure?: Cause;
      byItself?: boolean;
      asked?: boolean;
    }
  /** Run by a manager or by the person. `unwell`: how it has failed to answer, and since when. */
  | {
      name: 'attached';
      managed: boolean;
      pid: number | null;
      seen: boolean;
      askedAt?: number;
      unwell?: { how: string; since: number };
    }
  | { name: 'stranger'; reason: string }
  /** Waits for Retry, or for a change in what it needs. */
  | ({ name: 'halted'; fatal?: boolean; blocked?: boolean; gaveUp?: boolean } & Blocked);

export type PhaseNamed<Name extends Phase['name']> = Extract<Phase, { name: Name }>;

export interface State {
  phase: Phase;
  policy: Policy;
  /** False for a service that is judged by its process alone. */
  hasProbe: boolean;
  /** It can be asked to end in its own protocol. */
  canAsk: boolean;
  /** False from a requested stop until a requested start. */
  wanted: boolean;
  /** Clawtray is leaving, so nothing more is begun. */
  released: boolean;
  /** Since it last ran stably. */
  failures: number;
  outages: number;
  /** Restarts that it has asked for itself without coming up in between. */
  handoffs: number;
  /** Nothing is judged hung before this. */
  graceUntil: number;
  status: ServiceStatus;
}

/** What one look finds. `child` is there while we have a process of our own. */
export interface Look {
  probe: Probe;
  /** `intent` is there once it is gone. */
  child?: { liveness: Liveness; exit?: Exit; intent?: Intent; logActivity: number };
  managed?: Managed;
  /** What it was halted for may have been put right. */
  mended?: boolean;
}

/** What a person or a feature asks for. */
export type Order =
  | { type: 'start' | 'stop' | 'restart' }
  /** A stop that leaves alone whatever Clawtray did not start. */
  | { type: 'stopOwn' }
  /** Sent the moment that a stop is asked for, ahead of its turn. */
  | { type: 'holdBack' }
  | { type: 'kill' }
  /** It was asked to end, and has not. */
  | { type: 'insist' }
  /** Its service has been removed. */
  | { type: 'detach' }
  | { type: 'needsChanged' }
  | { type: 'release' };

/** What came of an effect. */
export type Finding =
  | { type: 'adopted'; pid: number | undefined }
  | ({ type: 'looked' } & Look)
  | { type: 'ownerFound'; pid: number | null; managed: boolean }
  | { type: 'strangerFound'; port: number | undefined; holder?: { pid: number; program: string } }
  | { type: 'askedToEnd'; agreed: boolean }
  | { type: 'prepared'; launch: Launch | Blocked; managed: boolean }
  | { type: 'spawned'; pid: number }
  | { type: 'managerAgreed'; verb: ManagerVerb }
  | { type: 'causeFound'; lastLines: string[]; cause?: Cause }
  | { type: 'error'; message: string };

export type Event = Order | Finding | { type: 'tick' } | { type: 'clockJumped' };

/** Something for the runner to do in the world. Each comment names the finding that answers it. */
export type Effect =
  /** `adopted` */
  | { type: 'adopt' }
  /** `looked`. A probe can take seconds, so there is none where it would decide nothing. */
  | { type: 'look'; withProbe: boolean; halted: boolean; ending?: 'byUs' | 'byItself' }
  /** `ownerFound` */
  | { type: 'findOwner' }
  /** `strangerFound`, or `ownerFound` if it is the manager's own process that does not answer. */
  | { type: 'findStranger' }
  /** `prepared` */
  | { type: 'prepare' }
  /** `spawned` */
  | { type: 'spawn'; launch: Launch }
  /** `managerAgreed` */
  | { type: 'askManager'; verb: ManagerVerb }
  /** `askedToEnd` */
  | { type: 'askToEnd' }
  /** `causeFound` */
  | { type: 'findCause'; fatal: boolean }
  | { type: 'signal'; pid: number; signal: NodeJS.Signals; group: boolean }
  | { type: 'forgetChild' }
  /** Fails the order that is being carried out. */
  | { type: 'refuse'; reason: string }
  /** Sends a `tick` after that time, in place of any that was due. */
  | { type: 'wait'; ms: number };

/** The clocks, the dice and the settings, read by the runner so that the machine need not. */
export interface Moment extends Wishes {
  now: number;
  wall: number;
  /** From 0 to 1. */
  random: number;
}

export interface Step {
  state: State;
  effects: Effect[];
}
