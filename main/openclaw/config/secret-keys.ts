// Which places in a config hold secrets, and which values are references to them.
import { hideShapes, isSecretName, looksRandom } from '../../../common/secret-shapes.ts';
import { isTree, matches, type Json, type Path } from '../../base/json.ts';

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

/** `secret` is a credential. `guarded` may be one: it is masked, but not counted among them. */
export type Secrecy = 'secret' | 'guarded' | undefined;

/** What OpenClaw's schema marks as sensitive and no name gives away. A test holds these against the schema. */
const MARKED: [RegExp, Secrecy][] = [
  [
    /(^|\.)(auth\.value|identityData|edgeAuth\.[^.]+|incomingUrl)$|^channels\.tlon\b.*\.code$|^database\.postgres\.connection$/,
    'secret',
  ],
  [/\.(tls\.(ca|cert)|certificateData|knownHostsData)$|^hooks\.mappings\..*sessionKey$/, 'guarded'],
];
/** It marks these too, but what belongs there is worth seeing: an address, a file or a variable's name. */
const MARKED_POINTER = /^(proxyUrl|(botS|s)ecretFile|apiKeyEnv)$/;
const POINTER = /^\w+:\/\/|[\\/]\S*$|^[A-Z][A-Z\d_]*$/;
const MARKED_NAMES =
  /^(value|identityData|incomingUrl|code|connection|ca|cert|certificateData|knownHostsData|sessionKey)$/;

/** Their keys are names that a person chose, which say nothing about what lies under them. */
const NAMED_ENTRIES =
  /^(entries|accounts|profiles|servers|providers|models|groups|guilds|channels|rooms|teams|peers|routes|personas|accessGroups|byProvider|order|definitions)$/;
const ORDINARY_VARIABLE =
  /^(lang|language|lc_\w+|tz|term|shell|editor|debug|ci|no_proxy|accept(-\w+)?|content-type|user-agent|(http-)?referer|origin|x-title)$|(^|[_-])(path|home|dir|root|file|folder|host|port|region|env|level|mode|version|timeout|locale|model|format|transport|color)$/i;
const WAY_TO_SIGN_IN = /^(api[-_]key|aws-sdk|oauth2?|token|none|basic|bearer)$/;
const FILE = /^(~|\.{1,2}|[A-Za-z]:|\$\{\w+\})?([\\/][\w .@-]+){2,}[\\/]?$|^~?[\\/][\w .-]+\.\w{1,5}$/;

const VARIABLES = /^env(ironment)?$|headers$/i;
const NOT_VARIABLES = ['shellEnv', 'requiredHeaders', 'securityHeaders'];

/** Without such a key on its path, and without a plugin's mark, no value is a secret as a whole. */
export const isTellingKey = (key: string): boolean =>
  isSecretName(key) ||
  VARIABLES.test(key) ||
  MARKED_NAMES.test(key) ||
  MARKED_POINTER.test(key) ||
  key === 'edgeAuth';

const isIndex = (key: string): boolean => /^\d{1,4}$/.test(key);
const isFileName = (text: string): boolean => text.length < 500 && FILE.test(text) && !looksRandom(text);

/** Whether its own name, or the schema, says that this place holds a credential. */
export function isSecretPath(path: Path): boolean {
  const at = path.findLastIndex((key) => !isIndex(key));
  const key = path[at] ?? '';
  if (markOf(path) === 'secret') return true;
  if (!isSecretName(key) || NAMED_ENTRIES.test(path[at - 1] ?? '')) return false;
  // A channel's webhook is its own public address, where anything else's is someone's password.
  return key !== 'webhookUrl' || path[0] !== 'channels' || path[1] === 'synology-chat';
}

const markOf = (path: Path): Secrecy =>
  MARKED_NAMES.test(path.at(-1) ?? '') || path.at(-2) === 'edgeAuth'
    ? MARKED.find(([pattern]) => pattern.test(path.join('.')))?.[1]
    : undefined;

/** For a variable or a header, and for whatever lies in a section such as `credentials`. */
function containerOf(path: Path): 'variables' | 'secrets' | undefined {
  const above = path.slice(0, -1);
  const isSection = (at: number): boolean => !NAMED_ENTRIES.test(path[at - 1] ?? '');
  if (above.some((key, at) => VARIABLES.test(key) && isSection(at)))
    return above.some((key) => NOT_VARIABLES.includes(key)) ? undefined : 'variables';
  // OpenClaw's own `auth`, `secrets` and `authorization` hold settings.
  const holdsSecrets = (key: string, at: number): boolean =>
    at > 0 && isSecretName(key) && !/^auth(orization)?$/.test(key) && isSection(at);
  return above.some(holdsSecrets) ? 'secrets' : undefined;
}

/** `marks` are the places that installed plugins call sensitive. */
export function secrecyOf(path: Path, text: string, marks: Path[] = []): Secrecy {
  const key = path.at(-1) ?? '';
  if (marks.some((mark) => matches(mark, path.slice(0, mark.length)))) return 'secret';
  if (isSecretPath(path)) {
    const isAbout =
      (/key|credential/i.test(key) && isFileName(text)) || (key === 'auth' && WAY_TO_SIGN_IN.test(text));
    return isAbout ? undefined : 'secret';
  }
  if (MARKED_POINTER.test(key) && !POINTER.test(text.slice(0, 500))) return 'guarded';
  const container = containerOf(path);
  if (!container) return markOf(path);
  const isOrdinary = ORDINARY_VARIABLE.test(key) || /^(true|false|\d{1,5})$/i.test(text) || isFileName(text);
  if (isOrdinary) return undefined;
  if (container === 'secrets' && /(id|type|name|user|email|ur[il]|domain|scopes?)$/i.test(key))
    return 'guarded';
  if (container === 'secrets' || looksRandom(text) || hideShapes(text, () => '') !== text) return 'secret';
  // The schema marks a server's variables and headers, but not the gateway's own variables.
  return path[0] === 'env' && /^([a-z-]{1,12}|\w+:\/\/\S+)$/.test(text) ? undefined : 'guarded';
}

/** A gateway token or password with fewer characters counts as guessable. */
export const SHORTEST_CREDENTIAL = 16;
