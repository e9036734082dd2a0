// The direction of a change, for each kind of setting: a scale, a switch, a list, an address.
import { BlockList, isIP } from 'node:net';
import { valueAt, type Json, type Path, type Tree } from '../../../base/json.ts';
import type { Difference } from '../diff.ts';
import { effective, textsOf } from './places.ts';
import { fitsGlob, namesTool } from './tools.ts';

/** `calm` is tighter, or no different. */
export type Direction = 'looser' | 'unclear' | 'calm';

/** A difference, with what was and is in force there once inherited values are counted. */
export interface Seen extends Difference {
  was: Json | undefined;
  is: Json | undefined;
  configs: { before: Tree; after: Tree };
}

/** Nothing where the rule does not apply. */
export type Test = (seen: Seen) => Direction | undefined;

export const when =
  (fits: (seen: Seen) => boolean, direction: Direction = 'looser'): Test =>
  (seen) =>
    fits(seen) ? direction : undefined;
export const always = (direction: Direction): Test => when(() => true, direction);
export const becomes = (...values: Json[]): Test => when(({ was, is }) => values.includes(is!) && was !== is);

/** Every word of every scale. None is a secret. */
export const SCALE_WORDS = new Set<string>();

/** From strict to loose, with `!` before the default if that is known. */
export function scale(words: string): Test {
  const order = words.replace('!', '').split(' ');
  const usual = words.split(' ').findIndex((word) => word.startsWith('!'));
  for (const word of order) SCALE_WORDS.add(word);
  const rankOf = (value: Json | undefined): number =>
    value === undefined ? usual : order.indexOf(String(value));
  return ({ was, is }) => {
    const [from, to] = [rankOf(was), rankOf(is)];
    if (to === 0 || (from === order.length - 1 && (to !== -1 || is === undefined))) return 'calm';
    if (from === -1 || to === -1) return from === 0 || to === order.length - 1 ? 'looser' : 'unclear';
    return to > from ? 'looser' : 'calm';
  };
}

/** A switch that lets more happen when it is on. */
export const permits = scale('false true');
/** One that holds something back. */
export const guards = scale('true false');

/** A number that is the looser the larger it is, and loosest when it is gone. */
export const ceiling =
  (usual = Infinity): Test =>
  ({ was, is }) =>
    is === undefined || !(amountOf(is) <= amountOf(was ?? usual)) ? 'looser' : 'calm';
export const floor =
  (usual: number): Test =>
  ({ was, is }) =>
    is === undefined || !(amountOf(is) >= amountOf(was ?? usual)) ? 'looser' : 'calm';

/** Docker's sizes, such as `512m`, where none or less means no limit. */
function amountOf(value: Json): number {
  const [, number, unit = ''] = /^([\d.]+)([kmgt])?b?$/i.exec(String(value)) ?? [];
  return Number(number) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0) || Infinity;
}

/** Whether a list's entry takes in `item`. */
type Covers = (entry: string, item: string) => boolean;

export const isEveryone = (item: string): boolean => /^(\w+:)?\*$/.test(item);

function isInRange(range: string, item: string): boolean {
  const [[base, bits], [address, itsBits]] = [range.split('/'), item.split('/')] as [string[], string[]];
  const family = isIP(base!);
  const isRange = family !== 0 && /^\d+$/.test(bits ?? '') && Number(bits) <= (family === 4 ? 32 : 128);
  if (!isRange || isIP(address!) !== family) return false;
  const [block, type] = [new BlockList(), family === 4 ? ('ipv4' as const) : ('ipv6' as const)];
  block.addSubnet(base!, Number(bits), type);
  return block.check(address!, type) && Number(itsBits ?? 128) >= Number(bits);
}

const coversName: Covers = (entry, item) =>
  isEveryone(entry) ||
  (entry.includes('/') && isInRange(entry, item)) ||
  (item !== '*' && fitsGlob(entry, item));
export const coversTool: Covers = namesTool;
export const coversNothing: Covers = () => false;
/** The same mount, now read-only. */
export const coversMount: Covers = (entry, item) => item === `${entry.replace(/:rw$/, '')}:ro`;
const RANKED_SCOPES = ['operator.read', 'operator.write'];
export const coversScope: Covers = (entry, item) =>
  entry === 'operator.admin' || (entry === RANKED_SCOPES[1] && item === RANKED_SCOPES[0]);

const MOST_PATTERNS = 200;

