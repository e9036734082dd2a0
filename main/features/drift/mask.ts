// Hides the secrets in a config: by a mask for showing, and by a fingerprint for storing.
import { createHmac } from 'node:crypto';
import { MASK } from '../../../common/redact.ts';
import { isSecretPath, refOf } from '../../openclaw/config/secret-keys.ts';
import type { Json, Path } from '../../openclaw/config/tree.ts';

type Redact = (text: string) => string;

/** Begins a stand-in for a secret whose value is not known, only its fingerprint. */
const SEAL = '\0sealed:';
const isSealed = (value: Json): boolean => typeof value === 'string' && value.startsWith(SEAL);

/** A copy with each leaf put through `change`. */
function mapLeaves(value: Json, path: Path, change: (leaf: Json, path: Path) => Json): Json {
  if (typeof value !== 'object' || value === null) return change(value, path);
  // A reference's id and source are no secret, though they stand in a secret's place.
  const base = refOf(value) ? [] : path;
  if (Array.isArray(value)) {
    const flagBefore = (index: number): string[] =>
      /^--?[\w-]+$/.test(String(value[index - 1])) ? [String(value[index - 1])] : [];
    return value.map((item, index) => mapLeaves(item, [...base, ...flagBefore(index)], change));
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, mapLeaves(child, [...base, key], change)]),
  );
}

function maskLeaf(leaf: Json, path: Path, redact: Redact): Json {
  if (
    typeof leaf === 'boolean' ||
    leaf === null ||
    leaf === '' ||
    leaf === '__OPENCLAW_REDACTED__' ||
    refOf(leaf)
  )
    return leaf;
  // A count of a model's tokens.
  if (typeof leaf === 'number' && /tokens/i.test(path.at(-1) ?? '')) return leaf;
  if (isSealed(leaf) || isSecretPath(path)) return MASK;
  return typeof leaf === 'string' ? redact(leaf) : leaf;
}

/** The value at `path` as it may be shown. */
export const masked = (value: Json, path: Path, redact: Redact): Json =>
  mapLeaves(value, path, (leaf, at) => maskLeaf(leaf, at, redact));

/** Short on purpose: enough to notice a change, too little to confirm a guess at a strong secret. */
const fingerprint = (leaf: Json, salt: string): string =>
  SEAL + createHmac('sha256', salt).update(JSON.stringify(leaf)).digest('hex').slice(0, 8);

/** The config with fingerprints for whatever would be masked. It may be stored without encryption. */
export const seal = (config: Json, salt: string, redact: Redact): Json =>
  mapLeaves(config, [], (leaf, path) =>
    isSealed(leaf) || maskLeaf(leaf, path, redact) === leaf ? leaf : fingerprint(leaf, salt),
  );

/** Puts back each sealed value that `current` still has, so that only changed secrets differ from it. */
export function unseal(sealed: Json, current: Json, salt: string): Json {
  const known = new Map<Json, Json>();
  mapLeaves(current, [], (leaf) => known.set(fingerprint(leaf, salt), leaf).size);
  return mapLeaves(sealed, [], (leaf) => (isSealed(leaf) ? (known.get(leaf) ?? leaf) : leaf));
}
