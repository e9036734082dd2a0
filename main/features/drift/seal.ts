// A config that can be stored in clear. Every text is replaced by its fingerprint, so no secret has to be recognised.
import { createHmac, randomBytes } from 'node:crypto';
import { hideShapes, looksRandom } from '../../../common/secret-shapes.ts';
import { valueAt, type Json, type Path } from '../../base/json.ts';
import { eachSecret, hideSecrets } from '../../openclaw/config/find-secrets.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { isSecretPath, refOf } from '../../openclaw/config/secret-keys.ts';
import { WORDS } from './risk/rules.ts';

/** Begins a stand-in for a value that is not known, only its fingerprint. */
const SEAL = '\0sealed:';
export const isSealed = (value: Json | undefined): boolean =>
  typeof value === 'string' && value.startsWith(SEAL);

/** For a value of which nothing may be stored. It matches nothing. */
const UNKNOWN = `${SEAL}?`;

/** Leaves out each secret that a person made up, alone or within a text: a fingerprint would confirm a guess at it. */
export const withoutGuessable = (value: Json, path: Path = [], marks: Path[] = []): Json =>
  hideSecrets(value, { path, marks }, (secret) =>
    isSealed(secret) || looksRandom(secret) ? secret : UNKNOWN,
  );

/** A quick look, which passes over secrets within other texts than addresses. */
export function hasGuessable({ value, files }: Config): boolean {
  let isFound = [...files.values()].some((file) => /:\/\/[^\s/:@"']*:[^\s/@"']+@/.test(String(file?.bytes)));
  eachSecret(value, (_path, secret) => (isFound ||= !refOf(secret) && !looksRandom(String(secret))));
  return isFound;
}

export const newSalt = (): string => randomBytes(16).toString('hex');

/** Short on purpose: enough to notice a change, too little to confirm a guess at a strong secret. */
export const fingerprint = (leaf: Json, salt: string): string =>
  SEAL + createHmac('sha256', salt).update(JSON.stringify(leaf)).digest('hex').slice(0, 8);

const LARGEST_PLAIN = 99_999;

/** Switches, small numbers, and the words that OpenClaw's settings choose among. */
const staysPlain = (leaf: Json, path: Path): boolean =>
  typeof leaf === 'string'
    ? !leaf || isSealed(leaf) || (WORDS.has(leaf) && !isSecretPath(path))
    : typeof leaf !== 'number' || (Math.abs(leaf) <= LARGEST_PLAIN && !isSecretPath(path));

const isPlainKey = (key: string): boolean =>
  key.length < 16 ||
  isSealed(key) ||
  (key.length <= 64 && !looksRandom(key) && hideShapes(key, () => '') === key);

/** A large config repeats its values. */
function fingerprinter(salt: string): (leaf: Json) => string {
  const known = new Map<Json, string>();
  return (leaf) => known.get(leaf) ?? known.set(leaf, fingerprint(leaf, salt)).get(leaf)!;
}

export const sealKey = (key: string, salt: string): string =>
  isPlainKey(key) ? key : fingerprint(key, salt);

export function seal(config: Json, salt: string, marks: Path[] = []): Json {
  const print = fingerprinter(salt);
  function walk(value: Json, path: Path): Json {
    if (typeof value !== 'object' || value === null) return staysPlain(value, path) ? value : print(value);
    if (Array.isArray(value)) return value.map((item) => walk(item, path));
    return Object.fromEntries(
      Object.entries(value).map(([key, part]) => [sealKey(key, salt), walk(part, [...path, key])]),
    );
  }
  return walk(withoutGuessable(config, [], marks), []);
}

/** Puts back each sealed value and key that `current` still has, so that only what changed differs from it. */
export function unseal(sealed: Json, current: Json, salt: string): Json {
  const print = fingerprinter(salt);
  let anywhere: Map<Json, Json> | undefined;
  function collect(value: Json, found: Map<Json, Json>): Map<Json, Json> {
    if (typeof value !== 'object' || value === null) return found.set(print(value), value);
    for (const [key, part] of Object.entries(value))
      collect(part, isPlainKey(key) ? found : collect(key, found));
    return found;
  }
  const lookUp = (mark: Json): Json => (anywhere ??= collect(current, new Map())).get(mark) ?? mark;

  function walk(value: Json, here: Json | undefined): Json {
    // Its own place first: among many values, two may share a fingerprint.
    if (isSealed(value))
      return here !== undefined && typeof here !== 'object' && print(here) === value ? here : lookUp(value);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item, at) => walk(item, valueAt(here, [String(at)])));
    return Object.fromEntries(
      Object.entries(value).map(([mark, part]) => {
        const key = isSealed(mark) ? String(lookUp(mark)) : mark;
        return [key, walk(part, valueAt(here, [key]))];
      }),
    );
  }
  return walk(sealed, current);
}
