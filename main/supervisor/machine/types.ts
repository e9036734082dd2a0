// The vocabulary of the lifecycle machine: its state, what it is told, and what it asks to have done.
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { Launch, Liveness } from '../../../native/processes/types.ts';
import type { Probe } from '../../base/probes.ts';
import type { Policy } from '../policy.ts';
import type { Blocked, Manager } from '../service.ts';
import type { ProcessHealth } from './hangs.ts';

/** Times are on the monotonic clock. docs/architecture.md draws these phases, and a test holds the two together. */
export type Phase =
  /** Looking for a process that an earlier launch left running. */
  | { name: 'adopting' }
  /** Nothing of ours runs. It is started at `notBefore`, if it is wanted. `failure` is why the last one ended. */
  | { name: 'idle'; notBefore: number; failure?: string }
  /** Waiting for what it needs. A stop can still call the start off. */
  | { name: 'preparing' }
  /** Being spawned, or started by its manager. */
  | { name: 'launching' }
  | { name: 'own'; pid: number; adopted: boolean; health: ProcessHealth }
  /** `failure` is set when it is ended for a fault, not on request. */
  | { name: 'ending'; pid: number; adopted: boolean; killAt: number; failure?: string }
  /** Run by a manager or by the person. `askedAt`: when we asked the manager to start it. */
  | { name: 'attached'; managed: boolean; pid: number | null; seen: boolean; askedAt?: number }
  | { name: 'stranger'; reason: string }
  /** Waits for Retry, or for a change in what it needs. */
  | ({ name: 'halted'; fatal?: boolean; blocked?: boolean } & Blocked);

export type PhaseNamed<Name extends Phase['name']> = Extract<Phase, { name: Name }>;

export interface State {
  phase: Phase;
  policy: Policy;
  /** False for a service that is judged by its process alone. */
  hasProbe: boolean;
  /** False from a requested stop until a requested start. */
  wanted: boolean;
  /** Clawtray is leaving, so nothing more is begun. */
  released: boolean;
  /** Since it last ran stably. */
  failures: number;
  outages: number;
  /** Nothing is judged hung before this. */
  graceUntil: number;
  status: ServiceStatus;
}

export interface Exit {
  code: number | null;
  signal: string | null;
}

/** What one look finds. `child` is there while we have a process of our own. */
export interface Look {
  probe: Probe;
  child?: { liveness: Liveness; exit?: Exit; logActivity: number };
}

export type ManagerVerb = Parameters<Manager['control']>[0];

/** What a person or a feature asks for. */
export type Order =
  | { type: 'start' | 'stop' | 'restart' }
  /** A stop that leaves alone whatever Clawtray did not start. */
  | { type: 'stopOwn' }
  /** Sent the moment that a stop is asked for, ahead of its turn. */
  | { type: 'holdBack' }
  | { type: 'kill' }
  | { type: 'needsChanged' }
  | { type: 'release' };

/** What came of an effect. */
export type Finding =
  | { type: 'adopted'; pid: number | undefined }
  | ({ type: 'looked' } & Look)
  | { type: 'ownerFound'; pid: number | null; managed: boolean }
  | { type: 'strangerFound'; port: number | undefined; holder?: { pid: number; program: string } }
  | { type: 'prepared'; launch: Launch | Blocked; managed: boolean }
  | { type: 'spawned'; pid: number }
  | { type: 'managerAgreed'; verb: ManagerVerb }
  | { type: 'causeFound'; lastLines: string[]; explanation?: string }
  | { type: 'error'; message: string };

export type Event = Order | Finding | { type: 'tick' } | { type: 'clockJumped' };

/** Something for the runner to do in the world. Each comment names the finding that answers it. */
export type Effect =
  /** `adopted` */
  | { type: 'adopt' }
  /** `looked`. A probe can take seconds, so there is none where it would decide nothing. */
  | { type: 'look'; withProbe: boolean }
  /** `ownerFound` */
  | { type: 'findOwner' }
  /** `strangerFound` */
  | { type: 'findStranger' }
  /** `prepared` */
  | { type: 'prepare' }
  /** `spawned` */
  | { type: 'spawn'; launch: Launch }
  /** `managerAgreed` */
  | { type: 'askManager'; verb: ManagerVerb }
  /** `causeFound` */
  | { type: 'findCause'; fatal: boolean }
  | { type: 'signal'; pid: number; signal: NodeJS.Signals; group: boolean }
  | { type: 'forgetChild' }
  /** Fails the order that is being carried out. */
  | { type: 'refuse'; reason: string }
  /** Sends a `tick` after that time, in place of any that was due. */
  | { type: 'wait'; ms: number };

/** The clocks and the dice, read by the runner so that the machine need not. */
export interface Moment {
  now: number;
  wall: number;
  /** From 0 to 1. */
  random: number;
}

export interface Step {
  state: State;
  effects: Effect[];
}
