// How a model provider's key gets into the keychain. The secrets feature does it, and the models feature asks.
import type { Turn } from '../../common/turn.ts';

/** Where OpenClaw reads a key: under that name in `models.providers`, or in an agent's auth profile. */
export type KeyPlace = { provider: string } | { profileId: string; agentId: string };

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
}
