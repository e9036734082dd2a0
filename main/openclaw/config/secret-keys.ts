// Which values in a config are secrets, and which are references to them.
import { isTree, type Json, type Path, type Tree } from './tree.ts';

export interface SecretRef {
  source: 'env' | 'file' | 'exec' | 'store';
  provider?: string;
  id: string;
}

const ENV_SHORTHAND = /^\$(?:\{([A-Z_][A-Z0-9_]*)\}|([A-Z][A-Z0-9_]*))$/;

/** The reference that a value is, in object form or as `${VAR}` or `$VAR`. */
export function refOf(value: Json | undefined): SecretRef | undefined {
  if (typeof value === 'string') {
    const [, braced, bare] = ENV_SHORTHAND.exec(value) ?? [];
    const id = braced ?? bare;
    return id ? { source: 'env', id } : undefined;
  }
  const isRef =
    isTree(value) &&
    typeof value.id === 'string' &&
    ['env', 'file', 'exec', 'store'].includes(value.source as string) &&
    Object.keys(value).every((key) => ['source', 'provider', 'id'].includes(key));
  return isRef ? (value as unknown as SecretRef) : undefined;
}

const SECRET_WORD =
  /token|secret|passw|(pass|seed|recovery)_?-?phrase|mnemonic|credential|cookie|authorization|bearer|jwt|serviceaccount|authtag|authheader|(api|private|access|encrypt|signing|aes|app|master|license)_?-?key|(^|[_-])(key|pass|pwd|pin|auth|sk|dsn)s?$|(^|[_-])pat$|webhook_?url/i;
const CAMEL_KEY = /[a-z](Key|Pass|Pwd|Pin)s?$/;
/** Names that speak about a secret without holding one. */
const ABOUT_SECRET =
  /(file|path|dir|source|mode|type|env|field|refresh|ttl|count|limit|sessionkey|mainkey|publickey)$/i;

/** Whether the value at `path` is to be masked. Unknown plugins' keys are judged by their names. */
export function isSecretPath(path: Path): boolean {
  if (path[0] === 'secrets' && path[1] === 'providers')
    return path.length > 4 && (path[3] === 'env' || isSecretPath(path.slice(4)));
  if (path[0] === 'secrets') return false;
  const last = path.length - 1;
  if (path.some((key, at) => at < last && (key === 'headers' || key === 'env')) && !path.includes('shellEnv'))
    return true;
  if (path.at(-2) === 'auth' && path.at(-1) === 'value') return true;
  return path.some(
    (key, at) =>
      (SECRET_WORD.test(key) || CAMEL_KEY.test(key)) &&
      !ABOUT_SECRET.test(key) &&
      // An `auth` section holds settings, and the name of an entry is not the name of a field.
      !(at < last && (key === 'auth' || ['entries', 'accounts', 'profiles'].includes(path[at - 1]!))),
  );
}

type Found = [path: Path, value: Json];

/** Several features ask about each new config, and a tree is never changed in place. */
const searched = new WeakMap<object, Found[]>();

function search(value: Json | undefined, path: string[], found: Found[]): Found[] {
  if (refOf(value) || (typeof value === 'string' && value && isSecretPath(path)))
    found.push([[...path], value!]);
  else if (typeof value === 'object' && value) {
    for (const key of Object.keys(value)) {
      path.push(key);
      search((value as Tree)[key], path, found);
      path.pop();
    }
  }
  return found;
}

/** Calls `visit` for each reference in a config, and for each literal in a secret's place. */
export function eachSecret(config: Tree | undefined, visit: (path: Path, value: Json) => void): void {
  if (!config) return;
  if (!searched.has(config)) searched.set(config, search(config, [], []));
  for (const [path, value] of searched.get(config)!) visit(path, value);
}

/** A gateway token or password with fewer characters counts as guessable. */
export const SHORTEST_CREDENTIAL = 16;