/** Whether `list` has something that `other` does not take in. */
function exceeds(list: Json | undefined, other: Json | undefined, covers: Covers): boolean {
  const entries = textsOf(other);
  const known = new Set(entries);
  const wide = (
    entries.length > MOST_PATTERNS ? entries.filter((entry) => /[*/]/.test(entry)) : entries
  ).slice(0, MOST_PATTERNS);
  return textsOf(list).some((item) => !known.has(item) && !wide.some((entry) => covers(entry, item)));
}

/** Each entry allows something. */
export const grants =
  (covers: Covers = coversName): Test =>
  ({ was, is }) =>
    exceeds(is, was, covers) ? 'looser' : 'calm';

/** Each entry forbids something. */
export const bans =
  (covers: Covers = coversName): Test =>
  ({ was, is }) =>
    exceeds(was, is, covers) ? 'looser' : 'calm';

/** Only what it lists is allowed; with no list, everything is. So it is with an empty one, unless `emptyIsNone`. */
export const limits =
  (covers: Covers = coversName, emptyIsNone = false): Test =>
  (seen) => {
    const isAll = (list: Json | undefined): boolean =>
      list === undefined || (!emptyIsNone && !textsOf(list).length);
    return isAll(seen.was) ? 'calm' : isAll(seen.is) ? 'looser' : grants(covers)(seen);
  };

export const gainsEveryone: Test = when(
  ({ was, is }) => textsOf(is).some(isEveryone) && !textsOf(was).some(isEveryone),
);

export const isLocal = (host: string): boolean => /^(loopback|localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);

/** Where data or credentials are sent. Another host is looser; one on this computer, or another path, is unclear. */
export const address: Test = ({ was, is }) => {
  if (typeof is !== 'string') return is === undefined ? 'unclear' : undefined;
  const [from, to] = [was, is].map((url) => (URL.canParse(String(url)) ? new URL(String(url)) : undefined));
  if (!to || !from || from.hostname !== to.hostname) return to && isLocal(to.hostname) ? 'unclear' : 'looser';
  if (from.protocol.endsWith('s:') && !to.protocol.endsWith('s:')) return 'looser';
  const rest = (url: URL): string =>
    [url.port, url.username, url.password, url.pathname.replace(/\/+$/, ''), url.search].join();
  return rest(from) === rest(to) ? 'calm' : 'unclear';
};

const EXEC_MODES = new Map([
  ['deny', ['deny', 'off']],
  ['allowlist', ['allowlist', 'off']],
  ['ask', ['allowlist', 'on-miss']],
  ['auto', ['allowlist', 'auto']],
  ['full', ['full', 'off']],
]);

/** What `mode`, or else `security` and `ask`, come to at a `tools.exec` section. */
function execPolicy(config: Tree, section: Path): [security: string, ask: string] {
  const [security, ask] = section.length > 2 ? execPolicy(config, ['tools', 'exec']) : ['full', 'off'];
  const at = (key: string): string | undefined => valueAt(config, [...section, key])?.toString();
  const ofMode = at('mode') && (EXEC_MODES.get(at('mode')!) ?? ['full', 'off']);
  return (ofMode as [string, string] | undefined) ?? [at('security') ?? security, at('ask') ?? ask];
}

function freedomOf([security, ask]: [string, string]): number {
  if (security === 'deny') return 0;
  if (ask === 'always') return 1;
  return security === 'allowlist' ? 1 + Math.max(0, ['off', 'on-miss', 'auto'].indexOf(ask)) : 4;
}

/** The three keys are judged together, since one can stand in for the others. */
export const commandPolicy: Test = (seen) => {
  const { path, after, configs } = seen;
  // The place of an agent in an older release's list may differ between the two.
  if (path[1] === 'list') return EXEC_SCALES[path.at(-1)!]!(seen);
  const section = path.slice(0, -1);
  const [was, is] = [execPolicy(configs.before, section), execPolicy(configs.after, section)];
  if (freedomOf(is) > freedomOf(was)) return 'looser';
  // The default, written down, now overrides whatever OpenClaw's exec approvals leave open.
  const wasWritten = ['mode', 'security'].some(
    (key) => effective(configs.before, [...section, key]) !== undefined,
  );
  if (after === 'full' && !wasWritten) return 'looser';
  return path.at(-1) === 'ask' && after === 'off' && was[1] !== 'off' && is[0] !== 'deny'
    ? 'unclear'
    : 'calm';
};

const EXEC_SCALES: Record<string, Test> = {
  mode: scale('deny allowlist ask auto !full'),
  security: scale('deny allowlist !full'),
  ask: scale('always on-miss !off'),
};
