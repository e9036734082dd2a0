// How a model provider's key gets into the keychain. The secrets feature does it, and the models feature asks.
import type { Turn } from '../../common/turn.ts';
import type { Path } from '../base/json.ts';

export type ProfilePlace = { profileId: string; agentId: string };
/** Where OpenClaw reads a key: under that name in `models.providers`, or in an agent's auth profile. */
export type KeyPlace = { provider: string } | ProfilePlace;

export interface ProviderKeys {
  /**
   * Puts the key in the keychain and a reference in its place. `trial` runs once the gateway has it, which may
   * not be before a restart. If that throws, the place gets back what it had.
   */
  replace(turn: Turn, place: KeyPlace, key: string, trial: () => Promise<unknown>): Promise<void>;
  /** The auth profiles that hold this value in plain text, once an interrupted move has been settled. */
  profilesWith(turn: Turn, value: string): Promise<string[]>;
  /** Moves these values to the keychain from wherever OpenClaw has just stored them. Gives the files that keep a trace. */
  adopt(turn: Turn, values: string[]): Promise<string[]>;
  /** Gives an auth profile the key, or the reference to it, that another has. */
  copy(turn: Turn, from: ProfilePlace, to: ProfilePlace): Promise<void>;
  /** Leaves no trace of what the auth profile held. A login is left as it is. */
  overwrite(turn: Turn, place: ProfilePlace, value: string): Promise<void>;
  /** Finishes or undoes a move that was interrupted. */
  settle(turn: Turn): Promise<void>;
  /** The ids of Clawtray's entries in the keychain. */
  entries(): string[];
  /** Deletes the other entries, unless they are in use. Gives the settings that nothing needs any more. */
  dropEntriesBut(turn: Turn, kept: string[]): Promise<Path[]>;
}
