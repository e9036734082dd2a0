// Finds the secrets in a config: whole values, and those inside addresses, arguments and other text.
import type { Redactor } from '../../../common/redact.ts';
import {
  hideRandom,
  hideShapes,
  isSecretName,
  looksRandom,
  type Hide,
} from '../../../common/secret-shapes.ts';
import { isTree, type Json, type Path, type Tree } from '../../base/json.ts';
import { isTellingKey, refOf, secrecyOf, type Secrecy } from './secret-keys.ts';

/** Settings whose values are ids or file names. Those can look as random as any token. */
const NAMES_THINGS =
  /allow|deny|^(users|roles|members|approvers|groups|channels|identityLinks|to|target|peer|node|primary|fallbacks|binds|workspace|cwd|audience|command)$|(^|_)(id|sid|uuid)s?$|(fingerprint|thumbprint|public_?key|pubkey|image|model|commit|integrity|shasum|hash|digest|path|dir|file)s?$/i;
const namesThings = (key: string): boolean => NAMES_THINGS.test(key) || /[a-z](Id|ID|Sid|Uuid)s?$/.test(key);

/** A value's place. `lead` is what names it besides its key: the flag before an argument, or a `name` beside a `value`. */
interface Place {
  path: Path;
  lead?: string;
  marks: Path[];
}

function leadOf(parent: Json[] | Tree, key: string): string | undefined {
  const lead = isTree(parent) ? key === 'value' && (parent.name ?? parent.key) : parent[Number(key) - 1];
  const isHeader = parent.length === 2 && /^(x-[\w-]+|authorization|[\w-]+-(key|token))$/i.test(String(lead));
  return typeof lead === 'string' && (isTree(parent) || isHeader || /^--?[\w-]+$/.test(lead))
    ? lead
    : undefined;
}

function secrecyAt({ path, lead, marks }: Place, text: string): Secrecy {
  if (lead && !/^(--|-\w{1,3}$)/.test(text)) {
    if (isSecretName(lead) && !lead.startsWith('--no-')) return secrecyOf([lead], text);
    // These letters stand for a password, a key or a token as often as for anything else.
    if (/^-[pPkKta]$/.test(lead) && /^(?=.*\d)(?=.*[a-z])[^/:@.]{6,}$/i.test(text)) return 'guarded';
  }
  return secrecyOf(path, text, marks);
}

const SHORTEST_EMBEDDED = 7;
const SHORTEST_TELLING = 12;

/** Its slashes can cut it into parts that are too short to look random. */
const isBase64 = (text: string): boolean =>
  /^[A-Za-z0-9+/]{32,2000}={0,2}$/.test(text) &&
  /\d/.test(text) &&
  /[A-Z]/.test(text) &&
  looksRandom(text.replace(/\W/g, ''));

