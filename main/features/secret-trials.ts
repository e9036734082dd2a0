// How a new secret is tried before the old one is let go. The secrets feature sets it, and asks the feature that uses it.
import type { Finding } from '../../common/wording/secrets.ts';
import type { Path } from '../base/json.ts';
import type { KeyPlace } from './provider-keys.ts';

export interface Trial {
  /** What is stored, of the text that was pasted. */
  secret: string;
  /** Runs once the gateway has the secret. If it throws, everything is put back. */
  run(): Promise<Finding>;
  /** Runs when it is all over, and may add a sentence to a refusal. */
  ended?(finding: Finding | undefined): Promise<string | void> | void;
}

/** Each comes before anything is written, and throws a `FieldError` for `value` if the text cannot be right. */
export interface Triers {
  key(provider: string, place: KeyPlace, pasted: string): Trial;
  /** Nothing for a path that is no chat account's. */
  account(path: Path, pasted: string): Promise<Trial | undefined>;
}

export type AddTrier = <Name extends keyof Triers>(name: Name, trier: Triers[Name]) => void;
