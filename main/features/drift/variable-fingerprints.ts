// The fingerprints by which `.env` is compared. Those of guessable secrets take a key that is not stored with them.
import { coalesce } from '../../../common/tasks.ts';
import type { Json, Tree } from '../../base/json.ts';
import type { History } from './history.ts';
import { fingerprint, newSalt, sealKey, withoutGuessable } from './seal.ts';

export interface VariableFingerprints {
  /** The first variables that it sees are accepted. `accepted` comes back under the best key at hand. */
  compare(
    values: Record<string, string>,
    accepted: Tree | undefined,
    salt: string,
  ): { accepted: Tree; current: Tree; isPartial: boolean };
  unlock(values: Record<string, string>): Promise<void>;
}

const isGuessable = ([name, value]: [string, string]): boolean =>
  withoutGuessable(value, ['env', name]) !== value;

export function variableFingerprints(history: History): VariableFingerprints {
  const untilUnlocked = newSalt();
  let key: string | undefined;
  const fetchKey = coalesce(async () => void (key ??= await history.secret()));
  /** Until there is the key, the value that each had at launch is taken for the accepted one. */
  const atLaunch = new Map<string, { value: string; print: Json | undefined }>();

  return {
    unlock: async (values) => (Object.entries(values).some(isGuessable) ? fetchKey() : undefined),
    compare(values, stored, salt) {
      const [accepted, current]: [Tree, Tree] = [{ ...stored }, {}];
      let isPartial = false;
      for (const [variable, value] of Object.entries(values)) {
        // Whatever stands alone before an `=` is read as a name, such as the last line of an unquoted key.
        const name = sealKey(variable, salt);
        const isWeak = isGuessable([variable, value]);
        current[name] = fingerprint(value, isWeak ? (key ?? untilUnlocked) : salt);
        if (!stored || [salt, untilUnlocked].some((other) => stored[name] === fingerprint(value, other)))
          accepted[name] = current[name];
        if (!atLaunch.has(name)) atLaunch.set(name, { value, print: accepted[name] });
        const first = atLaunch.get(name)!;
        if (!isWeak || key || first.value !== value || !first.print) continue;
        isPartial ||= first.print !== current[name];
        current[name] = first.print;
      }
      return { accepted, current, isPartial };
    },
  };
}