function hideWithin({ path, lead }: Place, text: string, hide: Hide): string {
  if (text.length < SHORTEST_EMBEDDED) return text;
  // An argument is one value, spaces and all, unless it is a line for a shell.
  const [, flag, name, value] = /^(--([\w-]+)=)([^;|&$`]* [^;|&$`]*)$/.exec(text.slice(0, 500)) ?? [];
  if (flag && isSecretName(name!) && text.length <= 500) return flag + hide(value!);
  if (/^-p(?=.*\d)(?=.*[a-zA-Z])[^\s:/]{7,100}$/.test(text)) return `-p${hide(text.slice(2))}`;
  // An IRC channel, and its key.
  if (path[1] === 'irc' && /^#\S+ \S+$/.test(text)) return text.replace(/(?<= ).*/, hide);
  const prefix = lead === '-u' || lead === '--user' ? `${lead} ` : '';
  const shaped = hideShapes(prefix + text, hide).slice(prefix.length);
  if (text.length < 16) return shaped;
  // A list of senders by channel has the channel's name between the setting and the id.
  const keys = path.filter((key) => !/^\d+$/.test(key));
  const isId =
    namesThings(keys.at(-1) ?? '') ||
    /^(allowFrom|members|identityLinks)$/.test(keys.at(-2) ?? '') ||
    (lead !== undefined && /-(id|dir|root|path)$/.test(lead)) ||
    /^(~|[A-Za-z]:)?[\\/]([\w.-]+[\\/]){2}\S*$/.test(text);
  if (!isId && isBase64(text)) return hide(text);
  return isId && !text.includes('://') ? shaped : hideRandom(shaped, hide);
}

/** Nothing but a variable, perhaps after a word such as `Bearer`. */
const isTemplate = (text: string): boolean => /^([A-Za-z]{1,10} )?\$\{\w+\}$/.test(text);

function hideLeaf(leaf: Json, place: Place, hide: Hide): Json {
  if (typeof leaf === 'number')
    return !/tokens$/i.test(place.path.at(-1) ?? '') &&
      secrecyAt(place, String(leaf)) === 'secret' &&
      !/(Ms|Seconds|Minutes|Hours|Days|Bytes|At|Timestamp)$/.test(place.path.at(-1)!)
      ? hide(String(leaf))
      : leaf;
  if (typeof leaf !== 'string' || !leaf || leaf === '__OPENCLAW_REDACTED__' || isTemplate(leaf)) return leaf;
  return secrecyAt(place, leaf) ? hide(leaf) : hideWithin(place, leaf, hide);
}

/** A copy of the value at `path` with every secret put through `hide`, and every reference through `onRef`. */
export function hideSecrets(
  value: Json,
  place: Place,
  hide: Hide,
  onRef: (ref: Json, path: Path) => Json = (ref) => ref,
): Json {
  if (refOf(value)) return onRef(value, place.path);
  if (typeof value !== 'object' || value === null) return hideLeaf(value, place, hide);
  const child = (key: string, part: Json): Json =>
    hideSecrets(part, { ...place, path: [...place.path, key], lead: leadOf(value, key) }, hide, onRef);
  return Array.isArray(value)
    ? value.map((item, index) => child(String(index), item))
    : Object.fromEntries(Object.entries(value).map(([key, part]) => [key, child(key, part)]));
}

interface Found {
  marks: Path[];
  whole: [path: Path, value: Json][];
  /** Texts that are worth masking wherever they turn up. */
  telling: string[];
}

/** Several features ask about each new config, and a tree is never changed in place. */
const searched = new WeakMap<Tree, Found>();

/** A filler such as `providers.ollama.apiKey: "ollama"`. Masking it everywhere would hide the key's name, and give it away. */
const isOwnKey = (text: string, { path }: Place): boolean =>
  /^[a-z-]{1,20}$/i.test(text) && path.some((key) => key.toLowerCase() === text.toLowerCase());

function searchText(text: string, place: Place, isSuspect: boolean, found: Found): void {
  const secrecy = isSuspect ? secrecyAt(place, text) : undefined;
  if (secrecy === 'secret') found.whole.push([[...place.path], text]);
  // Masking a mere word would blank it out in logs and requests too.
  if (secrecy === 'secret' ? !isOwnKey(text, place) : secrecy && /^\S{12,}$/.test(text) && /\d/.test(text))
    found.telling.push(text);
  if (text.length >= SHORTEST_TELLING)
    hideWithin(place, text, (part) => (part.length >= SHORTEST_TELLING && found.telling.push(part), '••••'));
}

/** Every save waits for this, so the many values under keys that tell nothing are passed quickly. */
function search(config: Tree, found: Found): void {
  const [path, { marks }, telling] = [[] as string[], found, new Map<string, boolean>()];
  const isTelling = (key: string): boolean =>
    telling.get(key) ?? telling.set(key, isTellingKey(key)).get(key)!;
  function walk(section: Tree, isSuspect: boolean): void {
    for (const key of Object.keys(section)) {
      const value = section[key];
      if (!value || (typeof value !== 'string' && typeof value !== 'object')) continue;
      const suspect = isSuspect || isTelling(key) || (!path.length && marks.some(([first]) => first === key));
      path.push(key);
      if (refOf(value)) found.whole.push([[...path], value]);
      else if (typeof value === 'object') walk(value as Tree, suspect);
      else {
        const lead = leadOf(section, key);
        searchText(value, { path, lead, marks }, suspect || lead !== undefined, found);
      }
      path.pop();
    }
  }
  walk(config, false);
}

function foundIn(config: Tree, marks?: Path[]): Found {
  const known = searched.get(config);
  if (known && (!marks || known.marks === marks)) return known;
  const found: Found = { marks: marks ?? [], whole: [], telling: [] };
  search(config, found);
  searched.set(config, found);
  return found;
}

/** Calls `visit` for each reference in a config, and for each literal that is a credential as a whole. */
export function eachSecret(config: Tree | undefined, visit: (path: Path, value: Json) => void): void {
  for (const [path, value] of config ? foundIn(config).whole : []) visit(path, value);
}

/** Has a config's secrets masked wherever they turn up. `eachSecret` goes by the same marks from then on. */
export function rememberSecrets(config: Tree | undefined, redactor: Redactor, marks?: Path[]): void {
  for (const text of config ? foundIn(config, marks).telling : []) redactor.remember(text);
}
