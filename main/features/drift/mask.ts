// Hides the secrets in a config's values and keys, for showing them.
import { MASK } from '../../../common/redact.ts';
import { isRandomKey, isSecretName } from '../../../common/secret-shapes.ts';
import { visible } from '../../../common/text.ts';
import type { Json, Path } from '../../base/json.ts';
import { hideSecrets } from '../../openclaw/config/find-secrets.ts';
import { isSealed } from './seal.ts';

export interface Masker {
  /** The value at `path` as it may be shown. */
  value(value: Json, path: Path): Json;
  path(path: Path): string[];
}

export function createMasker(redact: (text: string) => string, marks: Path[]): Masker {
  const text = (found: string): string => (isSealed(found) ? MASK : redact(found));
  /** A table of tokens may have them as its keys. */
  const key = (found: string, parent = ''): string =>
    isSecretName(parent) && isRandomKey(found) ? MASK : text(found);

  function known(value: Json, parent?: string): Json {
    if (typeof value === 'string') return text(value);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => known(item));
    return Object.fromEntries(
      Object.entries(value).map(([name, part]) => [key(name, parent), known(part, name)]),
    );
  }

  return {
    // Known values go first: one that is partly hidden would no longer be recognised.
    value: (value, path) => hideSecrets(known(value, path.at(-1)), { path, marks }, () => MASK),
    path: (path) => path.map((found, at) => visible(key(found, path[at - 1]))),
  };
}
